"""Arguments that `simulate` and `evaluate` share."""

from typing import Annotated

from typer import Option

MODELS = "sei2r2, sei2r2-stochastic, sei2r2-events, sidare, commuter-sir or seihr"
DIVISIONS = "open, closed, a column of areas.csv, isolate:AREA_OR_REGION or a file"
PRESETS = "thesis for sidare and commuter-sir; M0, M1, M2 or M12 for seihr"

Runs = Annotated[int, Option("--runs", metavar="N", help="How often to run a stochastic model.")]
