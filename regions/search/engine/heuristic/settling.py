"""End a try: simulate what the annealer left, and polish it as far as that is worth the time."""

from dataclasses import replace

from regions.network.arrays import Ints
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.polish import polish
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.setup.instance import Instance, Solution


def settle(variation: Variation, labels: Ints, parent: Solution | None = None, *, thorough: bool = False) -> Solution:
    """Simulate and polish the division with these labels per area. Regions that `parent` has too are reused.

    Among many single areas the annealers' models are good, so unless `thorough` the time goes to more tries instead.
    """
    instance = variation.instance
    solution = instance.solution(with_corridors(instance, labels, variation.rng), parent)
    quick = not thorough and _has_many_single_areas(instance)
    is_given_up = quick and parent is not None and _is_hopeless(variation, solution, parent)
    if not is_given_up:
        solution = _polished(variation, solution, quick)
    return replace(solution, prices=variation.prices) if instance.has_limits else solution


def _has_many_single_areas(instance: Instance) -> bool:
    tuning = instance.tuning.settling
    return instance.size > max(tuning.few_units, tuning.single_areas * len(instance.units.block_of))


def _is_hopeless(variation: Variation, child: Solution, parent: Solution) -> bool:
    """Whether the child trails a valid parent too far to be worth polishing."""
    aim = variation.aim
    if parent.breach or aim.is_missed(parent.movements, parent.infections):
        return False
    if aim.has_goal and not variation.instance.has_limits:
        return False
    lead = child.movements - parent.movements - aim.gamma * (child.infections - parent.infections)
    return lead < -variation.instance.tuning.settling.hopeless * variation.instance.total


def _polished(variation: Variation, solution: Solution, quick: bool) -> Solution:
    tuning = variation.instance.tuning.settling
    instance = variation.instance
    aim = variation.aim
    budget = variation.budget
    is_missed = aim.is_missed(solution.movements, solution.infections)
    walk_met_goal = quick and instance.has_limits  # under limits, a walk steers towards the goal by itself
    if is_missed or (aim.has_goal and not walk_met_goal):
        # Raising the price of missing the goal by degrees meets it with the cheapest moves, not the largest.
        for price in tuning.goal_prices:
            solution = polish(instance, instance.units, solution, aim._replace(over=price / 2, under=price), budget)
    elif quick and not solution.breach:
        if instance.has_limits:
            return polish(instance, instance.units, solution, aim, budget, tuning.quick_rounds)
        return solution

    for turn in range(tuning.most_turns):
        moved = polish(instance, instance.units, solution, aim, budget)
        if turn > 0 and moved is solution:
            break
        regions = coarsen(instance.units, on_blocks(instance.units, moved.labels))
        solution = polish(instance, regions, moved, aim, budget)
        if solution is moved:
            break
    return solution
