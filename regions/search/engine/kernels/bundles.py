"""The data that all kernels share: the country, its graphs, the constraints and the aim.

Each is a bundle: a named tuple of arrays and numbers that a kernel can take (see native/buffers.py). The sparse graphs
are in compressed rows: node `i` has the entries from `pointers[i]` up to `pointers[i + 1]`.
"""

from typing import Any, NamedTuple

from regions.network.geography.necks import Rings
from regions.search.engine.kernels.native.buffers import bundle

Array = Any

# Columns of `Country.start`. The infectious include the untested ones, who are the only ones that travel.
SUSCEPTIBLE, EXPOSED, INFECTIOUS, TRAVELLING = range(4)
# Columns of `Country.rates`.
MOBILE, ONSET, RECOVERY, UNTESTED = range(4)
# Columns of the weights of `Level.flows`.
COUPLING, REWARD = range(2)
# Columns of the weights of `Level.trips`, and of its `inner`.
OUTWARD, INWARD = range(2)
MADE, RESIDENTS = range(2)
# Columns of `Rules.limits`.
LEAST, WEIGHT, WHOLE, KIND, SETTING = range(5)
# Kinds of limit; see `Rules`.
SUM, ROUNDNESS, SURFACE, LOSING, NECKS = range(5)


@bundle
class Country(NamedTuple):
    """The arrays of `Rates` and the start, for one or more draws of the parameters and the start."""

    pointers: Array  # the pairs of areas that have contacts or a reward
    neighbours: Array
    coupling: Array  # [draw, entry]: the pair's contacts; a single row if all draws have the same
    reward: Array  # per entry: what the pair adds to the objective by sharing a region; as a rule, its movements
    population: Array
    weighted: Array  # per area: its people times its infection weight
    start: Array  # [draw, area, compartment], as shares of the area's population
    local: Array  # [draw, area]: the local rate
    rates: Array  # [draw]: β_mob, 1/ν, 1/ω, 1 − a
    horizon: int
    substitution: float  # the share of an area's blocked contacts that is made in that area instead


@bundle
class Links(NamedTuple):
    """A symmetric graph, with one row of `weights` per entry."""

    pointers: Array
    neighbours: Array
    weights: Array
    inner: Array  # per node, the weights of the entries that were contracted into it


bundle(Rings)


@bundle
class Level(NamedTuple):
    """The country cut into blocks, which are sets of areas that move as one, and the graphs between those blocks."""

    block_of: Array  # per area
    pointers: Array  # per block, into `members`
    members: Array  # the areas, block by block
    population: Array  # per block
    flows: Links  # each row begins with its strongest flows
    borders: Links  # weights: km
    terms: Links  # a column for each limit: a region's sum is half that of its entries and inner weights
    trips: Links  # between areas, not blocks, and only where a limit of the kind LOSING needs them
    rings: Rings  # of areas too, and only where a limit of the kind NECKS needs them


@bundle
class Rules(NamedTuple):
    """The constraints. How far a division breaks them is its breach, which is measured in people.

    Each row of `limits` belongs to a column of `Level.terms`. It has the LEAST that the sum may be, the people that a
    unit of shortfall counts as (WEIGHT), and whether the sum runs over the WHOLE division (1) or over each region (0).
    That is all for the kind SUM. The other kinds are:

    - ROUNDNESS: the sum is a region's km of border, whose square may be at most SETTING times its surface.
    - SURFACE: the sum is that surface. Its row follows that of ROUNDNESS, and limits nothing itself.
    - LOSING: minus the people in areas that lose over the share SETTING of their trips.
    - NECKS: minus the areas at which a region is one area wide.

    The rows of the last two kinds come last, and have no column in `Level.terms`.
    """

    contiguous: bool
    min_regions: int
    max_regions: int
    limits: Array
    step: float  # the people in an average unit; one region too many or too few is a breach of this size


@bundle
class Aim(NamedTuple):
    """What to maximise: movements − γ·infections, which a spring or a goal may bend.

    A spring of some `stiffness` holds the movements near `pin`. A goal is `min_movements` or `max_infections`; −1
    stands for none. With a goal, only annealing feels the spring. Elsewhere each movement by which the goal is passed
    costs `over`, and each by which it is missed costs `under`; an infection counts as γ movements.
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
        return self.min_movements >= 0 or self.max_infections >= 0

    def is_missed(self, movements: float, infections: float) -> bool:
        return movements < self.min_movements or 0 <= self.max_infections < infections
