"""What every layer needs: errors, files, cancelling and compiled kernels."""
