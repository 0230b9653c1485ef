import signal
from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Constraints, Division, Outbreak, Problem, pareto_front
from tests.builders import grid
from tests.search import plain


def figures_of(front):
    return np.array([(point.movements, point.infections) for point in front.points])


@pytest.mark.parametrize("seed", range(6))
def test_a_small_front_is_the_true_one(seed):
    problem, constraints = plain.random_problem(seed), Constraints(seed % 2 == 0, max_regions=[None, 3, 4][seed % 3])
    front, every = pareto_front(problem, constraints=constraints), plain.all_figures(problem, constraints)
    found = figures_of(front)
    assert front.proven
    for movements, infections in found:
        assert every[every[:, 0] >= movements, 1].min() == pytest.approx(infections, rel=1e-8)
    for movements, infections in every:
        near = found[:, 0] >= movements - 0.002 * problem.open.movements
        assert found[near, 1].min() <= infections * (1 + 1e-8)


def test_a_front_rises_meets_its_constraints_and_repeats():
    problem, constraints = Problem(grid(6, 6), Outbreak.concentrated("a14")), Constraints(min_population=80_000)
    front, again = (pareto_front(problem, constraints=constraints, effort=0.2, threads=n) for n in (1, 3))
    assert front.points == again.points
    assert len(front) > 10 and not front.proven
    assert (np.diff(figures_of(front), axis=0) > 0).all()
    for point in front.points:
        assert plain.meets(problem.network, constraints, point.division.labels)
        assert [point.movements, point.infections] == pytest.approx(plain.figures(problem, point.division.labels))
    assert front.constraint_cost > 0


def test_gamma_ranges_and_offers_follow_their_definitions():
    front = pareto_front(plain.random_problem(3, 3, 3))
    assert 2 < len(front.gamma_ranges) < len(front)
    for gamma in front.problem.gamma_star * np.geomspace(1e-3, 1e3, 200):
        low, high = front.gamma_ranges[front.best(gamma).name]
        assert low <= gamma <= high
    band = front.problem.evaluate("band")
    movements, infections = figures_of(front).T
    offer = front.offer(band)
    assert offer.fewer_infections == 1 - infections[movements >= band.movements].min() / band.infections
    assert offer.more_travel == movements[infections <= band.infections].max() / band.movements - 1
    assert f"the same travel with {offer.fewer_infections:.0%} fewer infections, or" in str(offer)


@pytest.mark.parametrize("size", [3, 6])
def test_a_stopped_front_keeps_its_ends(size):
    problem = Problem(grid(size, size), Outbreak.even())
    front = pareto_front(problem, time_limit=0)
    assert not front.complete and not front.proven
    assert (front.points[0].infections, front.points[-1].movements) == (
        problem.closed.infections,
        problem.open.movements,
    )


@pytest.mark.parametrize("state", ["concentrated", "even", "2020-03-10", "2020-04-21"])
def test_the_dutch_front_dominates_the_existing_borders(data, nl2018, state):
    problem = Problem(nl2018, Outbreak.from_state(regions.read_state(data / f"nl2018/states/{state}.csv", nl2018)))
    front = pareto_front(problem, effort=0.3)
    assert len(front) >= 30
    for name in ("province", "security_region"):
        offer = front.offer(problem.evaluate(name))
        assert offer.fewer_infections > 0.01 and offer.more_travel > 0.01


@pytest.mark.parametrize("seed", [2, 10, 12, 13])
def test_no_seed_leaves_a_dent_at_an_existing_divisions_infections(data, nl2018, seed):
    """Long searches keep 2.9% more travel than the provinces here, and 4.1% more than the security regions."""
    problem = Problem(nl2018, Outbreak.from_state(regions.read_state(data / "nl2018/states/even.csv", nl2018)))
    front = pareto_front(problem, effort=0.3, seed=seed)
    assert front.offer(problem.evaluate("province")).more_travel > 0.018
    assert front.offer(problem.evaluate("security_region")).more_travel > 0.025


def burden_of(network, labels):
    """Regions, km of border and the worst-off region's travel."""
    labels, flows = np.asarray(labels), network.travel.toarray()
    same = labels[:, None] == labels
    kept, made = (np.bincount(labels, trips.sum(axis=1)) for trips in (flows * same, flows))
    least = np.divide(kept, made, out=np.ones(len(made)), where=made > 0).min()
    return np.array([labels.max() + 1, network.border_lengths.toarray()[~same].sum() / 2, -least])


@pytest.mark.parametrize("seed", range(4))
def test_a_small_answer_on_equal_terms_is_the_true_one(seed):
    problem, constraints = plain.random_problem(seed, 3, 2), Constraints(seed % 2 == 0)
    band, every = problem.evaluate("band"), plain.all_figures(problem, replace(constraints, like="band"))
    answer = pareto_front(problem, constraints=constraints, like=True).like["band"]
    assert answer.infections == pytest.approx(every[every[:, 0] >= band.movements, 1].min())


def test_each_existing_division_gets_an_answer_on_equal_terms():
    problem, constraints = Problem(grid(6, 6), Outbreak.concentrated("a14")), Constraints(apart=[("a00", "a35")])
    network = problem.network
    columns = Division.from_labels(network.ids, np.arange(36) % 6 // 2)
    compare = {"../plans/Band.csv": columns, "isolate:a00": network.division("isolate:a00")}
    compare["whole"] = network.division("open")  # which cannot keep two areas apart
    front, again = (
        pareto_front(problem, constraints=constraints, compare=compare, like=True, effort=0.1, threads=n)
        for n in (1, 3)
    )
    assert front.like == again.like
    assert {name: one.name for name, one in front.like.items()} == {
        "band": "like-band",
        "../plans/Band.csv": "like-Band-2",
    }
    for name, answer in front.like.items():
        mark = problem.evaluate(compare.get(name, name))
        assert answer.movements >= mark.movements and answer.infections < mark.infections
        assert (burden_of(network, answer.division.labels) <= burden_of(network, mark.division.labels) + 1e-9).all()
        assert plain.meets(network, constraints, answer.division.labels)
        assert front.offer(mark).same_travel.infections <= answer.infections * (1 + 1e-12)
    assert not pareto_front(problem, effort=0.01).like


@pytest.mark.parametrize("contiguous", [True, False])
def test_the_points_have_the_figures_of_evaluate_and_leave_no_wide_gap(contiguous):
    problem, shares = Problem(grid(12, 12, density=0.3), Outbreak.even()), []
    front = pareto_front(problem, constraints=Constraints(contiguous), effort=0.1, progress=shares.append)
    assert 80 < len(front) < 250
    assert np.diff(figures_of(front)[:, 0]).max() < 0.03 * problem.open.movements
    assert len({point.reproduction_number for point in front.points}) > 20
    for point in front.points[::2]:
        found, wanted = ([*one.to_dict().values()][1:] for one in (point, problem.evaluate(point.division)))
        assert found == pytest.approx(wanted, rel=1e-11)
    assert (np.diff(shares) > -1e-12).all() and shares[-1] == 1


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_returns_the_front_so_far(threads):
    problem, sent = Problem(grid(8, 8), Outbreak.even()), []

    def interrupt(share):
        if share > 0.3 and not sent:
            sent.append(share)
            signal.raise_signal(signal.SIGINT)

    front = pareto_front(problem, threads=threads, progress=interrupt)
    assert front.stopped == "interrupt" and front.constraint_cost is None and len(front) > 40
