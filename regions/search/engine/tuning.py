"""The numbers that tune the search, as one frozen value. They can change its quality and its time, never a figure.

Most were chosen on nl2018, and those that depend on a country's size on countries of up to 30,000 areas.
`prepare` gives each `Instance` the value in force, and a benchmark tries another with `using`.

A loss or a difference is a share of all movements, and a temperature or heat a share of a block's movements. A pair is
a range. `limited_` marks the value that holds under limits. docs/search.md has the other words.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from regions.search.engine.kernels.native.buffers import bundle


class Effort(NamedTuple):
    """How the tries fall in a large country. Work is counted in flows of the sketch, times days and draws."""

    full_work: float = 1e6  # a country up to this size gets all tries
    fall: float = 0.85  # beyond it, the tries fall with this power of the work
    fewest_share: float = 0.06  # the share of them that even the largest country gets
    thinned_flow_work: float = 0.1  # the work for a flow that the sketch leaves out
    unit_work: int = 40  # the work for a unit


class Solving(NamedTuple):
    """The searches that serve a goal or an end of the front. An effort is a share of the whole."""

    end_effort: float = 0.25  # for each end of the front
    narrowing_effort: float = 0.04  # for each search that closes in on a goal's γ
    goal_effort: float = 0.7  # for the search at that γ
    narrowings: int = 6  # the most such searches
    # Multiples of γ* at which any valid division is looked for after a search has found none.
    rescue_multiples: tuple[float, ...] = 1.0, 0.3, 3.0
    steering_rounds: int = 2  # of short walks that find a goal's γ under limits
    steering_walks: int = 4  # in each round
    steering_length: float = 0.4  # of each, as a share of an ordinary walk
    correction: tuple[float, float] = 0.1, 10  # the range by which one round may change γ
    nearly_all: float = 0.99  # a goal of this share of all travel leaves those walks nothing to steer
    stiffness: float = 10.0  # missing a goal by 1% of the movements changes their worth by this many percent


class Population(NamedTuple):
    """The lines and generations of one search."""

    tries: int = 96  # at effort 1, in a country of a few hundred areas
    limited_tries: int = 100  # the same under limits, less some for limits that make each move dear
    founders: float = 0.22  # the share of the tries that begin a line
    shrinking: tuple[float, float] = 1.2, 0.8  # generation g has 1 / (1 + a·g^b) children for each line
    many_tries: int = 24  # from here on, generations have at least `last_lines` children, and otherwise two
    last_lines: int = 4
    mates: int = 8  # mates come from at least this many of the best lines
    second_donor: float = 0.5  # the chance that a child blends with its mate too; at 1 the lines would grow alike
    agreeing_lines: int = 6  # the search ends once so many lie within `agreed` of each other
    agreed: float = 0.00005
    rugged: float = 0.004  # where the quartiles of the first divisions lie this far apart, luck decides much
    tries_per_polished: int = 50  # at the end, two lines are polished, and one more for each so many tries
    misled: float = 1e-4  # if that gains this much, the annealers' models have ranked the children wrongly


class Fresh(NamedTuple):
    """A division from nothing."""

    walked: float = 0.9  # without limits, the share of contiguous divisions that a walk makes
    heats: tuple[float, float] = 0.04, 0.25  # the range of a walk's first temperature
    limited_heats: tuple[float, float] = 0.04, 0.35
    visits: int = 850  # weighings of a move, per unit
    limited_visits: int = 1700
    corridor_luck: float = 0.5  # the spread of the logarithm of a unit's toll, so that tries take different paths


class Breeding(NamedTuple):
    """How a parent gets its child."""

    rebuilt: float = 0.35  # the share of contiguous children that are rebuilt patch by patch
    limited_rebuilt: float = 0.45  # the same under limits
    walked: float = 0.6  # the share of the other contiguous children that a walk anneals; the rest move in groups
    limited_walked: float = 0.9  # groups matter where an outbreak uses up the susceptible
    heats: tuple[float, float] = 0.04, 0.2  # the range of a walk's first temperature
    visits: int = 400  # weighings of a move, per unit
    limited_visits: int = 700
    loose: float = 0.7  # the share of these walks that are loose
    shaken: float = 0.7  # among few units, the share of the group annealer's children with one region shaken first
    gentle: float = 0.4  # the factor on their temperature


class Patches(NamedTuple):
    """Rebuilding a division patch by patch."""

    work: int = 150  # weighings of a move for one child, per unit of the country
    limited_work: int = 450
    round_work: int = 10  # what simulating and blending after each walk count as, per unit of the country
    visits: tuple[float, float] = 50, 300  # the range of weighings per unit of a patch
    heats: tuple[float, float] = 0.02, 0.18  # the range of the first temperature
    sizes: tuple[float, float] = 10, 90  # the range of a patch's units
    space: int = 300  # units of the country for each patch that is rebuilt at one time
    second_patch: float = 0.25  # the chance of one more, so that a region can end here and begin there
    disputed: float = 0.5  # the chance that a patch lies where the mate differs
    core: int = 3  # a patch's core is its centre, with up to one in this many of its units
    # How often each of `patches.DISTURBANCES` happens to a patch before it is annealed.
    disturbances: tuple[float, ...] = 0.4, 0.3, 0.2, 0.1
    tolerance: float = 0.0005  # the largest loss from which rebuilding may go on


class Cooling(NamedTuple):
    """The schedule of the group annealer."""

    heat: float = 0.015  # the typical first temperature
    heat_spread: float = 0.5  # the standard deviation of its logarithm
    last_heat: float = 0.03  # as a share of the first
    sweeps: int = 8  # per level of groups
    unit_sweeps: int = 24  # for single units
    quench: int = 3  # further sweeps, at zero temperature
    finer: float = 1.08  # a level is skipped unless it has this many times the blocks of the one before
    first_severities: tuple[float, ...] = 0.1, 0.3, 1  # one of these scales a breach's price at the start
    last_severities: tuple[float, ...] = 3, 3, 30  # and one of these at the end


class Walking(NamedTuple):
    """The schedule of a walk."""

    freezing: float = 0.012  # the temperature at which the limits begin to harden
    frozen: float = 0.0005  # and that at which the walk ends
    hot_share: float = 0.8  # of the work, before that begins
    cold_share: float = 0.2
    least_cold_visits: int = 10  # further weighings for each unit in the cold stage
    broken: float = 0.05  # the share of the hot stage in which each limit is broken
    loose_broken: float = 0.3  # the same in a loose walk
    strictness: float = 1.2  # the factor on the prices of limits in each region, in a walk that is not loose


class Settling(NamedTuple):
    """How far the division of one try is polished."""

    few_units: int = 100  # up to here, every try is polished to the end
    single_areas: float = 0.9  # so it is, too, where there are fewer units than this share of the areas
    hopeless: float = 0.001  # a child that trails its parent by this much is not polished
    quick_rounds: int = 3  # of polishing, for any other try under limits
    goal_prices: tuple[float, ...] = 0.05, 0.2, 1.0  # of missing the goal by one movement, in turn
    most_turns: int = 20  # of moving units and merging regions


class Polishing(NamedTuple):
    """The climb by simulated moves."""

    few_blocks: int = 24  # up to here every move is simulated, and one is made in each round
    doubt: float = 0.03  # the share of a move's effect on infections by which the local model may be off
    shortlist: int = 64  # the moves that a round may simulate, or one per block if that is more
    fewest_sweeps: int = 3  # in which the series settle after a round
    most_sweeps: int = 20


class Blending(NamedTuple):
    """Taking the good parts of another division."""

    rounds: int = 2  # of blending a child with its parent, and with each donor
    neighbour_rounds: int = 1  # of blending it into each neighbour on the front
    per_region: int = 45  # changes that are simulated in one region; smaller ones are left to annealing
    pairs: int = 120  # the most pairs of changes that a blend tries
    far: float = 0.6  # a harvest stops at this share of the way; beyond it the other end does better


class Tidying(NamedTuple):
    """Shortening the borders of an answer. docs/constraints.md promises the allowance."""

    allowance: float = 0.0002  # the most gain that tidying gives up
    km_price: float = 0.05  # the most that it would pay, at one rate per km, for all borders between units
    rounds: int = 12


class Nearby(NamedTuple):
    """The search within `max_moves` of a given division."""

    tries: int = 48  # at effort 1, in a country of a few hundred areas
    steered_rounds: int = 3  # batches after which γ is corrected towards a goal
    correction: tuple[float, float] = 0.2, 5  # the range of one such correction
    heats: tuple[float, float] = 0.03, 0.9  # the range of a walk's first temperature
    visits: int = 400  # weighings of a move, per unit
    leash_price: float = 0.3  # the first price of an area too many, as a share of an average area's movements
    shortlist: int = 60  # moves that are simulated in each round of climbing
    homeward_shortlist: int = 240  # further ones that take no area from its home
    attempts: int = 12  # moves or pairs that are tried before a climb ends
    doubt: float = 1e-4  # the gain by which a pair may seem to lose and still be tried


class Exempt(NamedTuple):
    """Ranking and improving the candidates once some travellers are exempt."""

    other_gammas: tuple[float, ...] = 0.5, 2.0  # multiples of the matching γ, for further candidates
    other_effort: float = 0.2  # for each of those
    starts: int = 3  # the best candidates, from each of which single moves are tried
    tried_moves: int = 64  # the most promising ones, in each round
    most_rounds: int = 30


class Tracing(NamedTuple):
    """The stages of a front, and the searches beside it."""

    stages: frozenset[str] = frozenset({"sharpen", "polish", "harvest", "bridge", "borrow", "approach", "answer"})
    tries: int = 72  # at effort 1 in a country of a few hundred areas
    fewest_tries: int = 30  # in one of up to `large` areas; beyond that they fall slowly
    large: int = 4000
    full_length_units: int = 1000  # with more units than this, each try anneals for a shorter time per unit
    shortest: float = 0.35  # the least share of the usual length
    most_answers: int = 10  # goals that get a polished answer
    answer_areas: int = 33_000  # goals times areas, beyond which fewer get one
    early: float = 0.22  # the share of the tries that make the rough front
    tries_per_sharpening: int = 16  # for each so many tries, one more is held at a goal
    tries_per_bridge: int = 12  # and one more gap is bridged
    harvested_gap: float = 0.015  # a gap of this length on the plot is harvested
    harvest_step: float = 0.007
    fine_steps: int = 5  # of the harvest round a goal
    widest: float = 0.025  # a gap of this share of all travel gets tries of its own
    dent: float = 0.005  # points this share of all travel inside the hull are too poor to start from
    lenders: tuple[int, ...] = 4, 16  # how many points away a wide gap borrows from, besides the ends
    like_effort: float = 0.14  # as a share of `optimise`'s, for one like-for-like answer
    all_likes_effort: float = 0.28  # for all of them together
    units_effort: float = 0.1  # as a share of the front's, for a rival made of whole units
    cost_tries: int = 4  # of the search without constraints
    limited_cost_tries: int = 8


class Exploring(NamedTuple):
    """Where along the front the tries go. A focus is a value of γ that users name."""

    weights: tuple[float, ...] = 3.0, 3.0, 0.6, 1.0  # of the foci, in the order of `explorer.FOCI`
    focused: float = 0.62  # the share of the tries that the foci get
    first_fresh: int = 3  # so many of a focus's tries start from nothing
    later_fresh: int = 3  # and after that, one in so many
    least_claim: float = 0.02  # over the number of tries: a focus with less claim gets no more of them
    better: float = 1e-5  # the least gain that counts as progress
    stale: int = 3  # after so many tries in vain, half of a focus's children are rebuilt patch by patch
    least_scatter: float = 0.0002  # the range within which a try's distance from the best counts, as gain
    most_scatter: float = 0.002
    reach: float = 0.07  # how far along the curve a try's differences are offered
    mates: int = 4  # a mate is one of this many earlier children, the nearest in travel
    hollow: float = 0.04  # an edge of the hull that spans this share of all travel is searched with a spring
    short: float = 0.5  # the length of annealing away from the foci


class Setup(NamedTuple):
    """From a problem to the arrays and quick models of the search."""

    partners: int = 3  # without contiguity, this many of a unit's ties count as touching
    middling: float = 0.6  # the model without time is fitted to a division that blocks at most this share
    term_work: float = 0.5  # the work of adding up one term of a limit, against that of one flow
    neck: float = 0.3  # a neck too many is a breach of this share of an average unit's people
    dense: int = 56  # links per node, on average, from which thinning pays
    strong: float = 0.008  # the share of either end's weight from which a link is sure to stay
    thinning_rounds: int = 8  # of scaling the weak links until each node has its total again
    thinning_step: tuple[float, float] = 0.8, 1.25  # the range of a node's factor in one round
    path_factors: tuple[float, float] = 0.7, 1.5  # the range of that model's fitted factor on all paths
    stable: float = 0.8  # its highest rate, as a share of that at which the sum over all paths has no limit
    fitting_rounds: int = 12  # of fitting the factor and the rate in turn


@bundle
class Chains(NamedTuple):
    """The moves and prices of a walk. A chance or a size of 0 switches that kind of move off."""

    alone: float = 0.15  # that a unit tries being alone, if the neighbour that it looks at is in its own region
    patient: float = 0.35  # that a chain may go on after a loss
    further_loss: float = 2.0  # the largest such loss, in the first unit's scale of temperature
    onward: float = 0.9  # that such a chain takes another step
    detour: float = 0.25  # that a unit which would gain by leaving, but holds its region together, is bypassed
    # Moving many units costs time, so it is always tried up to these sizes, and ever more rarely beyond.
    piece_size: float = 20.0  # units that a move cuts off
    merger_size: float = 2.5  # units of a region that joins another
    longest: int = 100  # steps in a chain
    unsettled: float = 1.1  # makes up for the neighbours' response that two passes leave out
    step_work: float = 1.5  # the work of making a step, and perhaps undoing it
    search_work: float = 0.3  # the work per unit that a search for a piece finds
    idle_price: float = 0.1  # the share of the leash's price that every area away from home pays
    pace: float = 0.06  # the most that a price changes in a sweep
    hardest_severity: int = 30  # what hardening adds to the factor on the prices of limits in each region
    hardest_wall: int = 10  # the strength that the walls of the other limits reach
    settling: int = 5  # sweeps that only renew the model before the first stage; later stages get one
    drift: float = 0.03  # in the last stage the model is renewed once this share of the units has moved
    sweep_work: float = 0.1  # the work of looking at a unit
    renewal_work: float = 0.5  # the work of renewing the model for it
    merger_rarity: int = 5  # a chain begins with a merger of n units at the chance merger_size / (n·(n + this))
    least_price: float = 0.05  # of a limit as a stage begins, in usual prices
    most_price: float = 30.0
    looks: int = 4  # neighbours that a chain looks at for its next step
    detour_starts: int = 40  # a path may begin at this many units of the piece, the nearest to the cut
    detour_reach: int = 150  # units that a search looks at; the paths that pay are often long
    detour_toll: float = 0.002  # the least that a unit costs, as a share of what the path may cost


@bundle
class Groups(NamedTuple):
    """The moves of the group annealer."""

    candidates: int = 7  # without contiguity, the regions with the strongest ties that a block tries
    hesitation: float = 0.3  # the share of moves put off, so that fewer blocks act on the same stale series
    hopeless_loss: int = 12  # in temperatures; a move that loses more is never drawn
    resting_loss: int = 8  # a block rests if its best move loses so many temperatures
    resting_share: float = 0.05  # and this share of its movements too
    longest_rest: int = 7  # in sweeps
    large: int = 12  # the series of a region with so many blocks lag behind its arrivals
    lag: float = 0.7  # the share of recent arrivals that they have yet to show
    most_lag: float = 0.1
    forgetting: float = 0.5  # the share of an arrival that still counts as recent a sweep later
    pace: float = 0.2  # the most that a price changes in a sweep


class Tuning(NamedTuple):
    """All of them."""

    effort: Effort = Effort()
    solver: Solving = Solving()
    population: Population = Population()
    fresh: Fresh = Fresh()
    breeding: Breeding = Breeding()
    patches: Patches = Patches()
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
    """The searches that are prepared within the block take this `tuning`."""
    token = _in_force.set(tuning)
    try:
        yield
    finally:
        _in_force.reset(token)
