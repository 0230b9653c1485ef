"""All that a brief's page says, as text. Borders and tiers each fill it in, and one_page.py sets it."""

from dataclasses import dataclass
from typing import NamedTuple

from regions.network.network import Network
from regions.report.brief.plan_map import PlanMap

Head = tuple[str, str]  # the two lines over a column of numbers


class Bar(NamedTuple):
    """An option, with the share of infections that it has `prevented`, that share as `text`, and what it costs."""

    label: str
    prevented: float
    text: str
    cells: list[str]
    is_plan: bool


class Row(NamedTuple):
    """A part of the country. `members` say which areas it holds, in ever fewer words."""

    name: str
    members: list[str]
    cells: list[str]
    people: float


@dataclass(frozen=True)
class Content:
    """All that the page shows, from the top down.

    The `warning` is empty if the plan is clearly better than what else could be done. The `headline` ends with what the
    plan does, and the `cautions` qualify that. The `rows` have the numbers of the map's labels, and `rest` has none.
    Rows without room are counted as so many of `noun`, to be found `elsewhere`.
    """

    network: Network
    title: str
    premise: str
    warning: str
    headline: list[str]
    cautions: str
    caveats: list[str]
    bar_heads: list[Head]
    bars: list[Bar]
    drawing: PlanMap | None
    noun: str
    row_heads: list[Head]
    rows: list[Row]
    rest: Row | None
    elsewhere: str
    rows_note: str
    closing: dict[str, str]
    small_print: str
