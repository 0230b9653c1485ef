"""What a division leaves of the travel between areas, and of the contacts that come with it."""

from scipy import sparse

from regions.errors import check_number
from regions.network.division import Division
from regions.network.geography.adjacency import within


def restricted(matrix: sparse.csr_array, division: Division | None, compliance: float = 1.0) -> sparse.csr_array:
    """`matrix` with the share `compliance` of every entry between two regions taken away."""
    check_number("compliance", compliance, 0, 1)
    if division is None:
        return matrix
    inside = within(matrix, division.labels)
    return inside if compliance == 1 else sparse.csr_array(inside + (1 - compliance) * (matrix - inside))


def substituted(matrix: sparse.csr_array, left: sparse.csr_array, substitution: float) -> sparse.csr_array:
    """What is `left` of `matrix`, with the share `substitution` of each area's lost contacts made in that area."""
    check_number("substitution", substitution, 0, 1)
    if not substitution:
        return left
    return sparse.csr_array(left + sparse.diags_array(substitution * (matrix - left).sum(axis=1)))
