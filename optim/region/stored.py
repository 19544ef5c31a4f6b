"""Moved to `optim.results.provenance`."""

from optim.results.provenance import was_edited

__all__ = ["was_edited"]
