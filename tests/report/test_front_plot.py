"""`Front.plot` on the caller's axes."""

from dataclasses import replace
from itertools import combinations

import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.text import Text

import regions
from regions import Outbreak, RegionsError, RegionsWarning
from regions.report.charts.front_plot import front_figure
from tests.builders import grid
from tests.report.fronts import MARKUP, front_of, with_like

pytestmark = pytest.mark.filterwarnings("error", "ignore:nl2018")


@pytest.fixture(scope="module")
def front():
    return with_like(front_of(grid(4, 5)))


@pytest.fixture(scope="module")
def dutch(nl2018):
    """A front, and nine mobility divisions to compare it with."""
    front = front_of(nl2018, Outbreak.concentrated("Uden"))
    found = {f"η = {2.0**k:g}": regions.propose(nl2018, resolution=2.0**k, algorithm="louvain") for k in range(-1, 8)}
    return front, [front.problem.evaluate(one, name=name) for name, one in found.items()]


def panel(size=(6.4, 4.8)):
    return FigureCanvasAgg(Figure(size, layout="constrained")).figure.add_subplot()


def entries(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def line_of(axes, label):
    (line,) = [line for line in axes.lines if line.get_label() == label]
    return line


def check_nothing_overlaps(axes):
    axes.figure.canvas.draw()
    assert all(text.get_visible() for text in axes.texts)
    boxes = [*map(Text.get_window_extent, axes.texts), axes.get_legend().get_window_extent()]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(axes.bbox.count_contains(box.corners()) == 4 for box in boxes)
    for line in axes.lines:
        path = line.get_transform().transform_path(line.get_path())
        assert not any(box.count_contains(path.vertices) for box in boxes)
        assert line.get_linestyle() == "None" or not any(path.intersects_bbox(box, filled=False) for box in boxes)
    assert axes.figure.bbox.count_contains(axes.get_tightbbox().corners()) == 4


@pytest.mark.parametrize("style", ["default", "dark_background"])
@pytest.mark.parametrize("as_series", [False, True])
def test_nine_comparisons_fit_a_journals_panel(dutch, style, as_series):
    front, nine = dutch
    with matplotlib.style.context([style, {"font.size": 7}]):
        axes = panel((3.5, 2.6))
        if as_series:
            front.plot(ax=axes, series={one.name: nine[k : k + 2] for k, one in enumerate(nine)})
        else:
            replace(front, benchmarks=(*front.benchmarks, *nine)).plot(ax=axes)
        axes.set_title("(a)")
        check_nothing_overlaps(axes)
        texts = [*axes.texts, *axes.get_legend().get_texts(), axes.xaxis.label, *axes.get_yticklabels()]
        assert {one.name for one in nine} | {"Province"} <= {text.get_text() for text in texts}
        assert all(same_color(text.get_color(), matplotlib.rcParams["text.color"]) for text in texts)
        assert {text.get_fontsize() for text in texts} == {7}


def test_the_labels_follow_a_later_change_but_one_that_the_caller_moved_stays(front):
    axes = front.plot(ax=panel((12, 9)))
    axes.figure.set_size_inches(4, 3.5)
    check_nothing_overlaps(axes)
    axes.texts[0].xyann = (-30, 40)
    axes.figure.canvas.draw()
    assert axes.texts[0].xyann == (-30, 40)


def test_a_label_without_room_is_left_out_with_a_warning(front):
    axes = front.plot(ax=panel(), labels={"band": "long " * 30})
    with pytest.warns(RegionsWarning, match="no room for the labels long"):
        axes.figure.canvas.draw()
    assert [text.get_visible() for text in axes.texts if text.get_text().startswith("long")] == [False]


def test_there_is_no_text_but_names(front):
    names = {text.get_text() for text in front.plot(ax=panel()).texts}
    assert names == {"Band", "Isolate a00", "No restrictions", "Every area closed"}
    bare = front.plot(ax=panel(), annotate=False, legend=False)
    assert not bare.texts and bare.get_legend() is None and not bare.get_title()


def test_a_series_is_one_line_in_order_of_travel_with_one_entry(front):
    stored = replace(front, series={"Stored": front.points[:2]})
    axes = stored.plot(ax=panel(), series={"Given": ["open", "closed", "band"], "Another front": front})
    assert entries(axes)[:4] == ["Front", "Stored", "Given", "Another front"]
    expected = [front[name].infections for name in ("closed", "band", "open")]
    assert line_of(axes, "Given").get_ydata().tolist() == expected
    np.testing.assert_allclose(line_of(axes, "Another front").get_xydata(), line_of(axes, "Front").get_xydata())


def test_labels_colours_and_what_to_hide_go_by_name(front):
    labels = {"front": MARKUP, "band": "Rows", "existing": "Today", "open": "", "mobility": "Modularity"}
    colours = {"front": "red", "existing": (0, 0, 1), "closed": "green"}
    axes = front.plot(ax=panel(), rivals="mobility", hide=["isolation", "like"], labels=labels, colours=colours)
    axes.figure.canvas.draw()
    assert entries(axes) == [MARKUP.replace("$", r"\$"), "Modularity", "Today"]
    assert {text.get_text(): text.get_color() for text in axes.texts} == {
        "Rows": (0, 0, 1),
        "Every area closed": "green",
    }
    assert axes.lines[0].get_color() == "red" and same_color(line_of(axes, "Modularity").get_color(), "C0")


def test_a_second_front_takes_the_next_colour_and_repeats_no_label(front):
    axes = panel()
    for name in ("One", "Two"):
        front.plot(ax=axes, labels={"front": name}, hide="like")
    assert same_color([line_of(axes, name).get_color() for name in ("One", "Two")], ["C0", "C1"])
    assert entries(axes).count("Existing division") == 1 and len(axes.texts) == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"hide": ["bands"]}, "Did you mean 'band'"),
        ({"labels": {"fronts": "x"}}, "Did you mean 'front'"),
        ({"labels": False}, "give a mapping"),
        ({"colours": {"front": "bleu"}}, "colour of 'front' is 'bleu'"),
        ({"rivals": ["hotspots"]}, "Did you mean 'hot_spots'"),
        ({"series": ["band"]}, "series has no names"),
        ({"series": {"band": ["open"]}}, "another name"),
        ({"series": {"mobility": ["open"]}, "rivals": ["mobility"]}, "another name"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_drawn(front, options, words):
    axes = panel()
    with pytest.raises(RegionsError, match=words):
        front.plot(ax=axes, **options)
    assert not axes.has_data()


def test_the_runs_picture_has_both_heuristics(front):
    (axes,) = front_figure(front).axes
    for rival, label in [("mobility", "Mobility regions"), ("adaptive", "Adaptive regions")]:
        curve = [point.infections for point in front.rivals if point.rival == rival and point.against is None]
        assert line_of(axes, label).get_ydata().tolist() == curve and label in entries(axes)
