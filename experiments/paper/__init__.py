"""The figures of the papers and theses that the product builds on."""
