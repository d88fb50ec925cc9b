"""Compiling the kernels ahead of their use: at set-up, and beside the first start."""
