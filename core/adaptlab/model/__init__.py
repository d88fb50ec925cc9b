"""The acoustic model, its dictionary, and their files."""
