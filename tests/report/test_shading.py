"""Maps that are shaded by a column."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps, pyplot
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

import regions
from regions import Division, Outbreak, Problem, RegionsError, RegionsWarning
from regions.report import plot_division
from regions.report.drawing.style import LAND
from tests.builders import grid
from tests.report.fronts import MARKUP, capital
from tests.report.layout import check_callers_style

pytestmark = pytest.mark.filterwarnings("error")
NETWORK = replace(grid(2, 3), names=list("ABCDEF"), quantities={"beds": np.arange(6.0), MARKUP: np.arange(6.0)})
PROBLEM = Problem(NETWORK, Outbreak.concentrated("A"))
BAND = PROBLEM.evaluate("band")


def shaded(found, column, **options):
    axes = found.plot(Figure().add_subplot(), column=column, **options)
    axes.figure.draw_without_rendering()
    return axes


@pytest.mark.parametrize(
    "column",
    ["beds", MARKUP, dict(zip("FEDCBA", range(5, -1, -1), strict=True)), pd.Series(range(6), NETWORK.ids)[::-1]],
)
def test_each_area_gets_the_colour_of_its_value(column):
    axes = shaded(BAND, column, cmap="Blues")
    np.testing.assert_allclose(axes.collections[0].get_facecolor(), colormaps["Blues"](np.arange(6) / 5))
    assert axes.figure.axes[1].get_ylim() == (0, 5)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_every_map_takes_a_column_and_can_do_without_text():
    dots = Problem(replace(NETWORK, boundaries=None), PROBLEM.outbreak)
    results = [
        regions.optimise(PROBLEM, "1x"),
        regions.propose(NETWORK),
        regions.tiers(PROBLEM, 0.1),
        regions.brief(dots),
    ]
    for found in results:
        check_callers_style(found)
        assert shaded(found, "population").collections[0].get_array().tolist() == NETWORK.population.tolist()
        for column in (None, "beds"):
            bare = shaded(found, column, annotate=False, legend=False)
            assert not bare.texts and bare.figure.axes == [bare]


def test_an_own_figure_has_the_colour_bar_too(tmp_path):
    figure = BAND.plot(column="beds").figure
    pyplot.close(figure)
    assert figure.axes[1].get_xlabel() == "beds"
    assert plot_division(NETWORK, "band", tmp_path / "map.svg", column="beds")
    assert ">beds</text>" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_an_inset_has_the_maps_colours():
    network = capital()
    tiny = Problem(network, Outbreak.even()).evaluate(Division.from_labels(network.ids, [0, 0, 1, 2, 0, 0]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("regions.report.maps.magnify.SMALL", 0.05)
        whole, inset = (one for one in shaded(tiny, "population").collections if one.get_array() is not None)
    np.testing.assert_allclose(inset.get_facecolor(), whole.get_facecolor()[1:])


@pytest.mark.parametrize(("column", "norm"), [(dict.fromkeys("BCDE", 1) | {"A": None, "F": 2}, None), ("beds", "log")])
def test_an_area_without_a_value_is_grey_and_named(column, norm):
    with pytest.warns(RegionsWarning, match=r"are grey: A \(a00\)\.$"):
        axes = shaded(BAND, column, norm=norm)
    assert tuple(axes.collections[0].get_facecolor()[0]) == to_rgba(LAND)


@pytest.mark.parametrize(
    ("column", "options", "words"),
    [
        ("bed", {}, "Did you mean 'beds'"),
        ("band", {}, "no column of numbers"),
        (np.arange(6), {}, "does not say whose values"),
        ({"Z": 1}, {}, "Unknown area 'Z'"),
        ({"A": 1, "a00": 2}, {}, "two values for A"),
        ({"A": "many"}, {}, "give a finite number"),
        ({"A": np.inf}, {}, "give a finite number"),
        ({}, {}, "no value that can be shown"),
        ({"A": 0}, {"norm": "log"}, "no value that can be shown"),
        ("beds", {"cmap": "Blue"}, "matplotlib's colour maps"),
        (None, {"norm": "log"}, "give column too"),
    ],
)
def test_a_bad_column_is_refused(column, options, words):
    with pytest.raises(RegionsError, match=words):
        shaded(BAND, column, **options)
