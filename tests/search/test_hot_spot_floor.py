"""For a goal on travel, `optimise` is no worse than closing hot spots."""

import pytest

import regions
from regions import Constraints, Outbreak, Problem, optimise
from regions.search.best import finding
from regions.search.engine.setup.impossible import NotFoundError

QUICK = {"keep_travel": 0.97, "effort": 0.01, "threads": 1}
FREE = Constraints(contiguous=False)


@pytest.fixture(scope="module")
def problem():
    return Problem(regions.example(), Outbreak.concentrated("Fenadal"))


@pytest.fixture(scope="module")
def rule(problem):
    return problem.evaluate(regions.propose(problem, "hot-spots", keep_travel=0.97))


def test_the_rule_is_the_answer_where_the_search_falls_short(problem, rule):
    found = optimise(problem, constraints=FREE, **QUICK)
    assert found.infections <= rule.infections and found.movements >= 0.97 * problem.open.movements


def test_the_rule_is_the_answer_where_the_search_finds_nothing(problem, rule, monkeypatch):
    def fail(*_):
        raise NotFoundError("Nothing.")

    monkeypatch.setattr(finding, "answer", fail)
    assert optimise(problem, constraints=FREE, **QUICK).division == rule.division


def test_the_rule_breaks_no_limit(problem, rule):
    assert rule.regions > 2
    assert optimise(problem, constraints=Constraints(contiguous=False, max_regions=2), **QUICK).regions <= 2
    assert len(optimise(problem, constraints=FREE, previous="open", max_moves=1, **QUICK).moves) <= 1


def test_a_baseline_stays_a_baseline(problem, rule):
    assert optimise(problem, constraints=FREE, method="louvain", **QUICK).infections > rule.infections
