"""What aligned speech says about each Gaussian, state and transition."""
