"""Ready data sets of real countries. Nothing else in the package uses the network."""
