"""report.html. The modules write it, and assets/ holds its markup, style and scripts."""
