"""The places where a border can lie."""

import numpy as np
from scipy import sparse

from regions.errors import listing
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.network import Network


def neighbour_pairs(network: Network) -> Ints:
    """Rows of two areas that touch or, where that is unknown, that have travel between them; each pair once."""
    touching = network.adjacency.matrix if network.has_adjacency else network.mixing
    return np.column_stack(sparse.triu(touching, format="csr").nonzero())


def link_notes(network: Network) -> list[str]:
    """A sentence on the links that join the pieces of land, if there are any."""
    links = [f"{network.names[island]} to {network.names[shore]}" for island, shore in network.adjacency.links]
    return (
        [f"For contiguity, detached land is linked over the shortest distances: {listing(links, 8)}."] if links else []
    )


def separates(division: Division, pairs: Ints) -> np.ndarray:
    """For each pair, whether its areas lie in different regions."""
    return division.labels[pairs[:, 0]] != division.labels[pairs[:, 1]]
