"""Slips that a user of the library makes, each of which must work or be refused with its remedy."""

import subprocess
import sys

import numpy as np
import pytest

import regions
from regions import Constraints, Outbreak, Problem, RegionsError
from tests.search import plain


def test_groups_may_be_iterators_and_sets():
    assert Constraints(together=zip("ab", "cd", strict=True)).together == (("a", "c"), ("b", "d"))
    assert Constraints(apart=(iter(group) for group in [[1, 2.0]])).apart == (("1", "2"),)
    assert Constraints(apart={frozenset("dc"), frozenset("ba")}).apart == (("a", "b"), ("c", "d"))
    for wrong in ("ab", 3, ["ab"], [["a"]]):
        with pytest.raises(RegionsError, match="together"):
            Constraints(together=wrong)


@pytest.mark.parametrize("no", [np.False_, 0])
def test_a_false_of_any_type_is_false(no):
    assert Constraints(contiguous=no) == Constraints(contiguous=False)
    assert Constraints(contiguous=no, strict=no).describe() == []


def test_a_word_is_no_switch():
    with pytest.raises(RegionsError, match="give True or False"):
        Constraints(contiguous="no")


def test_gain_takes_a_multiple_of_gamma_star():
    problem = plain.random_problem(0)
    assert problem.gain("band", "0.5x") == problem.gain("band", 0.5 * problem.gamma_star)
    with pytest.raises(RegionsError, match=r"problem.gamma\('1x'\)"):
        problem.open.objective("1x")


def test_arguments_of_the_wrong_type_get_their_remedy():
    problem = plain.random_problem(0)
    searches = [
        regions.pareto_front,
        regions.brief,
        regions.sensitivity,
        lambda p, **more: regions.optimise(p, 1, **more),
    ]
    for search in [*searches, lambda p, **more: regions.plan(p, 1, 2, **more)]:
        with pytest.raises(RegionsError, match=r"regions.Constraints\(\*\*values\)"):
            search(problem, constraints={"max_regions": 3})
        with pytest.raises(RegionsError, match=r"regions.Problem\(network, outbreak\)"):
            search(problem.network)
    with pytest.raises(RegionsError, match="outbreak is of type str"):
        Problem(problem.network, "a00")


def test_a_problems_repr_is_one_line():
    network = regions.example()
    state = Problem(network, Outbreak.even()).state
    for start in (Outbreak.from_state(state), Outbreak.concentrated(dict.fromkeys(network.ids, 1))):
        text = repr(Problem(network, start, transmission=np.ones(len(network)), compliance=0.8))
        assert len(text) < 160 and text.endswith("30 days, transmission, compliance=0.8)")


def test_the_first_compilation_is_announced_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = (
        "import regions; towns = regions.Network('ab', [900, 400], [[0, 25], [5, 0]]);"
        "regions.Problem(towns, regions.Outbreak.even(5)).scores(['open'])"
    )
    first, second = (subprocess.run([sys.executable, "-c", code], capture_output=True, text=True) for _ in range(2))
    assert first.stderr.count("Compiling for this computer") == 1
    assert (second.stderr, second.returncode) == ("", 0)
