"""Grammars, networks of HMMs, and the paths through them."""
