"""One file for each data set that is made from archived copies. Each defines a `COUNTRY`."""
