"""Training a continuous-density model, and learning priors from its speakers."""
