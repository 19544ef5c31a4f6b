"""Stored results: their typed documents, their provenance, and the one way to save and open them."""
