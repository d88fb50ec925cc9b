"""Estimators, from statistics to an adapted model."""
