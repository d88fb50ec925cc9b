"""Sound as arrays of samples."""
