"""The front end, from samples to feature vectors."""
