"""The tasks of a sweep: what each one is, what it depends on, and how a worker carries it out."""

import hashlib
import json
import pickle
from dataclasses import asdict, dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from regions.epidemic.assumptions import Assumptions, ImpliedCases
from regions.epidemic.outbreak import Outbreak
from regions.errors import RegionsError
from regions.network.network import Network
from regions.network.reporting.settings import Reporting
from regions.search.beforehand import check_constraints
from regions.search.constraints import KINDS, Constraints
from regions.search.problem import Problem
from regions.studies.division.compute import optimise

# `figures` and `labels` (a region's number per area), or `error`.
Outcome = dict[str, Any]
# The `code_digest` of each release. A sweep that it left half finished resumes with its results.
SWEEP_CODES = {
    "97fdfea": "218045b1755a53527b2692823d18f84bbdc9811c1be025e55b12bd03c094cde6",
    "2955cfd": "d24b2ee257d52bb7d76ba6270325e2c0bb45e3f269d1e0580ec2d62c3feaba77",
    "724fd10": "8a0ed215c04114d717e93d6635e10345192c7107d68157f90c5df905c1a2e480",
}
FIGURES = (
    *("regions", "movements", "infections", "reproduction_number"),
    *("gamma", "gamma_star", "objective", "gain", "proven"),
)
_FORMAT_1_RULES = ("contiguous", "max_regions", "min_population", "max_population", "together", "apart", "units")
_RULES_AFTER_2955CFD = ("max_losing", "min_roundness", "max_necks", "strict")


@dataclass(frozen=True, eq=False)
class Scenario:
    """A data set with a start. `parcel` is all that a worker needs of it, so workers read no files.

    The first of `digests` changes with anything that could change a result, and with nothing else. The others are
    those under which earlier releases filed the same work.
    """

    dataset: str
    start: str
    network: Network
    parcel: bytes
    digests: tuple[str, ...]
    assumptions: Assumptions
    implied_cases: ImpliedCases | None

    @classmethod
    def pack(
        cls, dataset: str, start: str, problem: Problem, constraints: Constraints, method: str, effort: float
    ) -> "Scenario":
        network = problem.network
        resolved = constraints.resolved(network)
        check_constraints(problem, resolved)  # now, rather than in every task
        bare = replace(network, cases=None, snapshots={}, reporting=Reporting(), daily_flows={})
        options = {"constraints": resolved, "method": method, "effort": effort}
        parcel = pickle.dumps((bare, Outbreak.from_state(problem.state), problem.parameters, problem.horizon, options))
        digests = _digests(problem, constraints, method, effort)
        return cls(dataset, start, network, parcel, digests, problem.assumptions, problem.implied_cases)


def _digests(problem: Problem, asked: Constraints, method: str, effort: float) -> tuple[str, ...]:
    network = problem.network
    constraints = asked.resolved(network)
    given: dict[str, Any] = vars(constraints) | {"together": (), "apart": (), "units": None}
    rules = {name: given.pop(name) for name in _FORMAT_1_RULES}
    groups = [
        [[network.index(a) for a in group] for group in kind] for kind in (constraints.together, constraints.apart)
    ]
    parameters = asdict(problem.parameters)
    # Earlier releases had the paper's contacts alone, and no parameter for them.
    if parameters["contacts_follow_travel"] == 1:
        del parameters["contacts_follow_travel"]
    settings = [network.ids, parameters, problem.horizon, rules, groups, method, effort]
    divisions = [*network.divisions.values(), constraints.blocks(network)]
    matrices = [network.travel, network.adjacency.matrix] if network.has_adjacency else [network.travel]
    arrays = [network.population, problem.state.people, *(division.labels for division in divisions)]
    arrays += [part for matrix in matrices for part in (matrix.indptr, matrix.indices, matrix.data)]

    def digest(code: object, more: list[Any]) -> str:
        hashed = hashlib.sha256(json.dumps([code, *settings]).encode())
        for array in arrays + more:
            hashed.update(array.astype("<f8").tobytes())
        return hashed.hexdigest()

    later = {
        name: network.division(value).labels.tolist() if KINDS[name].form == "division" else KINDS[name].parts(value)
        for name, value in given.items()
        if KINDS[name].parts(value)
    }
    lengths = [] if network.border_lengths is None else [network.border_lengths.data]
    measured = [*lengths, *network.quantities.values()]
    digests = [digest([code, later], measured) for code in (code_digest(), SWEEP_CODES["724fd10"])]
    if all(getattr(asked, name) is None for name in _RULES_AFTER_2955CFD):
        digests.append(digest([SWEEP_CODES["2955cfd"], _as_in_2955cfd(later, asked, network)], measured))
    if not later:
        digests.append(digest(SWEEP_CODES["97fdfea"], []))
    return tuple(digests)


