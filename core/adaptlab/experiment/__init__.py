"""Corpora and sessions, and the learning curves measured on them."""
