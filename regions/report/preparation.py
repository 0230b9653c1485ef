"""The work for pictures and page that needs no result."""

from regions.network.network import Network
from regions.report.charts import front_plot, rivals_plot  # noqa: F401
from regions.report.maps import choices, geojson, shaded  # noqa: F401
from regions.report.maps.canvas import canvas_of
from regions.report.page import html, payload  # noqa: F401


def prepare(network: Network) -> None:
    """Do now what later pictures and reports of `network` share, such as in a thread while a search runs.

    It loads matplotlib, projects the polygons, finds their borders and packs the page's map and flows.
    Calling it is never necessary, and it changes no file.

    >>> prepare(regions.example())
    """
    payload.of_network(network)
    if (canvas := canvas_of(network)) is not None:
        _ = canvas.paths, canvas.boxes
