"""Hindcast grids, read in tiles and folded into class sums for each cell."""
