"""What earlier releases promised: import paths whose code has moved since, and their sweeps' results."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# The `code_digest` of each release. A sweep that it left half finished resumes with its results.
SWEEP_CODES = ("218045b1755a53527b2692823d18f84bbdc9811c1be025e55b12bd03c094cde6",)

# Each old module, and the modules in which its names are now.
MOVED = {
    "regions.epidemic.comparison": ("regions.studies.evaluate.compute", "regions.studies.simulate.starts"),
    "regions.epidemic.simulation": ("regions.studies.simulate.compute",),
    "regions.io.measures": ("regions.studies.measures.reading",),
    "regions.report.curves": ("regions.studies.simulate.curves",),
    "regions.report.plan": ("regions.studies.plan.plots",),
    "regions.report.sensitivity": ("regions.studies.sensitivity.plots",),
}


class _Importer:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__]:
            vars(module).update({name: value for name, value in vars(import_module(home)).items() if name[0] != "_"})


sys.meta_path.append(_Importer())
