"""Names for the regions of a plan, which the page and the files share."""

from collections import Counter

import numpy as np

from regions.network.arrays import Ints, largest, sums
from regions.network.division import Division
from regions.network.named import REST, merely_numbered, official_names, rest_of_the_country
from regions.network.network import Network


def with_names(network: Network, division: Division, blocks: Division | None) -> Division:
    """`division` with official names where there are any, and otherwise names such as `Amsterdam region`.

    A region that is made of several named `blocks` is called after those.
    """
    if len(merely_numbered(division)) < len(division):
        return division
    return named(network, division, blocks, rest_of_the_country(division.labels, network.population))


def named(network: Network, division: Division, blocks: Division | None, rest: int | None) -> Division:
    """`division` with each region named after its largest area or its named `blocks`, or by an official name.

    `rest` is the label of the rest of the country, if there is one.
    """
    labels = division.labels
    towns = largest(labels, network.population)
    is_group = np.bincount(labels) > 1
    names = [_town_name(network.names[town], group) for town, group in zip(towns, is_group, strict=True)]
    official = dict(network.divisions)
    if blocks is not None and not merely_numbered(blocks):
        names = [_block_names(network, blocks, labels == label) for label in range(len(division))]
        official = {"": blocks} | official
    if rest is not None:
        names[rest] = REST if len(division) > 1 else "The whole country"
    for label, name in official_names(division, official).items():
        names[label] = name
    uses = Counter(names)
    names = [name if uses[name] == 1 else f"{name} ({network.ids[towns[k]]})" for k, name in enumerate(names)]
    return Division(division.ids, labels, tuple(names))


def _town_name(town: str, is_group: bool) -> str:
    """A region's name after its largest area.

    A group gets `region` before any state: `Cook County region, Illinois`.
    """
    place, comma, state = town.partition(", ")
    return f"{place} region{comma}{state}" if is_group else town


def _block_names(network: Network, blocks: Division, inside: Ints) -> str:
    people = sums(blocks.labels[inside], network.population[inside], len(blocks))
    own = sorted(np.unique(blocks.labels[inside]), key=lambda block: -people[block])
    first, *others = (blocks.names[block] for block in own)
    return " + ".join([first, *others]) if len(others) < 2 else f"{first} + {len(others)} more"
