"""The limits on roundness and on the people who lose their travel, and islands that are cut off for nothing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, Outbreak, Problem, RegionsError, optimise, pareto_front
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.moves import _go_through
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.kernels.limits.breaches import breach_of
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds


def random_limits(network, seed, contiguous=None):
    rng, people = np.random.default_rng(seed), network.population.sum()
    shares = rng.choice([0, 0.3, 0.5, 0.7, 0.9], rng.integers(3), replace=False)
    caps = {float(share): people * rng.uniform(0, 1 - share) for share in shares}
    roundness = rng.uniform(0.5, 1) if rng.random() < 0.7 or not caps else None
    contiguous = bool(rng.integers(2)) if contiguous is None else contiguous
    return Constraints(contiguous, max_losing=caps, min_roundness=roundness)


def with_equal_people(problem):
    """So that regions tie for the most populous."""
    network = replace(problem.network, population=np.full(len(problem.network), 1e5))
    return replace(problem, network=network)


@given(seeds, st.booleans())
def test_the_burden_equals_its_plain_twin(seed, ties):
    problem = plain.random_problem(seed, 4, 5)
    network = (with_equal_people(problem) if ties else problem).network
    labels = np.random.default_rng(seed).integers(1 + seed % 7, size=20)
    burden = network.burden(Division.from_labels(network.ids, labels))
    assert burden.least_roundness == pytest.approx(plain.least_roundness(network, labels))
    assert burden.people_cut_off == plain.people_losing(network, labels, 0.9)


def test_a_square_in_the_country_has_a_roundness_of_a_quarter_of_pi_and_a_corridor_far_less():
    network = replace(grid(3, 9), population=np.full(27, 1000))
    square, corridor = (Division.from_labels(network.ids, np.isin(range(27), own)) for own in ([13], range(10, 17)))
    assert network.burden(square).least_roundness == pytest.approx(np.pi / 4, rel=1e-4)
    assert network.burden(corridor).least_roundness == pytest.approx(4 * np.pi * 7 / 16**2, rel=0.01)
    assert network.burden("open").least_roundness == 1


def check_against_brute_force(problem, constraints, multiple):
    """At this multiple of γ*, and at a share of travel that is a fifth of it."""
    gamma = multiple * problem.gamma_star
    every = plain.all_figures(problem, constraints)
    best = optimise(problem, gamma, constraints=constraints)
    assert best.proven and plain.meets(problem.network, constraints, best.division.labels)
    assert best.objective == pytest.approx((every @ [1, -gamma]).max(), abs=1e-8 * problem.open.movements)
    kept = optimise(problem, keep_travel=multiple / 5, constraints=constraints)
    assert kept.infections == pytest.approx(every[every[:, 0] >= multiple / 5 * problem.open.movements, 1].min())


@given(seeds, st.floats(0.3, 4), st.booleans())
@settings(max_examples=60)
def test_the_exact_method_equals_brute_force(seed, multiple, ties):
    problem = plain.random_problem(seed, 2, 3) if seed % 3 else plain.random_problem(seed, 1, 7)
    problem = with_equal_people(problem) if ties else problem
    check_against_brute_force(problem, random_limits(problem.network, seed), multiple)


@given(seeds)
@settings(max_examples=10)
def test_the_exact_method_counts_the_areas_within_whole_units(seed):
    problem = plain.random_problem(seed, 4, 3)
    network = problem.network
    constraints = replace(random_limits(network, seed), units="band")
    bands = network.division("band").labels
    valid = [x for x in (np.array(p)[bands] for p in plain.partitions(4)) if plain.meets(network, constraints, x)]
    gamma = 2 * problem.gamma_star
    best = max(plain.figures(problem, labels) @ [1, -gamma] for labels in valid)
    assert optimise(problem, gamma, constraints=constraints).objective == pytest.approx(best)


@given(seeds, st.sampled_from(["heuristic", "louvain"]))
@settings(max_examples=16)
def test_every_method_holds_the_limits(seed, method):
    problem = plain.random_problem(seed, 5, 6)
    constraints = random_limits(problem.network, seed)
    found = optimise(problem, "2x", constraints=constraints, method=method, effort=0.03, seed=seed)
    assert plain.meets(problem.network, constraints, found.division.labels)


def test_every_point_of_a_front_holds_the_limits_at_any_number_of_threads():
    problem = plain.random_problem(3, 5, 6)
    constraints = Constraints(max_losing={0.9: 0, 0.6: 200_000}, min_roundness=0.6)
    front, again = (pareto_front(problem, constraints=constraints, effort=0.05, threads=n) for n in (1, 3))
    assert len(front) > 5 and front.points == again.points
    assert all(plain.meets(problem.network, constraints, point.division.labels) for point in front.points)


@given(seeds, st.booleans(), st.booleans())
@example(1, True, True)
def test_the_running_counts_follow_moves_of_areas_and_of_groups(seed, ties, grouped):
    problem = plain.random_problem(seed, 4, 5)
    problem = with_equal_people(problem) if ties else problem
    rng, constraints = np.random.default_rng(seed), random_limits(problem.network, seed, contiguous=False)
    instance = prepare([problem], constraints)
    level = coarsen(instance.units, rng.integers(9, size=20)) if grouped else instance.units
    size = len(level.population)
    start = rng.integers(3, size=size).astype(np.int32)
    moves = np.column_stack([rng.permutation(size), rng.integers(-1, 3, size=size)])
    moves = moves[moves[:, 1] != start[moves[:, 0]]]

    def breach(labels):
        return breach_of(instance.units, instance.rules, on_blocks(instance.units, labels[level.block_of]))

    # Each move is judged after those that were made before it, so the changes of all that were made add up.
    labels = start.copy()
    _, changes = _go_through(level, instance.rules, Aim(0.0), labels, np.zeros(2), moves, np.ones(moves.shape), size)
    assert changes[changes <= 0].sum() == pytest.approx(breach(labels) - breach(start), abs=1e-3)
    assert (breach(labels) == 0) == plain.meets(problem.network, constraints, labels[level.block_of])


def test_like_cuts_off_no_more_people_though_the_worst_off_province_keeps_nothing():
    links = np.diag([50, 5000, 5000, 12_000, 5000, 5000], 1)
    provinces = Division.from_labels("ABCDEFG", [0, 1, 1, 1, 2, 2, 2])
    network = Network("ABCDEFG", [1000] + [100_000] * 6, links + links.T, divisions={"p": provinces}, neighbours=links)
    front = pareto_front(Problem(network, Outbreak.concentrated("F", 500)), like=True)
    assert front.offer(front.existing[0]).same_travel.people_cut_off > 200_000
    assert front.like["p"].people_cut_off <= 1000


def test_a_stricter_flag_beside_like_holds_and_other_shares_stay():
    network = grid(4, 6)
    own = network.burden("band")
    limits = Constraints(like="band", max_losing={0.9: 1e9, 0.5: 7}, min_roundness=0.99).resolved(network)
    assert limits.max_losing == {0.5: 7, 0.9: own.people_cut_off} and limits.min_roundness == 0.99
    assert Constraints(like="band").resolved(network).min_roundness == own.least_roundness


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--max-losing", "5000"], "SHARE=PEOPLE"),
        (["--max-losing", "90=5000"], "from 0% to 100%"),
        (["--max-losing", "90%=-1"], "number of people"),
        (["--max-losing", "90%=5", "--max-losing", "0.9=6"], "twice"),
        (["--min-roundness", "3"], "--min-roundness is 3"),
    ],
)
def test_wrong_limits_are_refused(cli, tmp_path, flags, words):
    regions.import_dataset(
        pd.Series({"A": 90, "B": 40}), pd.DataFrame([[0, 5], [5, 0]], [*"AB"], [*"AB"]), out=tmp_path
    )
    assert words in cli("optimise", tmp_path, "--even", 5, "--gamma", 1, *flags, code=2).stderr


def test_roundness_needs_polygons_and_like_does_without():
    problem = Problem(replace(grid(2, 3), boundaries=None), Outbreak.even())
    assert optimise(problem, constraints=Constraints(like="band")).least_roundness is None
    with pytest.raises(RegionsError, match="min_roundness needs the areas' polygons"):
        optimise(problem, "1x", constraints=Constraints(min_roundness=0.3))


@pytest.mark.parametrize(("start", "alone"), [("a00", False), ("a24", True)])
def test_the_front_cuts_off_an_island_only_if_that_saves_infections(start, alone):
    network = grid(5, 5)
    flows, shapes = network.flows.toarray(), np.array(network.boundaries)
    flows[24] = flows[:, 24] = 0
    flows[24, 23], shapes[24] = 300 if alone else 0.05, shapely.box(0.7, 0.5, 0.8, 0.6)
    people = np.where(np.arange(25) == 24, 3000, network.population)
    island = replace(network, flows=flows, boundaries=shapes, population=people)
    front = pareto_front(Problem(island, Outbreak.concentrated(start, 100)), effort=0.1)
    assert any((point.division.labels == point.division.labels[24]).sum() == 1 for point in front.points[1:]) == alone


def test_a_few_moves_are_found_without_contiguity_where_areas_have_no_flows_to_their_new_region():
    network = grid(4, 6)
    home = (np.arange(24) % 6 >= 4) * 1
    flows = network.flows.toarray() * (home == home[:, None])
    flows[0, 23] = 10
    problem = Problem(replace(network, flows=flows), Outbreak.even())
    limits = Constraints(False, max_regions=2, max_border=30, max_population=0.999 * network.population.sum())
    previous = Division.from_labels(network.ids, home)
    found = optimise(problem, "1x", previous=previous, max_moves=7, constraints=limits, effort=0.3)
    assert plain.meets(problem.network, limits, found.division.labels) and len(found.moves) <= 7


@pytest.mark.parametrize("name", ["province", "security_region"])
def test_the_dutch_divisions_have_the_reference_burden(data, nl2018, name):
    expected = pd.read_csv(data.parent / "reference/like_for_like_strict.csv").groupby("like").first().loc[name]
    burden = nl2018.burden(name)
    assert round(burden.people_cut_off) == expected["people_cut_off"]
    assert burden.least_roundness == pytest.approx(expected["least_roundness"], rel=0.01)
