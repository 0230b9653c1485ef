"""Files and downloads in, results out."""
