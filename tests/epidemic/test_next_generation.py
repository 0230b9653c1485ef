import numpy as np
import pytest
from scipy import linalg, sparse

from regions.epidemic.next_generation import largest_eigenvalue


def town_of(size, seed):
    """A synthetic symmetric matrix with uneven entries, whose largest eigenvalue is 1."""
    rng = np.random.default_rng(seed)
    half = rng.lognormal(0, 2, (size, size)) * (rng.random((size, size)) < 0.05)
    return (half + half.T) / np.linalg.eigvalsh(half + half.T)[-1]


@pytest.mark.parametrize("seed", range(5))
def test_the_largest_eigenvalue_is_that_of_a_dense_solver(seed):
    assert largest_eigenvalue(sparse.csr_array(town_of(300, seed))) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 0])
def test_a_small_region_is_not_missed_beside_a_large_one_that_nearly_ties(gap):
    blocks = [(1 - gap) * town_of(300, 0), np.array([[0.0, 1.0], [1.0, 0.0]])]
    assert largest_eigenvalue(sparse.csr_array(linalg.block_diag(*blocks))) == pytest.approx(1, abs=1e-8)


def test_a_long_row_of_equal_areas_has_its_known_eigenvalue():
    size = 500  # its largest eigenvalues lie close together, which is the hard case for the solver
    row = sparse.diags_array([np.ones(size - 1)] * 2, offsets=[-1, 1], format="csr")
    assert largest_eigenvalue(row) == pytest.approx(2 * np.cos(np.pi / (size + 1)), abs=1e-11)
