"""Least squares for one problem or a batch of them, and the Optuna search for starting points."""
