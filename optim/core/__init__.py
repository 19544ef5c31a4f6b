"""Units, errors, notices, spectra, sea states and summaries. Nothing here knows of files or solvers."""
