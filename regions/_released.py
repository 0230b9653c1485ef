"""Import paths that an earlier release documented, and whose code has moved since."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules in which its names are now.
MOVED = {
    "regions.io.measures": ("regions.studies.measures.files",),
    "regions.report.curves": ("regions.studies.simulate.curves",),
    "regions.report.plan": ("regions.studies.plan.show",),
    "regions.report.sensitivity": ("regions.studies.sensitivity.show",),
    "regions.report.spread": ("regions.studies.simulate.spread",),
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
