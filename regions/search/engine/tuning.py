"""The numbers that tune the search, as one frozen value. They can change its quality and its time, never a figure.

Most were chosen on nl2018, and those that depend on a country's size on countries of up to 30,000 areas.
`prepare` gives each `Instance` the value in force, and a benchmark tries another with `using`.

A gain, a loss or a difference in worth is a share of all movements, and a temperature or heat a share of a block's
movements. `limited_` marks the value that holds under limits. docs/search.md has the other words.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from regions.search.engine.kernels.native.buffers import bundle


class Effort(NamedTuple):
    """How the number of tries falls in a large country.

    Work is counted in flows of the sketch, times days and draws.
    """

    full_work: float = 1e6  # a country with up to this much work gets all tries
    fall: float = 0.85  # beyond it, the tries fall with this power of the work
    fewest_share: float = 0.06  # the share of the tries that even the largest country gets
    thinned_flow_work: float = 0.1  # the work for a flow that the sketch leaves out
    unit_work: int = 40  # the work for a unit


class Solving(NamedTuple):
    """The searches that serve a goal or an end of the front. An effort is a share of that which was asked for."""

    end_effort: float = 0.25  # for the search for each end of the front
    narrowing_effort: float = 0.04  # for each search that closes in on a goal's γ
    goal_effort: float = 0.7  # for the last search, at the γ that they found
    narrowings: int = 6  # the most searches that close in on a goal's γ
    # Multiples of γ* at which any valid division is looked for after a search has found none.
    rescue_multiples: tuple[float, ...] = 1.0, 0.3, 3.0
    steering_rounds: int = 2  # of short walks that find a goal's γ under limits
    steering_walks: int = 4  # the walks in each of those rounds
    steering_length: float = 0.4  # the length of each, as a share of an ordinary walk's
    correction: tuple[float, float] = 0.1, 10  # the range of the factor by which one such round divides γ
    nearly_all: float = 0.99  # a goal of at least this share of all travel gets no steering walks
    stiffness: float = 10.0  # of a spring: 1% of all movements off its pin changes their worth by so many percent


class Population(NamedTuple):
    """The lines and generations of one search."""

    tries: int = 96  # the tries at effort 1, in a country of a few hundred areas
    limited_tries: int = 100  # the same under limits; fewer where the limits make a move slow to weigh
    founders: float = 0.22  # the share of the tries that begin a line
    shrinking: tuple[float, float] = 1.2, 0.8  # (a, b): generation g has founders / (1 + a·g^b) children
    many_tries: int = 24  # a search with so many tries is long, and may get further generations at its end
    last_lines: int = 4  # the fewest children in a generation of a long search; in a short one that is two
    donor_lines: int = 8  # donors come from at least this many of the best lines
    second_donor: float = 0.5  # the chance that a child blends with a second donor; at 1 the lines would grow alike
    agreeing_lines: int = 6  # the search ends once so many of the best lines agree
    agreed: float = 0.00005  # the largest difference in worth at which lines agree
    rugged: float = 0.004  # if the quartiles of the founders' worth lie further apart, a search gets more tries
    tries_per_polished: int = 50  # at the end, two lines are polished, and one more for each so many tries


class Fresh(NamedTuple):
    """How a division is made from nothing."""

    walked: float = 0.9  # without limits, the share of contiguous ones made by a walk; the rest anneal in groups
    heats: tuple[float, float] = 0.04, 0.25  # the range of a walk's first temperature
    limited_heats: tuple[float, float] = 0.04, 0.35
    visits: int = 850  # the length of that walk, in weighings of a move per unit
    limited_visits: int = 1700
    corridor_luck: float = 0.5  # the spread of the log of a unit's random toll on a path that joins `together` areas


class Breeding(NamedTuple):
    """How a parent gets its child."""

    walked: float = 0.6  # the share of the contiguous children that a walk anneals; the rest move in groups
    limited_walked: float = 0.9  # the same under limits; groups still help where an outbreak uses up the susceptible
    heats: tuple[float, float] = 0.04, 0.2  # the range of a walk's first temperature
    visits: int = 400  # the length of that walk, in weighings of a move per unit
    limited_visits: int = 700
    loose: float = 0.7  # the share of these walks that are loose
    shaken: float = 0.7  # among few units, the chance that a region is merged or split before annealing in groups
    gentle: float = 0.4  # the factor on the first temperature after such a shake


class Cooling(NamedTuple):
    """The schedule of the group annealer."""

    heat: float = 0.015  # the typical first temperature
    heat_spread: float = 0.5  # the standard deviation of its logarithm
    last_heat: float = 0.03  # the last temperature, as a share of the first
    sweeps: int = 8  # the cooling sweeps on each level of groups
    unit_sweeps: int = 24  # the cooling sweeps on the level of single units
    quench: int = 3  # the sweeps at zero temperature that end each level
    finer: float = 1.08  # a level is skipped unless it has this many times the blocks of the one before
    first_severities: tuple[float, ...] = 0.1, 0.3, 1  # one of these scales a breach's price at the start
    last_severities: tuple[float, ...] = 3, 3, 30  # and one of these at the end


class Walking(NamedTuple):
    """The schedule of a walk."""

    freezing: float = 0.012  # the temperature at which the hot stage ends, and the limits begin to harden
    frozen: float = 0.0005  # the temperature at which the cold stage, and the walk, ends
    hot_share: float = 0.8  # the hot stage's share of the walk's work
    cold_share: float = 0.2  # the cold stage's share
    least_cold_visits: int = 10  # further weighings for each unit in the cold stage
    broken: float = 0.05  # the share of the hot stage in which each limit is broken
    loose_broken: float = 0.3  # the same in a loose walk
    strictness: float = 1.2  # the factor on the prices of limits in each region, in a walk that is not loose


class Settling(NamedTuple):
    """How far the division of one try is polished."""

    few_units: int = 100  # with up to so many units, every try is polished to the end
    # Every try is also polished to the end if the units number at most this share of the areas.
    single_areas: float = 0.9
    hopeless: float = 0.001  # otherwise, a child that trails its parent by more than this is not polished
    quick_rounds: int = 3  # the rounds of polishing that the other children get under limits
    goal_prices: tuple[float, ...] = 0.05, 0.2, 1.0  # the rising prices of missing a goal by one movement
    most_turns: int = 20  # the most times that polishing moves units and then merges regions


class Polishing(NamedTuple):
    """The climb by simulated moves."""

    few_blocks: int = 24  # with up to so many blocks every move is simulated, and one is made in each round
    doubt: float = 0.03  # the share of a move's effect on infections by which the local model may be off
    shortlist: int = 64  # the moves that a round may simulate, or one per block if that is more
    fewest_sweeps: int = 3  # the sweeps in which the local model's series settle between two rounds
    most_sweeps: int = 20  # the most sweeps in which empty series settle; a longer horizon needs more


class Blending(NamedTuple):
    """Taking the good parts of another division."""

    rounds: int = 2  # of blending a child with its parent, and with each donor
    neighbour_rounds: int = 1  # of blending it into each neighbour on the front
    per_region: int = 45  # the most changes that are simulated in one region; smaller ones are left to annealing
    pairs: int = 120  # the most pairs of changes that a blend tries
    far: float = 0.6  # a harvest stops at this share of the way across a gap; beyond it the other end does better


class Tidying(NamedTuple):
    """Shortening the borders of an answer. docs/constraints.md promises the allowance."""

    allowance: float = 0.0002  # the most gain that tidying gives up
    km_price: float = 0.05  # the most gain that it pays per km, times the km of all borders between units
    rounds: int = 12  # the most times that it merges regions and then moves units


class Nearby(NamedTuple):
    """The search within `max_moves` of a given division."""

    tries: int = 48  # the tries at effort 1, in a country of a few hundred areas
    steered_rounds: int = 3  # for a goal on travel, γ is corrected after each of the first so many batches of tries
    correction: tuple[float, float] = 0.2, 5  # the range of the factor by which one correction divides γ
    heats: tuple[float, float] = 0.03, 0.9  # the range of a walk's first temperature
    visits: int = 400  # the length of a walk, in weighings of a move per unit
    leash_price: float = 0.3  # the first price of an area too many, as a share of an average area's movements
    shortlist: int = 60  # moves that are simulated in each round of climbing
    homeward_shortlist: int = 240  # the most further moves that are simulated, if they take no area from its home
    attempts: int = 12  # a climb ends once so many moves or pairs of moves have failed in one round
    doubt: float = 1e-4  # the largest expected loss at which a move or a pair is still tried


class Exempt(NamedTuple):
    """Ranking and improving the candidates once some travellers are exempt."""

    other_gammas: tuple[float, ...] = 0.5, 2.0  # further searches run at these multiples of the matching γ
    other_effort: float = 0.2  # the share of the effort for each of those
    starts: int = 3  # so many of the best candidates are improved by single moves
    tried_moves: int = 64  # the most promising moves that are simulated in each round of that
    most_rounds: int = 30  # the most such rounds, each of which makes one move


class Tracing(NamedTuple):
    """The stages of a front, and the searches beside it."""

    # The stages of front/tracer.py that run. Exploring always does.
    stages: frozenset[str] = frozenset({"sharpen", "polish", "harvest", "bridge", "borrow", "approach", "answer"})
    tries: int = 72  # the exploring tries at effort 1, in a country of a few hundred areas
    fewest_tries: int = 30  # the fewest at effort 1, in a country of up to `large` units
    large: int = 4000  # with more units than this, `fewest_tries` falls slowly
    full_length_units: int = 1000  # with more units than this, each try anneals for a shorter time per unit
    shortest: float = 0.35  # the least share of the usual length to which that falls
    most_answers: int = 10  # the most goals that get a polished answer
    answer_areas: int = 33_000  # in a large country, only this number divided by its units get one
    early: float = 0.22  # the share of the tries that make the rough front
    tries_per_sharpening: int = 16  # for each so many tries, one more is held at a goal
    tries_per_bridge: int = 12  # for each so many tries, one wide gap is bridged and at least one goal is answered
    harvested_gap: float = 0.015  # a gap longer than this, on a plot whose axes run from 0 to 1, is harvested
    harvest_step: float = 0.007  # the distance on that plot between the divisions of a harvest
    fine_steps: int = 5  # the steps in which the gap round a goal is harvested
    widest: float = 0.025  # a gap of over this share of all travel is wide, and gets tries of its own
    dent: float = 0.005  # a point more than this share of all travel inside the hull is too poor to start from
    lenders: tuple[int, ...] = 4, 16  # how many points away a wide gap borrows from, besides the ends
    like_effort: float = 0.14  # the effort for one like-for-like answer, as a share of `optimise`'s
    all_likes_effort: float = 0.28  # the most for all of them together
    units_effort: float = 0.1  # the effort for a rival made of whole units, as a share of the front's
    cost_tries: int = 4  # the tries of the search without constraints, which tells what they cost
    limited_cost_tries: int = 8


class Exploring(NamedTuple):
    """Where along the front the tries go. A focus is a value of γ that users name."""

    weights: tuple[float, ...] = 3.0, 3.0, 0.6, 1.0  # each focus's claim to tries, in the order of `explorer.FOCI`
    focused: float = 0.62  # the share of the tries that the foci get
    first_fresh: int = 3  # the first so many tries of a focus start from nothing
    later_fresh: int = 3  # after those, one in so many does
    least_claim: float = 0.02  # a focus gets no more tries once its claim is below this, divided by the front's tries
    least_scatter: float = 0.0002  # a claim grows with how far children end below the best: by at least this loss
    most_scatter: float = 0.002  # and by at most this one
    reach: float = 0.07  # the distance along the curve to the neighbours that a child is blended into
    hollow: float = 0.04  # an edge of the hull that spans this share of all travel is searched with a spring
    short: float = 0.5  # the length of annealing away from the foci, as a share of that at a focus


class Setup(NamedTuple):
    """From a problem to the arrays and quick models of the search."""

    partners: int = 3  # without contiguity, a unit counts as touching those of its so many strongest ties
    middling: float = 0.6  # the model without time is fitted to a division that blocks at most this share of contacts
    term_work: float = 0.5  # the work of adding up one term of a limit, against that of one flow
    neck: float = 0.3  # a neck too many is a breach of this share of an average unit's people
    dense: int = 56  # a graph with more links per node than this, on average, is thinned for the sketch
    strong: float = 0.008  # a link with this share of either end's weight is sure to stay in the sketch
    thinning_rounds: int = 8  # of scaling the weak links until each node has its total again
    thinning_step: tuple[float, float] = 0.8, 1.25  # the range of a node's factor in one round
    path_factors: tuple[float, float] = 0.7, 1.5  # the range of the factor on all paths in the model without time
    stable: float = 0.8  # that model's highest rate, as a share of the rate at which the sum over all paths diverges
    fitting_rounds: int = 12  # of fitting the factor and the rate in turn


@bundle
class Chains(NamedTuple):
    """The moves and prices of a walk. A chance or a size of 0 switches that kind of move off."""

    alone: float = 0.15  # the chance that a unit tries a new region, if the neighbour that it looks at is in its own
    patient: float = 0.35  # the chance that a chain may go on after a loss
    further_loss: float = 2.0  # the largest such loss, in the first unit's scale of temperature
    onward: float = 0.9  # the chance that such a chain takes another step
    # The chance of a detour round a unit that would gain by leaving, but holds its region together.
    detour: float = 0.25
    # Moving many units costs time, so it is always tried up to these sizes, and ever more rarely beyond.
    piece_size: float = 20.0  # units that a move cuts off
    merger_size: float = 2.5  # units of a region that joins another
    longest: int = 100  # the most steps in a chain
    unsettled: float = 1.1  # the factor on the neighbours' response to a chain, for the part that two passes miss
    step_work: float = 1.5  # the work of making a step, and perhaps undoing it
    search_work: float = 0.3  # the work per unit that a search for a piece finds
    idle_price: float = 0.1  # the share of the leash's price that every area away from home pays
    pace: float = 0.06  # the largest share by which a price changes in a sweep
    hardest_severity: int = 30  # what hardening adds to the factor on the prices of limits in each region
    hardest_wall: int = 10  # the strength that the walls of the limits on the whole division reach by hardening
    settling: int = 5  # sweeps that only renew the model before the first stage; later stages get one
    drift: float = 0.03  # in the last stage the model is renewed once this share of the units has moved
    sweep_work: float = 0.1  # the work of visiting a unit in a sweep
    renewal_work: float = 0.5  # the work of renewing a unit's figures
    merger_rarity: int = 5  # a chain begins with a merger of n units at the chance merger_size / (n·(n + this))
    least_price: float = 0.05  # the lowest price of a limit as a stage begins, as a multiple of the usual price
    most_price: float = 30.0  # the highest
    looks: int = 4  # neighbours that a chain looks at for its next step
    detour_starts: int = 40  # a path may begin at this many units of the piece, the nearest to the cut
    detour_reach: int = 150  # units that a search looks at; the paths that pay are often long
    detour_toll: float = 0.002  # the least that a unit costs, as a share of what the path may cost


@bundle
class Groups(NamedTuple):
    """The moves of the group annealer."""

    candidates: int = 7  # without contiguity, the most regions that a block is scored in, with its own and a new one
    hesitation: float = 0.3  # the share of moves put off, so that fewer blocks act on the same stale series
    hopeless_loss: int = 12  # a move is never drawn if it trails the best by over so many times the temperature
    resting_loss: int = 8  # a block skips some sweeps if its best move loses over so many times the temperature
    resting_share: float = 0.05  # plus this share of the block's movements in its region
    longest_rest: int = 7  # it then skips a random number of sweeps, fewer than this
    large: int = 12  # in a region of at least so many blocks, the series are corrected for recent arrivals
    lag: float = 0.7  # the share of those arrivals' infections that the series are taken to miss
    most_lag: float = 0.1  # the largest such correction, as a share of the infections that a block's travel causes
    forgetting: float = 0.5  # the share of an arrival that still counts as recent a sweep later
    pace: float = 0.2  # the largest share by which a price changes in a sweep


class Tuning(NamedTuple):
    """All the numbers that tune the search, by the part that reads them."""

    effort: Effort = Effort()
    solver: Solving = Solving()
    population: Population = Population()
    fresh: Fresh = Fresh()
    breeding: Breeding = Breeding()
    cooling: Cooling = Cooling()
    walking: Walking = Walking()
    settling: Settling = Settling()
    polishing: Polishing = Polishing()
    blending: Blending = Blending()
    tidying: Tidying = Tidying()
    nearby: Nearby = Nearby()
    exempt: Exempt = Exempt()
    front: Tracing = Tracing()
    exploring: Exploring = Exploring()
    setup: Setup = Setup()
    chains: Chains = Chains()
    groups: Groups = Groups()


_USUAL = Tuning()
_in_force = ContextVar("tuning", default=_USUAL)


def in_force() -> Tuning:
    return _in_force.get()


@contextmanager
def using(tuning: Tuning) -> Iterator[None]:
    """Give this `tuning` to the searches that are prepared within the block."""
    token = _in_force.set(tuning)
    try:
        yield
    finally:
        _in_force.reset(token)
