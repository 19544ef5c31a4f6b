"""Several results side by side, and ranked with the standard spectra on any data."""
