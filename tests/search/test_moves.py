import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regions import Constraints, Division, Outbreak, Problem, RegionsError, RegionsWarning, optimise
from regions.network.moved import moved_areas, named_after
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds


@given(seeds)
def test_the_fewest_moves_are_counted_and_lead_to_the_division(seed):
    rng, ids = np.random.default_rng(seed), "abcdefg"
    before, after = (Division.from_labels(ids, rng.integers(4, size=7)) for _ in range(2))
    moves, named = moved_areas(before, after), named_after(before, after)
    assert len(moves) == plain.moves(before.labels, after.labels)
    assert named == after
    changed = {area: name for area, name in named.to_dict().items() if name != before.to_dict()[area]}
    assert {move.area: move.target for move in moves} == {
        a: n if n in before.names else None for a, n in changed.items()
    }


@settings(max_examples=12)
@given(seeds, st.integers(0, 3), st.booleans(), st.booleans())
def test_the_best_few_moves_match_brute_force(seed, most, contiguous, for_gamma):
    problem, constraints = plain.random_problem(seed), Constraints(contiguous, max_regions=3 if seed % 2 else None)
    band, gamma = problem.evaluate("band"), 1.5 * problem.gamma_star
    near = [labels for labels in plain.partitions(6) if plain.moves(band.division.labels, labels) <= most]
    every = np.array(
        [plain.figures(problem, np.array(x)) for x in near if plain.meets(problem.network, constraints, x)]
    )
    options = {"previous": band.division, "max_moves": most, "constraints": constraints, "effort": 0.2}
    result = optimise(problem, gamma if for_gamma else None, **options)
    assert tuple(result.division.labels) in near
    assert not result.proven
    if for_gamma:
        assert result.objective == pytest.approx((every @ [1, -gamma]).max())
    else:
        assert result.infections == pytest.approx(every[every[:, 0] >= band.movements, 1].min())


def test_a_region_in_pieces_may_stay_so_and_what_is_out_of_reach_is_refused():
    problem = Problem(grid(3, 4), Outbreak.concentrated("a05"))
    ends = Division.from_labels(problem.network.ids, np.arange(12) // 4 % 2)
    with pytest.warns(RegionsWarning, match="several pieces"):
        assert optimise(problem, "1x", previous=ends, max_moves=0, effort=0.01).division == ends
    options = {"previous": problem.network.division("band"), "max_moves": 1, "effort": 0.01}
    with pytest.raises(RegionsError, match=r"within 1 move .* at most 2 regions"):
        optimise(problem, "1x", constraints=Constraints(max_regions=2), **options)
    with pytest.raises(RegionsError, match=r"within 1 move .* the nearest keeps"):
        optimise(problem, keep_travel=1, **options)
    with pytest.raises(RegionsError, match="counts from a division"):
        optimise(problem, "1x", max_moves=1)


@pytest.mark.parametrize("seed", [8, 42, 60, 65, 448])
def test_the_best_single_move_is_found_where_the_walks_miss_it(seed):
    problem, constraints = plain.random_problem(seed), Constraints(True, max_regions=3 if seed % 2 else None)
    band, gamma = problem.network.division("band"), 1.5 * problem.gamma_star
    near = [np.array(labels) for labels in plain.partitions(6) if plain.moves(band.labels, labels) <= 1]
    best = max(plain.figures(problem, x) @ [1, -gamma] for x in near if plain.meets(problem.network, constraints, x))
    result = optimise(problem, gamma, previous=band, max_moves=1, constraints=constraints, effort=0.2)
    assert result.objective == pytest.approx(best)
