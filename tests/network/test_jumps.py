"""Old cases that are added on one day, and sound reports that may look like them."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Outbreak, Parameters
from regions.io.dataset import write_dataset
from regions.network.reporting.known import known_on
from tests.builders import grid
from tests.epidemic.thinned import date, reporting

DAYS = 42
USUAL = np.repeat([30.0, 10.0, 4.0], 4)
MID = slice(4, 8)
DIVISIONS = {"province": np.repeat(["Low", "Mid", "High"], 4), "side": np.tile(["West", "West", "East", "East"], 3)}


def country(new, divisions=DIVISIONS):
    return reporting(replace(grid(3, 4), population=[400_000] * 12, divisions=divisions), new)


def with_backlog(day, areas, days_worth=8):
    new = np.tile(USUAL, (DAYS, 1))
    new[day, areas] *= 1 + days_worth
    return new


def start(network, outbreak=None):
    """The state, and what is said about jumps."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        state = (outbreak or Outbreak.as_of()).initial(network, Parameters())
    return state, " ".join(str(note.message) for note in caught if "jump" in str(note.message))


def named(network):
    return [(jump.name, jump.day) for jump in known_on(network).recent_jumps]


@pytest.mark.parametrize("days_worth", [2, 4, 8, 30])
@pytest.mark.parametrize("day", [41, 40, 37, 30])
def test_a_start_names_the_region_and_the_day(day, days_worth):
    said = start(country(with_backlog(day, MID, days_worth)))[1]
    assert f"jump in Mid on {date(day)} ({40 * (1 + days_worth):,} cases against a usual 40)." in said


@pytest.mark.parametrize(
    ("areas", "divisions", "names"),
    [
        ([4, 5, 6], DIVISIONS, ["Mid"]),
        ([2, 3, 6, 7, 10, 11], DIVISIONS, ["East"]),
        ([5], DIVISIONS, ["a05"]),
        ([5], {}, ["a05"]),
        ([0, 5], {}, ["a00", "a05"]),
        (slice(None), DIVISIONS, ["all areas"]),
    ],
)
def test_the_place_that_explains_a_jump_is_named_once(areas, divisions, names):
    assert named(country(with_backlog(41, areas), divisions)) == [(name, 41) for name in names]


def test_a_backlog_over_two_days_does_not_hide_itself():
    assert named(country(with_backlog(slice(38, 40), MID, 4))) == [("Mid", 38), ("Mid", 39)]


def weekly(new):
    batches = np.zeros(new.shape)
    batches[6::7] = new.reshape(-1, 7, new.shape[1]).sum(axis=1)
    return batches


def test_a_backlog_in_a_weekly_report_is_named():
    assert named(country(weekly(with_backlog(41, MID, 21)))) == [("Mid", 41)]


def test_the_papers_start_names_only_a_jump_that_it_uses():
    network = country(with_backlog(30, MID))
    assert f"Mid on {date(30)}" in start(network, Outbreak.from_cases(date(28)))[1]
    assert not start(network, Outbreak.from_cases(date(20)))[1]
    assert not start(network, Outbreak.as_of(date(29)))[1]


@pytest.mark.parametrize(("day", "level"), [(41, "warning"), (30, "warning"), (10, "note")])
def test_check_names_the_region_and_the_day(tmp_path, day, level):
    write_dataset(country(with_backlog(day, MID)), tmp_path)
    [finding] = [finding for finding in regions.check(tmp_path)[1] if finding.kind == "case-jump"]
    assert finding.level == level
    assert f"Mid on {date(day)}" in finding.message


def test_the_advice_for_old_cases_gives_the_sound_start():
    network = country(with_backlog(41, MID))
    assert "drop_last=1" in start(network)[1]
    state, said = start(network.with_reporting(drop_last=1))
    assert not said
    assert state.people[1].sum() == pytest.approx(176 * 4 * 15, rel=0.01)


def test_a_jump_that_is_real_counts_in_full():
    network = country(with_backlog(41, [5], 60))
    (cut, _), (real, said) = start(network), start(network.with_reporting(jumps_are_real=True))
    assert not said
    assert real.active[5] > 1.5 * cut.active[5]
    sound = country(np.tile(USUAL, (DAYS, 1)))
    assert np.array_equal(start(sound)[0].people, start(sound.with_reporting(jumps_are_real=True))[0].people)


def sound_reports(kind, seed):
    """Counts with twice the variance of chance."""
    rng, days = np.random.default_rng(seed), np.arange(DAYS)[:, None]
    mean = np.tile(USUAL, (DAYS, 1))
    if kind == "fast growth":
        mean *= 2 ** ((days - 25) / 3)
    if kind == "local outbreak":
        mean[:, MID] += 2 ** ((days - rng.integers(15, 30)) / 3)
    new = rng.negative_binomial(mean, 0.5).astype(float)
    if kind == "weekend gaps":
        for monday in range(2 + seed % 7, DAYS, 7):
            new[monday] += new[monday - 2 : monday].sum(axis=0)
            new[monday - 2 : monday] = 0
    return weekly(new) if kind == "weekly" else new


@pytest.mark.parametrize("kind", ["steady", "fast growth", "local outbreak", "weekend gaps", "weekly"])
def test_sound_reports_raise_no_alarm(kind):
    assert not any(named(country(sound_reports(kind, seed))) for seed in range(20))
