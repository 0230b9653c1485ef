from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import regions
from regions import Constraints, Division, Outbreak, Problem, RegionsError, RegionsWarning
from regions.search.brief.plans import KNOWN_IS_WORTH
from regions.search.brief.shapes import NEGLIGIBLE, has_corridor
from regions.search.hot_spots import close_hot_spots
from tests.builders import grid


def local(network, area="a07"):
    return Problem(network, Outbreak.concentrated(area, 200))


def with_blocks(network, columns):
    """A finer existing division: each band cut into pieces of two areas."""
    pieces = {area: f"block {k // columns}-{k % columns // 2}" for k, area in enumerate(network.ids)}
    return replace(network, divisions={**network.divisions, "block": Division.from_mapping(pieces)})


def groupings(count):
    if not count:
        yield []
        return
    for start in groupings(count - 1):
        for label in range(max(start, default=-1) + 2):
            yield [*start, label]


def is_contiguous(network, labels):
    land = nx.from_scipy_sparse_array(network.adjacency.matrix)
    return all(nx.is_connected(land.subgraph(np.flatnonzero(labels == k))) for k in set(labels))


def fewest_by_brute_force(problem, blocks, existing):
    """Of all groupings or, if the best has a corridor, of those that are nowhere one block wide."""
    network, found = problem.network, []
    for grouping in groupings(len(blocks)):
        labels = np.array(grouping)[blocks.labels]
        division = Division.from_labels(network.ids, labels)
        fits = len(division) <= len(existing) and network.kept_travel(division) >= network.kept_travel(existing)
        if fits and is_contiguous(network, labels):
            found.append(problem.evaluate(division))
    best = min(found, key=lambda one: one.infections)
    if not has_corridor(network, blocks, best.division):
        return best.infections
    merged = network.merged(group for group in blocks.groups().values() if len(group) > 1)
    first = [network.index(area) for area in merged.ids]
    return min(one.infections for one in found if not merged.adjacency.necks(one.division.labels[first]))


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_the_best_of_its_blocks_and_known_ones_are_preferred_within_two_points(seed):
    network = with_blocks(grid(3, 4, seed), 4)
    problem, existing = local(network, "a05"), network.divisions["band"]
    brief = regions.brief(problem, "band")
    zones = network.zones(against="band")
    best = {"zones": fewest_by_brute_force(problem, zones, existing)}
    best["block"] = fewest_by_brute_force(problem, network.divisions["block"], existing)
    cost = (best["block"] - best["zones"]) / brief.existing.infections
    assert brief.plan.name == ("zones" if cost > KNOWN_IS_WORTH else "block")
    for option in filter(None, [brief.plan, brief.alternative]):
        idle = NEGLIGIBLE * problem.open.infections if option.name == "zones" else 0
        assert best[option.name] * (1 - 1e-9) <= option.infections <= best[option.name] * (1 + 1e-9) + idle


