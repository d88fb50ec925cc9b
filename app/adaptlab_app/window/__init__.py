"""The window. Views draw what the library computed, and compute nothing about speech."""
