"""A region's name lies on that region, or has a line to it."""

import numpy as np
import pytest
import shapely

from regions import Outbreak, Problem
from regions.report.drawing import style
from regions.report.maps.canvas import base_map
from regions.report.maps.division_map import division_figure
from tests.report.fronts import front_of
from tests.report.page import LAPTOP, PHONE

# For each name: the area at the start of its line, and the areas at all the pixels under it.
UNDER_NAMES = """async () => {
    const { names, owners, sight, ratio } = (await loaded).atlas.map;
    const at = (x, y) => owners[Math.floor(y) * sight.width + Math.floor(x)];
    return names.map(({ area, rows, room: [x0, y0, x1, y1], line }) => {
        const under = [];
        for (let y = y0; y < y1; y++) for (let x = x0; x < x1; x++) under.push(at(x, y));
        const length = line && Math.hypot(line[2] - line[0], line[3] - line[1]) / ratio;
        return { area, text: rows.join(""), under, start: line && at(...line), length };
    });
}"""


@pytest.mark.parametrize("device", [LAPTOP, PHONE])
def test_on_the_page(visit, nl2018, device):
    page = visit(front_of(nl2018, Outbreak.concentrated("Uden")), "#security_region", **device)
    labels = nl2018.divisions["security_region"].labels
    for _ in range(2):
        names = page.evaluate(UNDER_NAMES)
        assert len(names) >= 8
        for name in names:
            region, under = labels[name["area"]], np.array(name["under"])
            if name["start"] is None:
                assert np.mean((under >= 0) & (labels[under] != region)) < 0.12, name["text"]
                assert np.mean((under >= 0) & (labels[under] == region)) > 0.45, name["text"]
            else:
                assert labels[name["start"]] == region and name["length"] >= 10, name["text"]
        page.click("#zoom-in")


@pytest.mark.parametrize("outbreak", [Outbreak.even(0), Outbreak.as_of()])
def test_in_a_picture(nl2018, outbreak):
    division, canvas = nl2018.divisions["security_region"], base_map(nl2018)
    shapes, points = canvas.shapes, canvas.points
    figure = division_figure(nl2018, division, Problem(nl2018, outbreak).state, "", "")
    style.rendered(style.lettered(figure))
    axes = figure.axes[0]
    ends = np.concatenate([patch.get_path().vertices for patch in axes.patches if patch.zorder == 6.5])
    assert len(axes.texts) > 20
    for text in axes.texts:
        start = text.get_text().replace("-\n", "-").replace("\n", " ").rstrip("…")
        region = min((name for name in division.names if name.startswith(start)), key=len)
        own = division.labels == division.names.index(region)
        box = shapely.box(*text.get_window_extent().transformed(axes.transData.inverted()).extents)
        abroad = shapely.area(shapely.intersection(shapely.make_valid(shapes[~own]), box)).sum() / box.area
        has_line = (ends[:, None] == points[own]).all(axis=2).any()
        assert abroad < 0.15 or has_line, region