def _as_in_2955cfd(rules: dict[str, Any], asked: Constraints, network: Network) -> dict[str, Any]:
    """The `rules` as release 2955cfd had them.

    Its `like` stood for fewer limits, and added up the border in an order that gives other last digits.
    """
    known = {name: value for name, value in rules.items() if name not in _RULES_AFTER_2955CFD}
    if asked.like is not None and network.border_lengths is not None:
        labels = network.division(asked.like).labels
        lengths = network.border_lengths.tocoo()
        border = float(lengths.data[labels[lengths.row] != labels[lengths.col]].sum() / 2)
        known["max_border"] = [border if asked.max_border is None else min(border, asked.max_border)]
    return known


@dataclass(frozen=True, eq=False)
class Task:
    """One optimisation. `given_gamma` is as the user wrote it, and `gamma` the number that it stands for."""

    scenario: Scenario
    given_gamma: str
    gamma: float
    seed: int

    @property
    def keys(self) -> list[str]:
        """The names under which its result may be filed."""
        texts = (f"{digest} {self.gamma!r} {self.seed}" for digest in self.scenario.digests)
        return [hashlib.sha256(text.encode()).hexdigest()[:24] for text in texts]

    @property
    def key(self) -> str:
        """The name under which its result is filed. Two tasks share it only if they must have the same result."""
        return self.keys[0]

    @property
    def label(self) -> dict[str, Any]:
        scenario = self.scenario
        return {
            "dataset": scenario.dataset,
            "start": scenario.start,
            "given_gamma": self.given_gamma,
            "seed": self.seed,
        }

    @property
    def arguments(self) -> tuple[float, int, str]:
        """The arguments of `solve` that follow the parcel."""
        return self.gamma, self.seed, code_digest()

    def __str__(self) -> str:
        return "{dataset}, {start}, gamma {given_gamma}, seed {seed}".format(**self.label)


@cache
def code_digest() -> str:
    """A hash of the code that computes a result, since two installations from git can differ under one version."""
    package = Path(__file__).parents[2]
    paths = [path for layer in ("network", "epidemic", "search") for path in (package / layer).rglob("*.py")]
    texts = sorted(path.read_text(encoding="utf-8") for path in paths)
    return hashlib.sha256("".join(texts).encode()).hexdigest()


@lru_cache(maxsize=1)
def _unpacked(parcel: bytes) -> tuple[Problem, dict[str, Any]]:
    *problem, options = pickle.loads(parcel)
    return Problem(*problem), options


def solve(parcel: bytes, gamma: float, seed: int, code: str) -> Outcome:
    """Carry out one task on a worker, on one thread. A failure is an outcome too, so that it stops no other task."""
    if code != code_digest():
        return {"error": "A worker has another version of regions; install the same one everywhere and restart it."}
    try:
        problem, options = _unpacked(parcel)
        result = optimise(problem, gamma, seed=seed, threads=1, **options)
    except RegionsError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    return {"figures": {name: getattr(result, name) for name in FIGURES}, "labels": result.division.labels.tolist()}
