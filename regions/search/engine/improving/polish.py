"""Climb to a local optimum of the simulated objective.

Each round shortlists moves by the local model, simulates those in vector lanes, and makes the ones that help.
"""

from typing import NamedTuple

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import ONSET, RECOVERY, REWARD, Aim, Level
from regions.search.engine.kernels.changes.moves import BLOCK, TARGET, after_moves, judge
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.kernels.groups import anneal
from regions.search.engine.kernels.groups.anneal import NEW_REGION, NO_TARGET, observe
from regions.search.engine.kernels.groups.local_model import ALONE, OWN, Series, empty_series
from regions.search.engine.kernels.simulation.toggles import score_toggles
from regions.search.engine.kernels.simulation.whole_regions import INFECTIONS
from regions.search.engine.setup.instance import Instance, Solution

NOISE = 1e-9  # the share of the objective's two terms below which a gain may be rounding


class Proposals(NamedTuple):
    moves: Ints  # rows: a block and its target
    effects: Floats  # rows: the movements and the infections that the move adds
    doubt: Floats  # how far the move's gain may be off


def polish(
    instance: Instance, level: Level, solution: Solution, aim: Aim, budget: Budget, rounds: int = 50
) -> Solution:
    """Move blocks of `level`, of which `solution` must be a division, while that helps."""
    tuning = instance.tuning.polishing
    series = empty_series(instance.country, level) if len(level.population) > tuning.few_blocks else None
    for turn in range(rounds):
        if budget.spent and not solution.breach:
            break
        sweeps = settling_sweeps(instance) if turn == 0 else tuning.fewest_sweeps
        moves, effects = _shortlist(instance, level, series, solution, aim, sweeps)
        effects[:, INFECTIONS] = score_moves(instance, level, solution, moves)
        better = _improved(instance, level, solution, aim, moves, effects)
        if better is None:
            break
        solution = better
    return solution


def _shortlist(
    instance: Instance, level: Level, series: Series | None, solution: Solution, aim: Aim, sweeps: int
) -> tuple[Ints, Floats]:
    """The moves that may help, the best first, and their rough effects."""
    labels = on_blocks(level, solution.labels)
    if series is None:
        moves, effects, doubt = all_moves(level, labels)
    else:
        moves, effects, doubt = modelled_moves(instance, level, series, labels, aim, sweeps)
    gain, breach = judge(level, instance.rules, aim, labels, solution.totals, moves, effects)
    kept = _helping(gain, breach, -doubt)
    if series is not None:
        kept = kept[: max(instance.tuning.polishing.shortlist, len(labels))]
    return moves[kept], effects[kept]


def _improved(
    instance: Instance, level: Level, solution: Solution, aim: Aim, moves: Ints, effects: Floats
) -> Solution | None:
    """`solution` after those of the moves that help, if any do."""
    labels = on_blocks(level, solution.labels)
    gain, breach = judge(level, instance.rules, aim, labels, solution.totals, moves, effects)
    kept = _helping(gain, breach, NOISE * (instance.total + aim.gamma * solution.infections))
    batch = len(kept) if len(labels) > instance.tuning.polishing.few_blocks else min(len(kept), 1)
    # Moves interact, so a batch can fail where its first moves alone would not.
    while batch:
        moved = after_moves(level, instance.rules, aim, labels, solution.totals, moves[kept], effects[kept], batch)
        trial = instance.solution(moved[level.block_of], solution)
        if trial.rank(aim) > solution.rank(aim):
            return trial
        batch = (batch + 2) // 4
    return None


def _helping(gain: Floats, breach: Floats, least: Floats | float) -> Ints:
    """The moves that lessen the breach, and then those that leave it and gain more than `least`; the best first."""
    positions = np.flatnonzero((breach < 0) | ((breach == 0) & (gain > least)))
    return positions[np.lexsort((-gain[positions], breach[positions] == 0))]


