from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from PIL import Image

from regions import Division, Front, Network, Outbreak, Problem, RegionsWarning, compare_models
from regions.network.losses import Loss
from regions.report import plot_changes, plot_choices, plot_division, plot_front, plot_incidence
from regions.report.charts import front_plot as pareto
from regions.report.drawing import style
from regions.report.maps import choices, shaded
from regions.report.maps import division_map as maps
from regions.report.maps.canvas import base_map
from regions.report.maps.colouring import region_colours
from regions.report.maps.magnify import insets
from regions.report.phrases import benchmark_label, like_terms
from tests.builders import grid
from tests.report.fronts import MARKUP, awkward, capital, front_of, with_like

pytestmark = pytest.mark.filterwarnings("error", "ignore:nl2018")


@pytest.fixture
def saved(monkeypatch):
    """The figures that were written."""
    figures = []

    def save(figure, path):
        style.save(figure, path)
        figures.append(figure)

    for module in (choices, maps, pareto, shaded):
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
    assert "Province\n12 regions, 961 km of border\n208,665 people cut off" in {label.get_text() for label in labels}
    assert not any(a.overlaps(b) for a, b in combinations(map(Text.get_window_extent, labels), 2))
    saving = f"{front.offer(front.benchmarks[2]).fewer_infections:.0%} fewer infections"
    for phrase in (saving, "stopped early", "140 million", "30 days", "Uden"):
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
    np.testing.assert_allclose(seen[0], (colours[0] + to_rgb(style.OUTBREAK)) / 2, atol=0.01)


def maps_of(figure):
    """Without the colour scale."""
    return [axes for axes in figure.axes if axes.get_title()]


def test_the_maps_are_the_existing_division_the_plan_and_its_alternative(nl2018, saved, tmp_path):
    front = front_of(nl2018, Outbreak.as_of("2020-03-10"))
    problem, brief = front.problem, front.brief
    assert plot_choices(front, tmp_path / "map.png")
    panels = maps_of(saved[0])
    assert [axes.get_title().partition(":")[0] for axes in panels] == ["The 12 provinces", "This plan", "Alternative"]
    for axes, option in zip(panels, (brief.existing, brief.plan, brief.alternative), strict=True):
        found = problem.evaluate(option.division)
        stopped = 1 - found.movements / problem.open.movements
        prevented = 1 - found.infections / problem.open.infections
        assert f"Stops {stopped:.0%} of commutes, prevents {prevented:.0%} (" in words(axes)
        assert f" {found.regions} " in axes.get_title()


def test_the_plot_marks_like_for_like_and_says_what_that_holds(saved, tmp_path):
    front = with_like(front_of(grid(4, 5)))
    like = front.like["band"]
    plot_front(front, tmp_path / "pareto.png")
    (axes,) = saved[0].axes
    marks = [line.get_xydata() for line in axes.lines] + [dots.get_offsets() for dots in axes.collections]
    place = like.movements / front.problem.open.movements, like.infections
    assert np.isclose(np.concatenate(marks), place).all(axis=1).any()
    assert f"Like for like: {like_terms(front)}" in words(saved[0])


def test_without_like_for_like_the_existing_division_still_stands_beside_the_plan(saved, tmp_path):
    assert plot_choices(front_of(grid(4, 5)), tmp_path / "map.png")
    titles = [axes.get_title().partition(":")[0] for axes in maps_of(saved[0])]
    assert titles[:2] == ["The 4 regions of Band", "This plan"]
    assert "like for like" not in words(saved[0]).lower()


def test_changes_show_who_loses_travel_and_who_is_spared(saved, tmp_path):
    front = with_like(front_of(grid(4, 5)))
    network, band, like = front.problem.network, front.benchmarks[2], front.like["band"]
    assert plot_changes(front, tmp_path / "changes.png")
    travel, infections = (axes.collections[0].get_array() for axes in saved[0].axes)
    assert 30 * travel @ network.travel.sum(axis=1) / 100 == pytest.approx(like.movements - band.movements)
    assert infections @ network.population / 1e5 == pytest.approx(like.infections - band.infections)


def test_an_estimated_start_stands_beside_the_reports(nl2018, saved, tmp_path):
    problem = Problem(nl2018, Outbreak.as_of("2020-03-10"))
    assert plot_incidence(problem, tmp_path / "incidence.png")
    for axes, cases in zip(saved[0].axes, problem.outbreak.incidence(nl2018), strict=True):
        np.testing.assert_allclose(axes.collections[0].get_array() * nl2018.population / 1e5, cases)
    assert [axes.get_title()[-10:] for axes in saved[0].axes] == ["2020-03-10", "2020-03-15"]


