"""Which points of a front are kept."""

import numpy as np

from regions.search.engine.archive import Archive
from regions.search.engine.front.curve import SPACING, Curve
from tests.search.helpers import point


def test_thinning_keeps_the_ends_the_wanted_and_the_sides_of_a_gap():
    shares = np.r_[np.linspace(0, 0.4, 900), np.linspace(0.6, 1, 900)]
    archive = Archive(point(share, share**2) for share in shares)
    kept = Curve(archive).thinned([archive.points[333], None])
    assert len(kept) < 2 / SPACING
    assert all(archive.points[k] in kept for k in (0, 333, 899, 900, -1))
    assert np.sort(np.diff([found.movements for found in kept]))[-2] <= 2 * SPACING