def rough_moves(instance: Instance, solution: Solution, aim: Aim) -> tuple[Ints, Floats]:
    """The moves of single units with their effects, which come from the local model unless there are few units."""
    units = instance.units
    labels = on_blocks(units, solution.labels)
    if instance.size > instance.tuning.polishing.few_blocks:
        series = empty_series(instance.country, units)
        moves, effects, _ = modelled_moves(instance, units, series, labels, aim, settling_sweeps(instance))
    else:
        moves, effects, _ = all_moves(units, labels)
        effects[:, INFECTIONS] = score_moves(instance, units, solution, moves)
    return moves, effects


def settling_sweeps(instance: Instance) -> int:
    """The sweeps that empty series need. Each carries them about one generation of infections further."""
    tuning = instance.tuning.polishing
    rates = instance.country.rates
    generation = (1 / rates[:, ONSET] + 1 / rates[:, RECOVERY]).min()
    return min(tuning.most_sweeps, tuning.fewest_sweeps + round(instance.country.horizon / generation))


def all_moves(level: Level, labels: Ints) -> Proposals:
    """The moves of every block to every other region, or to a new one. Their infections are left at 0, and in doubt."""
    flows = level.flows
    regions = labels.max() + 1
    ties = np.zeros((len(labels), regions + 1))  # the last column, which is column NEW_REGION, stays empty
    np.add.at(ties, (graphs.rows_of(flows), labels[flows.neighbours]), flows.weights[:, REWARD])
    all_targets = np.arange(NEW_REGION, regions)
    blocks, columns = np.nonzero(all_targets != labels[:, None])
    targets = all_targets[columns]
    movements = ties[blocks, targets] - ties[blocks, labels[blocks]]
    moves = np.column_stack([blocks, targets]).astype(np.int32)
    return Proposals(moves, np.column_stack([movements, np.zeros(len(moves))]), np.full(len(moves), np.inf))


def modelled_moves(instance: Instance, level: Level, series: Series, labels: Ints, aim: Aim, sweeps: int) -> Proposals:
    """The moves that the local model scores, after so many sweeps in which its series settle."""
    table = observe(level, series, instance.rules, labels, sweeps, instance.tuning.groups)
    is_move = table[:, :, anneal.TARGET] != NO_TARGET
    is_move[:, OWN] = False
    blocks, lanes = np.nonzero(is_move)
    there = table[blocks, lanes]
    here = table[blocks, OWN]
    alone = table[blocks, ALONE, anneal.INFECTIONS]
    caused = np.abs(there[:, anneal.INFECTIONS] - alone) + np.abs(here[:, anneal.INFECTIONS] - alone)
    moves = np.column_stack([blocks, there[:, anneal.TARGET]]).astype(np.int32)
    effects = (there - here)[:, [anneal.MOVEMENTS, anneal.INFECTIONS]]
    return Proposals(moves, effects, instance.tuning.polishing.doubt * aim.gamma * caused)


def score_moves(instance: Instance, level: Level, solution: Solution, moves: Ints) -> Floats:
    """The infections that each move adds, simulated to float32 precision."""
    size = len(level.population)
    blocks = moves[:, BLOCK].astype(np.int64)
    sources = on_blocks(level, solution.labels)[blocks].astype(np.int64)
    targets = np.where(moves[:, TARGET] == NEW_REGION, solution.regions, moves[:, TARGET]).astype(np.int64)
    # A move toggles its block in two regions. Moves of one block share the first toggle, which is simulated once.
    keys = np.concatenate([sources * size + blocks, targets * size + blocks])
    toggles, toggle_of = np.unique(keys, return_inverse=True)
    regions, toggled = (part.astype(np.int32) for part in np.divmod(toggles, size))
    pointers, members = graphs.group(solution.labels, solution.regions + 1)
    changes = score_toggles(instance.country, level, pointers, members, regions, toggled)
    return changes[toggle_of].reshape(2, -1).sum(axis=0)
