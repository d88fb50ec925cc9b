"""The papers' experiments, run again on any corpus, and a verdict on each of their findings."""
