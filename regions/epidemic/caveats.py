"""What must stand beside every figure from a data set or a start, since the figure may be far off without it."""

from typing import Any
from weakref import WeakKeyDictionary

from regions.epidemic.estimate.compartments import DOUBTFUL
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.hindsight import filled_gaps
from regions.epidemic.hubs import dominant_hubs
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import listing
from regions.network.losses import MODELLED, serious
from regions.network.network import Network
from regions.network.reporting.account import Gap
from regions.network.reporting.known import Known, known_on
from regions.network.weights import Weights

_MANY = 0.05  # of all people
_known_hubs: "WeakKeyDictionary[Network, list[str]]" = WeakKeyDictionary()


def data_caveats(network: Network, parameters: Parameters | None = None) -> tuple[str, ...]:
    """A sentence each for modelled flows, for a hub that sets the reproduction number, and for serious losses.

    No hub sets it under `parameters` with equal contacts everywhere.
    """
    if not isinstance(network, Network):  # a run that was read without its data set has them on record
        return tuple(network.caveats)
    has_hubs = parameters is None or parameters.contacts_follow_travel > 0
    if has_hubs and network not in _known_hubs:
        _known_hubs[network] = _hubs(network)
    return (*_modelled(network), *(_known_hubs[network] if has_hubs else ()), *serious(network.losses))


def start_caveats(network: Network, state: State, tested_fraction: float) -> tuple[str, ...]:
    """A sentence if a start from reported cases leaves implausibly few people to infect."""
    spent = network.population - state.susceptible > DOUBTFUL * network.population
    share = network.population[spent].sum() / network.population.sum()
    if share < _MANY or tested_fraction == 1:
        return ()
    return (
        f"The start has most inhabitants already infected in areas with {share:.0%} of the people. The tested fraction "
        f"of {tested_fraction:.3g} is probably too low, so these figures may be far off.",
    )


def weight_caveats(weights: Weights, reproduction_number: float | None = None) -> tuple[str, ...]:
    """Sentences on what the figures count. `reproduction_number` is that without restrictions, if it is known."""
    found = [weights.meaning()]
    if weights.transmission is not None:
        effect = "" if reproduction_number is None else f", which makes R {reproduction_number:.3g}"
        found.append(f"Transmission varies by {weights.source('transmission')}{effect}.")
    return tuple(filter(None, found))


def leak_caveats(compliance: float, substitution: float) -> tuple[str, ...]:
    """A sentence on each leak, if closed borders do not stop all their travel and all its contacts."""
    found = []
    if compliance < 1:
        found.append(
            f"Closed borders are taken to stop {100 * compliance:.4g}% of their crossings. What a place loses is "
            "counted among the travellers who are not exempt."
        )
    if substitution:
        found.append(f"{100 * substitution:.4g}% of the blocked contacts are taken to be made at home instead.")
    return tuple(found)


def gap_caveats(network: Network, outbreak: Outbreak) -> tuple[str, ...]:
    """A sentence on the cases that a start adds for missing or incomplete reports, if it adds any."""
    if not outbreak.uses_cases:
        return ()
    known, gaps = _filled(network, outbreak)
    return (known.filled_in(gaps),) if gaps else ()


def gap_records(network: Network, outbreak: Outbreak) -> list[dict[str, Any]]:
    """Every gap behind that sentence, for summary.json."""
    if not outbreak.uses_cases:
        return []
    known, gaps = _filled(network, outbreak)
    return known.records(network, gaps)


def _filled(network: Network, outbreak: Outbreak) -> tuple[Known, list[Gap]]:
    if outbreak.is_estimated:
        found = forecast(network, outbreak.report_date(network))
        return found.known, found.gaps
    return known_on(network), filled_gaps(known_on(network))


def _modelled(network: Network) -> list[str]:
    if MODELLED not in network.credit:
        return []
    return [f"All {network.travel.sum():,.0f} travellers are modelled, not observed, so these figures may be far off."]


def _hubs(network: Network) -> list[str]:
    if not network.travel.nnz or (hubs := dominant_hubs(network)) is None:
        return []
    return [
        f"The visitors of {listing((network.names[area] for area in hubs.areas), 3)} set the reproduction number: at "
        f"the paper's parameters, that closure alone takes R from {Parameters().reproduction_number:.2f} to "
        f"{hubs.reproduction_number:.2f}. The model overrates it, and any saving that rests on it."
    ]
