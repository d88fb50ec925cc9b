"""Adaptation one take at a time, with the history that the views draw."""
