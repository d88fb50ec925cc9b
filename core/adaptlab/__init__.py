"""Bayesian adaptation of GMM-HMM speech recognisers."""

__version__ = "0.1.0"
