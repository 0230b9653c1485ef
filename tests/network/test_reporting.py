"""Missing and incomplete reports: what is found, what is added, and how the user overrules it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import regions
from experiments.shared.spoiled import start
from regions import Cases, Outbreak, Problem, RegionsError, RegionsWarning
from regions.io.dataset import write_dataset
from regions.search.uncertainty.draws import draw_starts
from tests.builders import grid
from tests.epidemic.thinned import FIRST, date, reporting

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
# Two bands of four equal areas, each with the same travel, so that 30 cases a day give 1,800 exposed people.
COUNTRY = replace(grid(2, 4), population=[10**6] * 8, flows=5000 * (1 - np.eye(8)))
DAYS, EXPOSED, SOUTH = 42, 30 * 4 * 15, slice(0, 4)


def steady(*cells, share=0):
    """30 cases a day in each area, of which `cells` have only this share."""
    new = np.full((DAYS, 8), 30.0)
    if cells:
        new[cells] *= share
    return reporting(COUNTRY, new)


def exposed(network, outbreak=None):
    return Problem(network, outbreak or Outbreak.as_of(), {"tested_fraction": 1 / 15}).state.people[1]


def spans(network, *when):
    return [(gap["name"], gap["first"], gap["last"], gap["reason"]) for gap in network.gaps(*when)]


@pytest.mark.parametrize("days", [1, 2, 7, 18])
@pytest.mark.parametrize(("name", "areas"), [("a05", [5]), ("band 0", [0, 1, 2, 3]), ("all areas", range(8))])
def test_silent_last_days_are_named_and_cost_the_start_nothing(name, areas, days):
    network = steady(slice(-days, None), list(areas))
    assert spans(network) == [(name, str(date(DAYS - days)), str(date(DAYS - 1)), "silent")]
    assert network.gaps()[0]["added"] == pytest.approx(30 * days * len(areas), rel=0.01)
    with pytest.warns(RegionsWarning, match=f"{name} .*{date(DAYS - 1)} .* cases added.* zeros_are_real"):
        assert exposed(network) == pytest.approx(EXPOSED, rel=0.01)


def test_small_areas_are_only_noticed_together():
    new = np.random.default_rng(0).poisson(1.5, (DAYS, 60)).astype(float)
    new[-3:, 0] = 0
    assert not reporting(grid(2, 30), new).gaps()
    new[-3:, :30] = 0
    assert spans(reporting(grid(2, 30), new)) == [("band 0", str(date(39)), str(date(41)), "silent")]


def test_a_trickle_from_a_region_is_a_silence_too():
    network = steady(slice(-5, None), SOUTH, share=1 / 30)
    assert [(gap["name"], gap["reported"]) for gap in network.gaps()] == [("band 0", 20)]
    assert exposed(network) == pytest.approx(EXPOSED, rel=0.02)


def test_a_silent_hot_region_stays_hot():
    new = np.tile([90.0] * 4 + [10.0] * 4, (DAYS, 1))
    right = exposed(reporting(COUNTRY, new))
    new[-12:, SOUTH] = 0
    assert exposed(reporting(COUNTRY, new))[SOUTH] == pytest.approx(right[SOUTH], rel=0.1)


@pytest.mark.parametrize("shares", [[0.5], [0.9, 0.8, 0.6, 0.3, 0.05], [0.4, 0.4, 0.4]])
def test_incomplete_last_days_are_completed(shares):
    network = steady(slice(-len(shares), None), slice(None), share=np.array(shares)[:, None])
    assert [(gap["areas"], gap["last"], gap["reason"]) for gap in network.gaps()] == [
        (None, str(date(DAYS - 1)), "incomplete")
    ]
    with pytest.warns(RegionsWarning, match="Incomplete reports are estimated: all areas .* drop_last=0"):
        assert exposed(network) == pytest.approx(EXPOSED, rel=0.1)
    assert not network.with_reporting(drop_last=0).gaps()


def test_last_days_that_are_only_likely_incomplete_are_named_and_left():
    new = np.random.default_rng(0).poisson(30 * np.random.default_rng(1).lognormal(0, 0.2, (DAYS, 1)), (DAYS, 8))
    outcomes = []
    for share in np.linspace(1, 0.1, 46):
        network = reporting(COUNTRY, np.vstack([new[:-1], share * new[-1]]))
        said = start(network)[1]
        outcomes.append(("look low" in said and "drop_last=" in said, bool(network.gaps())))
    assert list(dict.fromkeys(outcomes)) == [(False, False), (True, False), (False, True)]


@pytest.mark.parametrize("weekend", [1, 0.4, 0])
def test_sound_reports_seldom_raise_an_alarm(weekend):
    rng, days, alarms = np.random.default_rng(0), np.arange(DAYS), 0
    for shift in range(100):
        means = 40 * np.exp(rng.uniform(-0.08, 0.08) * (days - DAYS)) * np.where((days + shift) % 7 < 2, weekend, 1)
        new = rng.negative_binomial(np.outer(means, np.geomspace(0.02, 3, 8)) + 1e-9, 0.5)
        alarms += bool(reporting(COUNTRY, new).gaps())
    assert alarms <= 3


def test_a_decline_into_zeros_is_real():
    new = np.full((DAYS, 8), 30.0)
    new[-20:, SOUTH] = np.floor(30 * 0.75 ** np.arange(20))[:, None]
    assert not new[-7:, SOUTH].any()
    assert not reporting(COUNTRY, new).gaps()


@pytest.mark.parametrize(("days", "areas"), [(slice(-10, None), SOUTH), (slice(-4, None), slice(None))])
def test_the_draws_spread_wider_where_reports_are_missing(days, areas):
    def spread(network):
        draws = draw_starts(Problem(network, Outbreak.as_of()), 400)
        return np.log(draws[:, 1, SOUTH].sum(axis=1)).std()

    assert spread(steady(days, areas)) > 1.25 * spread(steady())


def test_zeros_can_be_called_real():
    network = steady(slice(-7, None), [5]).with_reporting(zeros_are_real=True)
    assert not network.gaps()
    assert exposed(network)[5] < 0.4 * EXPOSED


@pytest.mark.parametrize("place", ["band 0", "band=band 0", "band=a02"])
def test_days_can_be_called_missing(place):
    lower = steady(slice(-3, None), SOUTH, share=0.8)
    assert not lower.gaps()
    network = lower.with_reporting(f"{place}:{date(39)}")
    assert [(gap["reason"], gap["reported"], round(gap["added"])) for gap in network.gaps()] == [("declared", 288, 72)]
    assert exposed(network) == pytest.approx(EXPOSED, rel=0.01)


def test_dropped_days_carry_no_weight():
    low, high = (steady(slice(-2, None), [1], share=share).with_reporting(drop_last=2) for share in (0.2, 0.9))
    assert exposed(low) == pytest.approx(exposed(high))
    assert exposed(low) == pytest.approx(EXPOSED, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"missing": "a05"}, "AREA_OR_REGION:FIRST:LAST"),
        ({"missing": "bend 0:2030-02-01"}, "no area or region has that name.*band 0"),
        ({"missing": "a05:2030-02-05:2030-02-01"}, "earlier date first"),
        ({"missing": "a05:2031-02-05"}, "days from 2030-01-01 to 2030-02-11"),
        ({"missing": "a05:2030-02-31"}, "first day in missing"),
        ({"missing": [5]}, "takes text"),
        ({"drop_last": -1}, "drop_last"),
        ({"drop_last": 42}, "only 42 days"),
    ],
)
def test_a_wrong_overrule_is_refused(arguments, words):
    with pytest.raises(RegionsError, match=words):
        steady().with_reporting(**arguments).gaps()


def test_the_papers_start_keeps_zeros_unless_they_are_called_missing():
    network, papers = steady(slice(-7, None), [5]), Outbreak.from_cases(date(36))
    with pytest.warns(RegionsWarning, match="seem missing or incomplete: a05 .* takes them as they are"):
        assert exposed(network, papers).tolist() == [EXPOSED] * 5 + [0] + [EXPOSED] * 2
    with pytest.warns(RegionsWarning, match="210 cases added"):
        assert exposed(network.with_reporting(f"a05:{date(35)}"), papers) == pytest.approx(EXPOSED, rel=0.01)


def test_a_fit_does_not_take_a_gap_for_a_fall():
    def number(network):
        return regions.fit(network, start=date(14)).parameters.reproduction_number

    with pytest.warns(RegionsWarning, match="band 0 from .* cases added"):
        assert number(steady(slice(-6, None), SOUTH)) == pytest.approx(number(steady()), abs=0.01)
    with pytest.warns(RegionsWarning, match=f"The fit ends on {date(DAYS - 3)}"):
        assert number(steady(slice(-2, None), slice(None))) == pytest.approx(number(steady()), abs=0.01)


@given(arrays(float, st.tuples(st.integers(1, 30), st.just(8)), elements=st.sampled_from([0, 0, 2, 40, 40, 300])))
def test_every_added_case_belongs_to_a_named_gap(new):
    network = reporting(COUNTRY, new)
    if new.any():
        totals = network.cases.cumulative[-1].sum()
        removed = Problem(network, Outbreak.as_of(delay=5)).state.people[4].sum()
        assert removed == pytest.approx(totals + sum(gap["added"] for gap in network.gaps()), abs=2)


def test_the_gap_is_in_check_the_summary_and_the_report_and_the_overrule_is_kept(cli, tmp_path):
    write_dataset(steady(slice(-2, None), SOUTH), tmp_path / "data")
    words = f"band 0 from {date(40)} to {date(41)} (240 cases added)"
    assert words in " ".join(cli("check", tmp_path / "data").output.split())
    output = cli("run", tmp_path / "data", "--effort", 0.05, "--drop-last", 0, "--out", tmp_path / "out").stdout
    assert words in " ".join(output.split())
    assert words in (tmp_path / "out/report.html").read_text()
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert [(gap["name"], gap["areas"]) for gap in summary["gaps"]] == [("band 0", ["a00", "a01", "a02", "a03"])]
    front = regions.read_front(tmp_path / "out", regions.load(tmp_path / "data"))
    assert front.problem.network.reporting.drop_last == 0


def test_a_snapshot_shows_how_the_last_days_grow():
    """The south's last day is always a tenth complete, which the national count alone could not tell."""
    full = np.full((DAYS, 8), 30.0)

    def published(day):
        new = full[: day + 1].copy()
        new[-1, SOUTH] = 3
        return Cases(FIRST, new.cumsum(axis=0))

    network = replace(COUNTRY, cases=published(41), snapshots={date(day): published(day) for day in (13, 20, 27, 34)})
    assert network.gaps()[0]["added"] == pytest.approx(108, rel=0.1)
    assert exposed(network) == pytest.approx(EXPOSED, rel=0.03)


def test_a_decision_on_a_snapshots_date_sees_no_later_revision():
    then = steady(slice(25, None), [2], share=3).cases.until(date(30))
    states = []
    for later in (steady(), steady(slice(10, None), [6], share=5)):
        states.append(exposed(replace(later, snapshots={date(30): then}), Outbreak.as_of(date(30))))
    assert np.array_equal(*states)
    assert states[0].argmax() == 2
    with pytest.raises(RegionsError, match="has reports up to"):
        replace(steady(), snapshots={date(29): then})
