"""Guided lessons: their files, their speech, what they measure, and a student's report."""
