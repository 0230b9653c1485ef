from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Annotation, Text
from PIL import Image

from regions import Front, Network, Outbreak, Problem, RegionsWarning
from regions.report import maps, pareto, plot_choices, plot_division, plot_front, style
from regions.report.canvas import base_map
from regions.report.colouring import region_colours
from regions.report.wording import benchmark_label
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, front_of

pytestmark = pytest.mark.filterwarnings("error", "ignore:nl2018")


@pytest.fixture
def saved(monkeypatch):
    """The figures that were written."""
    figures = []

    def save(figure, path):
        style.save(figure, path)
        figures.append(figure)

    for module in (maps, pareto):
        monkeypatch.setattr(module, "save", save)
    return figures


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).replace("\\$", "$").split())


def test_the_plot_shows_the_front_and_labels_every_benchmark_apart(nl2018, saved, tmp_path):
    front = front_of(nl2018, Outbreak.concentrated("Uden"), stopped="interrupt")
    plot_front(front, tmp_path / "pareto.png")
    (axes,) = saved[0].axes
    expected = [(p.movements / front.problem.open.movements, p.infections) for p in front.points]
    np.testing.assert_allclose(axes.lines[0].get_xydata(), expected)
    labels = [text for text in axes.texts if isinstance(text, Annotation)]
    assert {"Province (12 regions)", "Security region (25 regions)"} < {label.get_text() for label in labels}
    assert not any(a.overlaps(b) for a, b in combinations(map(Text.get_window_extent, labels), 2))
    for phrase in (str(front.offer(front.benchmarks[2])), "stopped early", "140 million", "30 days", "Uden"):
        assert phrase in words(saved[0])


@pytest.mark.parametrize("boundaries", [True, False])
def test_each_area_has_its_regions_colour_and_the_outbreak_shows(boundaries, saved, tmp_path):
    network = grid() if boundaries else replace(grid(), boundaries=None)
    state = Problem(network, Outbreak.concentrated("a00", warm_up=0)).state
    assert plot_division(network, "band", tmp_path / "map.png", state=state)
    canvas, labels = base_map(network), network.divisions["band"].labels
    picture = np.asarray(Image.open(tmp_path / "map.png").convert("RGB")) / 255
    x, y = saved[0].axes[0].transData.transform(canvas.points).T.astype(int)
    # Below the middle, where no name is written.
    seen = picture[len(picture) - y + 16, x]
    colours = np.array([to_rgb(c) for c in region_colours(labels, canvas.neighbours, network.population)])[labels]
    np.testing.assert_allclose(seen[1:], colours[1:], atol=0.01)
    np.testing.assert_allclose(seen[0], 0.3 * colours[0] + 0.7 * np.array(to_rgb(style.OUTBREAK)), atol=0.01)


def test_choices_put_a_benchmark_beside_the_answers_to_it(saved, tmp_path):
    front = front_of(grid(4, 5))
    offer = front.offer(front.benchmarks[2])
    assert plot_choices(front, tmp_path / "map.png")
    titles = [axes.get_title() for axes in saved[0].axes]
    assert titles[:3] == [
        "Band",
        f"{offer.same_travel.name}: {offer.fewer_infections:.1%} fewer infections",
        f"{offer.same_infections.name}: {offer.more_travel:.1%} more travel",
    ]
    assert len({title[:4] for title in titles}) == 6


def test_users_text_stays_text_and_the_footer_is_there(saved, tmp_path):
    front, before = front_of(awkward()), dict(matplotlib.rcParams.copy())
    plot_front(front, tmp_path / "a.png")
    plot_choices(front, tmp_path / "b.svg")
    plot_division(front.problem.network, MARKUP, tmp_path / "c.pdf", title=MARKUP, subtitle="_x")
    assert all(f"Synthetic data: not a real country. {MARKUP}" in words(figure) for figure in saved)
    assert (tmp_path / "c.pdf").read_bytes().startswith(b"%PDF")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "b.svg", "c.pdf"]
    assert dict(matplotlib.rcParams.copy()) == before


def test_a_legend_keeps_a_name_with_an_underscore():
    axes = style.new_figure().add_subplot()
    axes.plot([0], label=style.safe("_north"))
    assert axes.legend().get_texts()[0].get_text().endswith("_north")


def test_letters_that_no_font_has_give_one_warning(tmp_path):
    with pytest.warns(RegionsWarning, match="No installed font") as caught:
        style.save(style.new_figure("\N{EGYPTIAN HIEROGLYPH A001}\N{EGYPTIAN HIEROGLYPH A002}"), tmp_path / "a.png")
    assert len(caught) == 1


def test_without_locations_there_is_no_map(tmp_path):
    network = replace(grid(), boundaries=None, centres=None)
    with pytest.warns(RegionsWarning, match="no map"):
        assert plot_division(network, "open", tmp_path / "a.png") is False
    with pytest.warns(RegionsWarning, match="no map"):
        assert plot_choices(front_of(network), tmp_path / "b.png") is False
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("network", [grid(1, 1), Network(("a", "b"), [9, 9], np.ones((2, 2)), centres=[(5, 52)] * 2)])
def test_the_smallest_countries_without_infections(network, saved, tmp_path):
    problem = Problem(network, Outbreak.even(0))
    front = Front(problem, (replace(problem.open, name="d001"),), (problem.open, problem.closed))
    plot_front(front, tmp_path / "a.png")
    assert plot_choices(front, tmp_path / "b.png")
    assert "100.0% of travel · 0 infections" in words(saved[1])
    assert "nan" not in words(saved[0])


def test_benchmarks_get_readable_names(nl2018):
    names = ["isolate:GM0856", "isolate:province=GM0856", "isolate:Zeeland", "plan.csv"]
    labels = ["Isolate Uden", "Isolate province Noord-Brabant", "Isolate Zeeland", "plan.csv"]
    assert [benchmark_label(nl2018, name) for name in names] == labels
