"""Judging a fit: held-out blocks, the bootstrap, scores and rules. They return numbers and enums."""
