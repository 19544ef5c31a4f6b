"""The one reader of tables, under records, spectra and elevation: text, workbooks and DataFrames."""
