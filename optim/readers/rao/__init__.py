"""RAOs from tables, WAMIT, HydroStar, OrcaFlex and xarray."""
