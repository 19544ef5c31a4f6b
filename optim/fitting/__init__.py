"""Fits of one family to each measured spectrum, solved for many records at once."""