def test_tiny_regions_under_the_outbreak_are_enlarged(saved, tmp_path):
    network = capital()
    state = Problem(network, Outbreak.concentrated("Docks")).state
    division = Division.from_labels(network.ids, [0, 0, 1, 2, 3, 3])
    plot_division(network, division, tmp_path / "map.png", state=state)
    canvas, picture = base_map(network), np.asarray(Image.open(tmp_path / "map.png"))
    (inset,) = maps.DivisionMap(canvas, network, division, state.active).insets
    assert not shapely.intersects(shapely.box(*inset.place), canvas.shapes).any()
    (left, bottom), (right, top) = saved[0].axes[0].transData.transform(np.reshape(inset.place, (2, 2))).astype(int)
    enlarged = picture[len(picture) - top : len(picture) - bottom, left:right] / 255
    for colour in region_colours(division.labels, canvas.neighbours, network.population):
        assert (np.abs(enlarged - to_rgb(colour)) < 0.01).all(axis=2).mean() > 0.03
    assert all(name in words(saved[0]) for name in ("West", "Docks", "Market", "Palace"))
    assert insets(canvas, np.array([0, 1, 1, 1, 1, 1]), network.population, np.zeros(6)) == []


def test_a_serious_loss_stands_in_every_picture(saved, tmp_path):
    front = front_of(replace(grid(), losses=(Loss("cases", 0.3, "Rows without an area."),)))
    plot_front(front, tmp_path / "a.png")
    plot_division(front.problem.network, "band", tmp_path / "b.png")
    assert all("30% of the cases" in words(figure) for figure in saved)


def test_a_callers_figure_keeps_its_layout_and_the_labels_fit():
    front, figure = with_like(front_of(grid(4, 5))), Figure((9, 4), layout="constrained")
    chart, chart_of_areas = figure.subplots(1, 2)
    front.plot(ax=chart)
    network = front.problem.network
    maps.draw_division(chart_of_areas, base_map(network), network, network.divisions["band"], None, maps.LARGE)
    style.rendered(figure)
    assert figure.get_layout_engine() is not None
    for axes in figure.axes:
        boxes = [text.get_window_extent() for text in axes.texts]
        assert len(boxes) >= 4 and all(axes.bbox.padded(4).count_contains(box.corners()) == 4 for box in boxes)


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
    # No border prevents anything, so there is no plan to map; a division can still be drawn.
    assert plot_choices(front, tmp_path / "b.png") is False
    assert plot_division(network, "open", tmp_path / "c.png", state=problem.state)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "c.png"]
    assert not any("nan" in words(figure) for figure in saved)


@pytest.mark.parametrize(
    "network", [grid(1, 2), Network(("a", "b"), [900, 900], np.ones((2, 2)), centres=[(5, 52)] * 2)]
)
def test_two_areas_with_infections_get_their_map(network, saved, tmp_path):
    problem = Problem(network, Outbreak.concentrated(network.ids[0], 10))
    ends = problem.closed, problem.open
    assert plot_choices(Front(problem, ends, ends), tmp_path / "map.png")
    assert "This plan" in words(saved[0]) and "nan" not in words(saved[0])


def test_benchmarks_get_readable_names(nl2018):
    names = ["isolate:GM0856", "isolate:province=GM0856", "isolate:Zeeland", "plan.csv"]
    labels = ["Isolate Uden", "Isolate province Noord-Brabant", "Isolate Zeeland", "plan.csv"]
    assert [benchmark_label(nl2018, name) for name in names] == labels


def test_a_division_that_is_only_called_closed_is_not_shown_as_closed_borders():
    rows = compare_models(grid(), Outbreak.even(), {"closed": "band", "open": "open"})
    labels = [label.get_text().partition(" (")[0] for label in rows.plot(Figure().add_subplot()).get_yticklabels()]
    assert labels == ["closed", "No restrictions"]


def test_a_wide_country_gets_its_maps_one_above_the_other(saved, tmp_path):
    plot_choices(with_like(front_of(grid(4, 10))), tmp_path / "map.png")
    figure, panels = saved[0], maps_of(saved[0])
    assert [axes.get_title().partition(":")[0] for axes in panels[:2]] == ["The 4 regions of Band", "This plan"]
    assert all(axes.bbox.width > 0.8 * figure.bbox.width for axes in panels)
    assert not any(a.get_tightbbox().overlaps(b.get_tightbbox()) for a, b in combinations(figure.axes, 2))


@pytest.mark.parametrize("seed", range(3))
def test_a_towns_name_stands_at_the_town_or_has_a_line_and_no_names_collide(nl2018, seed):
    canvas, rng = base_map(nl2018), np.random.default_rng(seed)
    seats = canvas.points[rng.choice(len(nl2018), 30, replace=False)]
    nearest = np.linalg.norm(canvas.points[:, None] - seats, axis=2).argmin(axis=1)
    figure = maps.division_figure(nl2018, Division.from_labels(nl2018.ids, nearest), None, "", "")
    style.rendered(style.lettered(figure))
    axes = figure.axes[0]
    boxes = {text.get_text().replace("-\n", "-").replace("\n", " "): text.get_window_extent() for text in axes.texts}
    assert len(boxes) > 20 and not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))
    starts = np.concatenate([patch.get_path().vertices for patch in axes.patches if patch.zorder == 6.5] or [[[0, 0]]])
    for name in set(boxes) & set(nl2018.names):
        town = canvas.points[nl2018.index(name)]
        beside = boxes[name].padded(2 * 8.5 * figure.dpi / 72).contains(*axes.transData.transform(town))
        assert beside or (starts == town).all(axis=1).any(), name
