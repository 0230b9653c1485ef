"""The places where a border can lie."""

import numpy as np
from scipy import sparse

from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.network import Network


def neighbour_pairs(network: Network) -> Ints:
    """Rows of two areas that touch or, where that is unknown, that have travel between them; each pair once."""
    touching = network.adjacency.matrix if network.has_adjacency else network.mixing
    return np.column_stack(sparse.triu(touching, format="csr").nonzero())


def separates(division: Division, pairs: Ints) -> np.ndarray:
    """For each pair, whether its areas lie in different regions."""
    return division.labels[pairs[:, 0]] != division.labels[pairs[:, 1]]
