"""Climb to a local optimum of the simulated objective: shortlist moves by estimate, score them in lanes, apply them."""

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim, Level
from regions.search.engine.kernels.changes.moves import judge
from regions.search.engine.kernels.groups import local_model as estimates
from regions.search.engine.kernels.groups.anneal import observe
from regions.search.engine.kernels.simulation.toggles import score_toggles
from regions.search.engine.setup.instance import Instance, Solution, on_blocks

FEW_BLOCKS = 24  # up to here every move is scored
DOUBT = 0.03  # the share of its effect on infections by which an estimate may be off and still be shortlisted


def polish(
    instance: Instance, level: Level, solution: Solution, aim: Aim, budget: Budget, rounds: int = 50
) -> Solution:
    """Move blocks of `level`, of which `solution` must be a division, while that helps."""
    series = estimates.empty_series(instance.country, level) if len(level.population) > FEW_BLOCKS else None
    settle = settling_sweeps(instance)
    for turn in range(rounds):
        if budget.spent and not solution.breach:
            break
        labels = on_blocks(level, solution.labels)
        totals = np.array([solution.movements, solution.infections])
        if series is None:
            moves, rewards = _all_moves(level, labels)
            effects, doubt = np.column_stack([rewards, np.zeros(len(moves))]), None
        else:
            moves, effects, doubt = _estimates(instance, level, series, labels, aim, settle if turn == 0 else 3)
        gain, breach = judge(level, instance.rules, aim, labels, totals, moves, effects, 0).T
        hopeful = breach <= 0 if doubt is None else (breach < 0) | ((breach == 0) & (gain > -doubt))
        keep = _best_first(hopeful, gain, breach)
        if doubt is not None:
            keep = keep[: max(64, len(labels))]
        moves, effects = moves[keep], effects[keep]
        effects[:, 1] = score_moves(instance, level, solution, moves)

        gain, breach = judge(level, instance.rules, aim, labels, totals, moves, effects, 0).T
        noise = 1e-9 * (instance.total + aim.gamma * solution.infections)
        keep = _best_first((breach < 0) | ((breach == 0) & (gain > noise)), gain, breach)
        # Moves interact, so a batch can fail where its first moves alone would not.
        batch = len(keep) if series is not None else min(len(keep), 1)
        while batch:
            moved = labels.copy()
            judge(level, instance.rules, aim, moved, totals, moves[keep], effects[keep], batch)
            trial = instance.solution(moved[level.block_of], solution)
            if trial.rank(aim) > solution.rank(aim):
                solution = trial
                break
            batch = (batch + 2) // 4
        if not batch:
            break
    return solution


def rough_moves(instance: Instance, solution: Solution, aim: Aim) -> tuple[Ints, Floats]:
    """The moves of single units with their effects, which are estimates unless there are few units."""
    units, labels = instance.units, on_blocks(instance.units, solution.labels)
    if instance.size > FEW_BLOCKS:
        series = estimates.empty_series(instance.country, units)
        return _estimates(instance, units, series, labels, aim, settling_sweeps(instance))[:2]
    moves, rewards = _all_moves(units, labels)
    return moves, np.column_stack([rewards, score_moves(instance, units, solution, moves)])


def settling_sweeps(instance: Instance) -> int:
    """Each sweep carries the series about one generation of infections further."""
    rates = instance.country.rates
    return min(20, 3 + round(instance.country.horizon / (1 / rates[:, 2] + 1 / rates[:, 3]).min()))


def _best_first(chosen: np.ndarray, gain: Floats, breach: Floats) -> Ints:
    positions = np.flatnonzero(chosen)
    return positions[np.lexsort((-gain[positions], breach[positions] == 0))]


def _all_moves(level: Level, labels: Ints) -> tuple[Ints, Floats]:
    size, count, flows = len(labels), labels.max() + 1, level.flows
    ties = np.zeros((size, count + 1))  # the last column, −1, is being alone
    np.add.at(
        ties, (np.repeat(np.arange(size), np.diff(flows.pointers)), labels[flows.neighbours]), flows.weights[:, 1]
    )
    blocks, targets = np.nonzero(np.arange(-1, count) != labels[:, None])
    targets = targets - 1
    return np.column_stack([blocks, targets]).astype(np.int32), ties[blocks, targets] - ties[blocks, labels[blocks]]


def _estimates(
    instance: Instance, level: Level, series: estimates.Series, labels: Ints, aim: Aim, sweeps: int
) -> tuple[Ints, Floats, Floats]:
    table = observe(level, series, instance.rules, labels, sweeps)
    blocks, lanes = np.nonzero(table[:, 1:, 0] > -2)
    there, here = table[blocks, lanes + 1], table[blocks, estimates.OWN]
    alone = table[blocks, estimates.ALONE, 2]
    doubt = DOUBT * aim.gamma * (np.abs(there[:, 2] - alone) + np.abs(here[:, 2] - alone))
    return np.column_stack([blocks, there[:, 0]]).astype(np.int32), there[:, 1:] - here[:, 1:], doubt


def score_moves(instance: Instance, level: Level, solution: Solution, moves: Ints) -> Floats:
    """The change in infections of each move (block, target region or −1 for alone), to float32 precision."""
    size, count = len(level.population), len(solution.values)
    blocks = moves[:, 0].astype(np.int64)
    targets = np.where(moves[:, 1] < 0, count, moves[:, 1]).astype(np.int64)
    sources = on_blocks(level, solution.labels)[blocks].astype(np.int64)
    toggles, back = np.unique(np.concatenate([sources * size + blocks, targets * size + blocks]), return_inverse=True)
    regions, toggled = (part.astype(np.int32) for part in np.divmod(toggles, size))
    changes = score_toggles(instance.country, level, *graphs.group(solution.labels, count + 1), regions, toggled)
    return changes[back].reshape(2, -1).sum(axis=0)
