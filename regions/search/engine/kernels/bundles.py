"""The bundles of arrays that kernels take."""

from typing import Any, NamedTuple

from regions.search.engine.kernels.native.buffers import bundle

Array = Any

# Columns of `Country.rates`.
LOCAL, MOBILE, ONSET, RECOVERY, UNTESTED = range(5)
# Columns of `Rules.limits`.
LEAST, WEIGHT, WHOLE, KIND, SETTING = range(5)
# Kinds of limit; see `Rules`.
SUM, ROUNDNESS, SURFACE, LOSING = range(4)
# Columns of the weights of `Level.trips`, and of its `inner`.
OUTWARD, INWARD = range(2)
MADE, RESIDENTS = range(2)


@bundle
class Country(NamedTuple):
    """The areas as the epidemic sees them, for one or more draws of the parameters and the start."""

    pointers: Array  # W in compressed rows
    neighbours: Array
    coupling: Array
    reward: Array  # what the pair adds to the objective by sharing a region
    population: Array
    start: Array  # [draw, area]: susceptible, exposed, infectious, untested infectious, as shares of the population
    rates: Array  # [draw]: β_loc, β_mob, 1/ν, 1/ω, 1 − a
    horizon: int


@bundle
class Links(NamedTuple):
    """A symmetric graph in compressed rows, with one row of `weights` per entry."""

    pointers: Array
    neighbours: Array
    weights: Array
    inner: Array  # per node, the weights of the entries that were contracted into it


@bundle
class Level(NamedTuple):
    """Blocks of areas that move as one, and the graphs between them."""

    block_of: Array
    pointers: Array  # into `members`
    members: Array
    population: Array
    flows: Links  # weights: coupling and reward; the strongest lead
    borders: Links  # weights: km
    terms: Links  # a column for each limit: a region's sum is half that of its entries and inner weights
    trips: Links  # between areas, not blocks, and only where a limit of the kind LOSING needs them


@bundle
class Rules(NamedTuple):
    """Constraints on regions. A breach is measured in people; one region too many counts as `step`.

    Each row of `limits` belongs to a column of `Level.terms`: the least that its sum may be, the people that a unit of
    shortfall counts as, and whether the sum runs over the whole division (1) or over each region (0). That is all
    for the kind SUM. The other kinds are:

    - ROUNDNESS: the sum is a region's km of border, whose square may be at most SETTING times its surface.
    - SURFACE: the sum is that surface. Its row follows that of ROUNDNESS, and limits nothing itself.
    - LOSING: minus the people in areas that lose over the share SETTING of their trips. These rows come last, and have
      no column in `Level.terms`.
    """

    contiguous: bool
    max_regions: int
    limits: Array
    step: float


@bundle
class Aim(NamedTuple):
    """What to maximise: movements − γ·infections, bent towards a target.

    `stiffness` is a spring that holds movements near `pin`. With a goal, only annealing feels the spring; elsewhere
    each movement's worth by which the goal is passed costs `over`, and each by which it is missed costs `under`.
    """

    gamma: float
    pin: float = 0.0
    stiffness: float = 0.0
    min_movements: float = -1.0
    max_infections: float = -1.0
    over: float = 1.0
    under: float = 1e6

    @property
    def has_goal(self) -> bool:
        return max(self.min_movements, self.max_infections) >= 0

    def is_missed(self, movements: float, infections: float) -> bool:
        return movements < self.min_movements or 0 <= self.max_infections < infections
