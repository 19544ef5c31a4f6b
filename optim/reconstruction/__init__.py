"""A spectrum from Hs, Tp and mean periods: a first guess at its shape, adjusted until it has those periods."""