@pytest.mark.parametrize(
    ("picture", "expected"),
    [
        (["........", "aaaaaaaa", "........"], True),
        (["........", "aaaaaa..", "aaaaaa..", "........"], False),
        (["aa....", "aa....", "aaaaaa", "......"], True),
        (["........", "aaaa....", "........"], False),
    ],
    ids=["four blocks in a row", "two blocks wide", "an arm", "two blocks"],
)
def test_what_counts_as_a_corridor(picture, expected):
    network = replace(grid(len(picture), len(picture[0])), population=np.ones(len("".join(picture))))
    blocks = Division.from_labels(network.ids, np.arange(len(network)) // 2)
    labels = [letter == "a" for letter in "".join(picture)]
    division = Division.from_labels(network.ids, network.adjacency.pieces(np.array(labels, int)))
    # Everyone but one person in each area lives in the last, so that its region is the one that is left out.
    network = replace(network, population=np.r_[np.ones(len(network) - 1), 1000])
    assert has_corridor(network, blocks, division) == expected


def test_the_dutch_plan_of_march_has_no_corridor_although_the_best_grouping_has(nl2018):
    problem, zones = Problem(nl2018, Outbreak.as_of("2020-03-10")), nl2018.zones()
    limits = Constraints(units="zones", max_regions=12)
    free = regions.optimise(problem, previous="province", constraints=limits, effort=0.1)
    assert has_corridor(nl2018, zones, free.division)
    assert not has_corridor(nl2018, zones, regions.brief(problem, constraints=limits).division)


@pytest.fixture(scope="module")
def dutch(nl2018):
    return regions.brief(Problem(nl2018, Outbreak.as_of("2020-08-12")))


def test_the_dutch_plan_answers_the_provinces(dutch):
    network, existing = dutch.problem.network, dutch.existing
    assert existing.name == "province" and dutch.doubts["plan"].lead_low > 0.02
    assert {dutch.plan.name, dutch.alternative.name} == {"zones", "security_region"}
    for option in (dutch.plan, dutch.alternative):
        assert option.regions <= 12 and option.movements >= existing.movements
        assert Constraints(units=option.name).broken_by(network, option.division) == []
    assert Constraints(**dutch.constraints).broken_by(network, dutch) == []


def test_regions_keep_their_official_names(dutch):
    known = dutch.plan if dutch.plan.name == "security_region" else dutch.alternative
    official = dutch.problem.network.divisions["security_region"].groups()
    same = [name for name, areas in known.division.groups().items() if areas in official.values()]
    assert "Rotterdam-Rijnmond" in same and set(same) <= set(official)


def test_every_figure_can_be_repeated_by_evaluating(dutch):
    problem, doubts = dutch.problem, dutch.doubts["plan"]
    later = replace(problem, horizon=180)
    unrestricted = problem.open.infections
    assert dutch.plan.prevented == pytest.approx(1 - problem.evaluate(dutch).infections / unrestricted)
    at_home = problem.evaluate(dutch, substitution=1).infections
    assert doubts.if_contacts_move_home == pytest.approx(1 - at_home / unrestricted)
    assert doubts.after_six_months == pytest.approx(1 - later.evaluate(dutch).infections / later.open.infections)
    assert doubts.low < dutch.plan.prevented < doubts.high
    assert 0 < doubts.lead_low < dutch.plan.prevented - dutch.existing.prevented < doubts.lead_high
    rule = regions.propose(problem, "hot-spots", keep_travel=1 - dutch.existing.travel_stopped)
    assert dutch.rules[0].infections == pytest.approx(problem.evaluate(rule).infections)


def test_regions_and_payers_add_up_from_the_plain_tables(dutch):
    network, division = dutch.problem.network, dutch.division
    flows, cases = network.travel.toarray(), network.cases
    day = cases.day("2020-08-12")
    week = cases.cumulative[day] - cases.cumulative[day - 7]
    for region in dutch.regions:
        inside = division.labels == division.names.index(region.name)
        assert region.population == network.population[inside].sum()
        assert region.cases_per_100k == pytest.approx(1e5 * week[inside].sum() / region.population, rel=0.03)
        assert region.travel_stopped == pytest.approx(flows[inside][:, ~inside].sum() / flows[inside].sum())
    stopped = (flows * (division.labels != division.labels[:, None])).sum(axis=1)
    assert [payer.trips_stopped for payer in dutch.payers] == pytest.approx(np.sort(stopped)[:-11:-1])


def test_with_two_regions_a_border_prevents_all_that_the_plan_does():
    brief = regions.brief(local(grid(4, 5)), constraints=Constraints(max_regions=2))
    closed_off, rest = brief.regions
    assert closed_off.border_prevents == pytest.approx(brief.plan.prevented)
    assert (rest.name, rest.border_prevents) == ("The rest of the country", None)


def test_the_division_to_answer_is_the_coarsest_with_over_three_regions():
    network = with_blocks(grid(4, 4), 4)
    halves = Division.from_labels(network.ids, np.arange(16) // 8)
    assert (
        regions.brief(local(replace(network, divisions={"half": halves, **network.divisions}))).existing.name == "band"
    )
    assert regions.brief(local(replace(network, divisions={"half": halves}))).existing.name == "half"
    assert regions.brief(local(network), "BLOCK").existing.name == "block"
    with pytest.raises(RegionsError, match="against is open, which stops all travel or none"):
        regions.brief(local(network), "open")


def test_without_an_existing_division_the_plan_keeps_four_trips_in_five():
    brief = regions.brief(local(replace(grid(5, 6), divisions={}, boundaries=None, centres=None)))
    assert brief.existing is None and 0 < brief.plan.travel_stopped <= 0.2 and brief.plan.regions <= 12
    assert brief.doubts["plan"].lead == brief.plan.prevented > 0


@pytest.mark.parametrize("has_centres", [True, False])
def test_without_boundaries_no_island_is_a_region_and_centres_keep_distant_cities_apart(nl2018, has_centres):
    network = replace(nl2018, boundaries=None, divisions={}, centres=nl2018.centres if has_centres else None)
    brief = regions.brief(Problem(network, Outbreak.as_of()))
    region_of = dict(zip(network.names, brief.division.labels, strict=True))
    assert min(region.population for region in brief.regions) > 10_000
    if has_centres:
        assert (
            len(set(nl2018.adjacency.pieces(brief.division.labels)[brief.division.labels == region_of["Amsterdam"]]))
            == 1
        )


def test_the_users_constraints_come_before_the_blocks_and_the_travel():
    network = grid(4, 5)
    first, second, *_ = max(network.zones().groups().values(), key=len)
    apart = Constraints(apart=[[first, second]])
    assert apart.broken_by(network, regions.brief(local(network), constraints=apart)) == []
    small = Constraints(max_population=network.population.max() * 1.05)
    brief = regions.brief(local(network), constraints=small)
    assert small.broken_by(network, brief) == [] and brief.verdict == "limited"


def test_the_verdict_says_when_the_gain_is_unclear_or_a_rule_is_as_good(dutch):
    doubts, (rule, uniform) = dutch.doubts["plan"], dutch.rules
    assert replace(dutch, doubts={"plan": replace(doubts, lead_low=-0.01)}).verdict == "no_clear_gain"
    as_good = replace(rule, prevented=dutch.plan.prevented - 0.004)
    lighter = replace(as_good, people_losing_over_80=dutch.plan.people_losing_over_80)
    heavier = replace(as_good, people_losing_over_80=1.06 * dutch.plan.people_losing_over_80)
    assert replace(dutch, rules=(lighter, uniform)).verdict == "rule_as_good"
    assert replace(dutch, rules=(heavier, uniform)).verdict == "better"


@pytest.fixture(scope="module")
def exclave():
    """Two far corners have much travel between them and the outbreak, and one existing region holds just those."""
    network = grid(5, 5, density=1)
    flows = network.flows.toarray()
    flows[0, 24] = flows[24, 0] = 0.2 * network.population[[0, 24]].min()
    province = Division.from_mapping(
        {area: "corners" if k in (0, 24) else "main" for k, area in enumerate(network.ids)}
    )
    network = replace(network, flows=flows, divisions={"province": province})
    return Problem(network, Outbreak.concentrated({"a00": 200, "a24": 200}))


def test_no_answer_is_worse_than_an_existing_division_with_an_exclave(exclave):
    with pytest.warns(RegionsWarning, match="province: No contiguous division was found to match"):
        front = regions.pareto_front(exclave, like=True, effort=0.1)
    province = exclave.network.divisions["province"]
    assert front.like["province"].division == front.brief.division == province
    assert front.brief.verdict == "keep_existing" and front.brief.division.names == province.names
    assert front.to_frame("like").fewer_infections.tolist() == pytest.approx([0], abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_no_answer_is_worse_than_a_rival_within_its_limits(seed):
    """So little effort that the search alone would lose."""
    problem = local(with_blocks(grid(7, 8, seed), 8), "a27")
    network, free = problem.network, Constraints(contiguous=False)
    front = regions.pareto_front(problem, constraints=free, like=True, effort=0.001)
    for share in np.linspace(0.05, 0.95, 19):
        rule = problem.evaluate(close_hot_spots(problem, [share])[0])
        within = [point.infections for point in front if point.movements >= rule.movements * (1 - 1e-9)]
        assert min(within) <= rule.infections * 1.002  # the front is thinned
    for rival in front.rivals:
        if rival.against and rival.is_one_division:
            assert front.offer(rival.against).same_travel.infections <= rival.infections * (1 + 1e-9)
            if not replace(free, like=rival.against).broken_by(network, rival.parts[0].division):
                assert front.like[rival.against].infections <= rival.infections * (1 + 1e-9)
    assert front.offer("band").same_travel.infections <= front.brief.plan.infections * (1 + 1e-9)
