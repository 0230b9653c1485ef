"""The archive keeps the divisions that no other beats."""

from hypothesis import given
from hypothesis import strategies as st

from regions.search.engine.archive import Archive
from tests.search.helpers import point


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=25))
def test_the_archive_keeps_the_first_of_each_undominated_point(figures):
    points = [point(*pair) for pair in figures]
    undominated = {a for a in figures if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in figures)}
    assert Archive(points).points == [points[figures.index(pair)] for pair in sorted(undominated)]


@given(st.lists(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), max_size=6), max_size=8))
def test_corners_that_are_kept_up_are_those_of_the_whole_archive(batches):
    archive = Archive()
    for batch in batches:
        archive.extend(point(*pair) for pair in batch)
        assert archive.corners() == Archive(archive.points).corners()
