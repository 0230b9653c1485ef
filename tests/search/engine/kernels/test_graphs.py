"""Coarsening and searching graphs, against networkx."""

import networkx as nx
import numpy as np
from hypothesis import given

from regions import Constraints, Outbreak, Problem
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.coarsening import coarsen
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search.helpers import random_labels, seeds


@given(seeds)
def test_contraction_and_pieces_match_networkx(seed):
    problem = Problem(grid(4, 5, seed), Outbreak.even())
    network, groups = problem.network, random_labels(seed, 20, 6)
    units = prepare([problem], Constraints(True)).units
    flows, member = coarsen(units, groups).flows, np.eye(groups.max() + 1)[groups]
    expected = member.T @ network.mixing.toarray() @ member * (1 - np.eye(groups.max() + 1))
    for block, row in enumerate(expected):
        entries = slice(*flows.pointers[block : block + 2])
        assert flows.weights[entries, 0].tolist() == sorted(row[row > 0], reverse=True)
        assert flows.weights[entries, 0].tolist() == row[flows.neighbours[entries]].tolist()
    land = nx.from_scipy_sparse_array(network.adjacency.matrix)
    land.remove_edges_from([(a, b) for a, b in land.edges if groups[a] != groups[b]])
    pieces = graphs.pieces(units.borders, groups)
    found = {frozenset(np.flatnonzero(pieces == piece)) for piece in set(pieces)}
    assert found == set(map(frozenset, nx.connected_components(land)))
