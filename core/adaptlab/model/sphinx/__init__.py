"""The model folders of CMU Sphinx."""
