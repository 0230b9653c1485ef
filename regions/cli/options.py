"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Dataset = Annotated[Path, Argument(metavar="DATASET", help="A data set folder.", show_default=False)]
Out = Annotated[Path, Option("--out", metavar="DIR", help="The folder to write to.")]
MaybeOut = Annotated[Path | None, Option("--out", metavar="DIR", help="The folder to write to.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON alone.")]

Outbreak = Annotated[
    list[str] | None,
    Option("--outbreak", metavar="AREA[:COUNT]", help="Start: people exposed (1000) in an area. Repeatable."),
]
Even = Annotated[float | None, Option("--even", metavar="COUNT", help="Start: people exposed, spread by population.")]
CasesOn = Annotated[str | None, Option("--cases-on", metavar="DATE", help="Start: the reported cases on YYYY-MM-DD.")]
State = Annotated[Path | None, Option("--state", metavar="FILE", help="Start: a state file.")]
WarmUp = Annotated[
    int | None,
    Option("--warm-up", metavar="DAYS", help="Unrestricted days after --outbreak or --even (SEI2R2: 10, others: 0)."),
]

Horizon = Annotated[int, Option("--horizon", metavar="DAYS", help="How long the division is in force.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="A model parameter. Repeatable.")]
Seed = Annotated[int, Option("--seed", min=0, metavar="N", help="The same seed gives the same result.")]
Threads = Annotated[
    int | None, Option("--threads", min=1, metavar="N", help="Cores to use (all). The result does not depend on it.")
]
Compliance = Annotated[
    float, Option("--compliance", metavar="U", help="The share of travel between regions that stops, from 0 to 1.")
]
