"""GerryChain's short bursts on our objective, with ten times our time.

ReCom keeps the number of regions, so it is given that of our answer. It starts from a random spanning tree cut into as
many parts: at random, or into even populations under limits. It may cut any edge, and pays for people beyond a limit.
So that slow scoring does not hold it back, this reaches below the public API for the compiled simulation of the regions
that change.
"""

import time
from functools import partial

import networkx as nx
import numpy as np
from gerrychain import Graph, Partition
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import recom

import regions
from experiments.shared.common import chosen, dutch, limited_rows, row_options, timed, warm_up
from experiments.shared.table import header, row
from regions.search.engine.setup.prepare import prepare

BURST = 5


def random_tree(land, rng):
    nx.set_edge_attributes(land, {edge: rng.random() for edge in land.edges}, "lot")
    return nx.minimum_spanning_tree(land, "lot")


def random_start(land, count, rng):
    tree = random_tree(land, rng)
    tree.remove_edges_from(rng.permutation(list(tree.edges))[: count - 1].tolist())
    return list(nx.connected_components(tree))


def even_start(land, count, rng):
    """Halve the most populous part, again and again. GerryChain's own way fails where one city exceeds a share."""
    people, parts = nx.get_node_attributes(land, "people"), [set(land)]

    def total(part):
        return sum(people[area] for area in part)

    while len(parts) < count:
        parts.remove(part := max((part for part in parts if len(part) > 1), key=total))
        trees = [nx.bfs_tree(random_tree(land.subgraph(part), rng), min(part)) for _ in range(10)]
        sides, half = [{area} | nx.descendants(tree, area) for tree in trees for area in tree], total(part) / 2
        side = min((side for side in sides if side != part), key=lambda side: abs(total(side) - half))
        parts += [side, part - side]
    return parts


def short_bursts(problem, gamma, constraints, count, seconds, seed):
    """The best gain that meets the limits, and the number of steps."""
    instance, network, closed = prepare([problem], constraints), problem.network, problem.closed.objective(gamma)
    land, people = nx.from_scipy_sparse_array(network.adjacency.matrix), network.population.sum()
    nx.set_node_attributes(land, dict(enumerate(network.population.tolist())), "people")
    cut = even_start if instance.has_limits else random_start
    parts = cut(land, count, np.random.default_rng(seed))
    start = Partition(Graph.from_networkx(land), {area: label for label, part in enumerate(parts) for area in part})
    last, best = None, -np.inf

    def score(partition):
        nonlocal last, best
        last = instance.solution(np.array([partition.assignment[area] for area in range(len(network))]), last)
        gain = (last.movements - gamma * last.infections - closed) / instance.total
        best = best if last.breach else max(best, gain)
        return gain - 10 * last.breach / people

    proposal = partial(recom, pop_col="people", pop_target=people / 2, epsilon=1)
    bursts = SingleMetricOptimizer(proposal, [], start, score, rng=seed).short_bursts(BURST, 10**9)
    deadline = time.perf_counter() + seconds
    steps = next(step for step, _ in enumerate(bursts) if time.perf_counter() > deadline)
    return best, steps


options = row_options(__doc__, seeds=1).parse_args()
warm_up(dutch("even"))
header("start, γ and limits", "reference", "ours", "seconds", "short bursts", "steps")
for name, state, gamma, limits, known in chosen(limited_rows(), options):
    problem, constraints = dutch(state), regions.Constraints(**limits)
    for seed in range(options.seeds):
        ours, seconds = timed(regions.optimise, problem, gamma, constraints=constraints, seed=seed)
        gain, steps = short_bursts(problem, ours.gamma, constraints, ours.regions, 10 * seconds, seed)
        theirs = f"{gain:.4f}" if np.isfinite(gain) else "none valid"
        row(name, f"{known:.4f}", f"{ours.gain:.4f}", f"{seconds:.1f}", theirs, f"{steps:,}")
