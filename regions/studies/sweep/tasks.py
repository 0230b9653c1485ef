"""The tasks of a sweep: what each one is, what it depends on, and how a worker carries it out."""

import hashlib
import json
import pickle
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from regions.epidemic.outbreak import Outbreak
from regions.errors import RegionsError
from regions.search.constraints import Constraints
from regions.search.engine.prepare import prepare
from regions.search.optimise import optimise
from regions.search.problem import Problem

# `figures` and `labels` (a region's number per area), or `error`.
Outcome = dict[str, Any]
FIGURES = (
    *("regions", "movements", "infections", "reproduction_number"),
    *("gamma", "gamma_star", "objective", "gain", "proven"),
)


@dataclass(frozen=True, eq=False)
class Scenario:
    """A data set with a start. `parcel` is all that a worker needs of it, so workers read no files.

    `digest` changes with anything that could change a result, and with nothing else.
    """

    dataset: str
    start: str
    ids: tuple[str, ...]
    parcel: bytes
    digest: str

    @classmethod
    def pack(
        cls, dataset: str, start: str, problem: Problem, constraints: Constraints, method: str, effort: float
    ) -> "Scenario":
        network = problem.network
        constraints = constraints.resolved(network)
        prepare([problem], constraints)  # refuses impossible constraints now, rather than in every task
        touching = network.adjacency.matrix if network.has_adjacency else None
        bare = replace(network, boundaries=None, centres=None, neighbours=touching, cases=None, daily_flows={})
        options = {"constraints": constraints, "method": method, "effort": effort}
        parcel = pickle.dumps((bare, Outbreak.from_state(problem.state), problem.parameters, problem.horizon, options))

        divisions = [*network.divisions.values(), network.division(constraints.units or "closed")]
        groups = [
            [[network.index(a) for a in group] for group in kind] for kind in (constraints.together, constraints.apart)
        ]
        rules = asdict(replace(constraints, units=None, together=(), apart=()))
        settings = [network.ids, asdict(problem.parameters), problem.horizon, rules, groups, method, effort]
        digest = hashlib.sha256(json.dumps([code_digest(), *settings]).encode())
        matrices = [network.travel] if touching is None else [network.travel, touching]
        arrays = [network.population, problem.state.people, *(division.labels for division in divisions)]
        for array in arrays + [part for matrix in matrices for part in (matrix.indptr, matrix.indices, matrix.data)]:
            digest.update(array.astype("<f8").tobytes())
        return cls(dataset, start, network.ids, parcel, digest.hexdigest())


@dataclass(frozen=True, eq=False)
class Task:
    """One optimisation. `given_gamma` is as the user wrote it, and `gamma` the number that it stands for."""

    scenario: Scenario
    given_gamma: str
    gamma: float
    seed: int

    @property
    def key(self) -> str:
        """The same for two tasks only if they must have the same result."""
        return hashlib.sha256(f"{self.scenario.digest} {self.gamma!r} {self.seed}".encode()).hexdigest()[:24]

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
        """Those of `solve`, after the parcel."""
        return self.gamma, self.seed, code_digest()

    def __str__(self) -> str:
        return "{dataset}, {start}, gamma {given_gamma}, seed {seed}".format(**self.label)


@cache
def code_digest() -> str:
    """Stands for the code that computes a result: two installations from git can differ under one version number."""
    package = Path(__file__).parents[2]
    paths = [path for layer in ("network", "epidemic", "search") for path in (package / layer).rglob("*.py")]
    texts = sorted(path.read_text(encoding="utf-8") for path in paths)
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def solve(parcel: bytes, gamma: float, seed: int, code: str) -> Outcome:
    """Runs on a worker, on one thread. A failure is an outcome too, so that it stops no other task."""
    if code != code_digest():
        return {"error": "A worker has another version of regions; install the same one everywhere and restart it."}
    try:
        *problem, options = pickle.loads(parcel)
        result = optimise(Problem(*problem), gamma, seed=seed, threads=1, **options)
    except RegionsError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    return {"figures": {name: getattr(result, name) for name in FIGURES}, "labels": result.division.labels.tolist()}
