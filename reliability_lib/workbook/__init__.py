"""The figure catalogue, the claims and the notebook runner."""
