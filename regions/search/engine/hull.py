"""The points of a front that some γ picks."""

from collections.abc import Sequence


def hull(points: Sequence[tuple[float, float]]) -> list[int]:
    """The positions of the `points` that some γ picks. They are a front's (movements, infections), in rising order."""
    corners: list[int] = []
    for k, (movements, infections) in enumerate(points):
        while len(corners) > 1:
            (m0, i0), (m1, i1) = points[corners[-2]], points[corners[-1]]
            if (m1 - m0) * (infections - i1) > (movements - m1) * (i1 - i0):
                break
            corners.pop()
        corners.append(k)
    return corners
