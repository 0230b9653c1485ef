"""The headings under which `--help` lists a command's options, with those that most people need first."""

from typing import Any

from typer.core import TyperCommand

MAIN, OTHER = "Main options", "Other options"
# Flags are named without their dashes. One that a command does not have is passed over.
_MAIN = {
    "run": "as-of against horizon units out details",
    "tiers": "as-of cut levels units against out",
    "optimise": "as-of keep-travel from max-regions units out",
    "evaluate": "division as-of horizon compliance model out",
    "backtest": "against from to every brief out",
    "import": "areas flows boundaries cases divisions out",
    "check": "json",
    "download": "out mirror refresh",
    "fit": "model from to division out",
    "measures": "country wave waves measure measures out",
    "plan": "as-of periods horizon gamma units out",
    "propose": "method regions keep-travel as-of out",
    "sensitivity": "as-of division draws gamma units out",
    "simulate": "as-of outbreak division model days out",
    "sweep": "out workers",
}
_LIMITS = "Limits on the regions"
_SHARED = {
    "Start": "as-of delay outbreak even cases-on state warm-up compare-starts",
    _LIMITS: "adjacency",
    "Model": "horizon model set fit preset compliance substitution search-with-leaks tiers runs",
    "Weights": "infection-weights trip-weights transmission",
    "Uncertainty": "robust draws range relative-gamma",
    "Missing and late reports": "missing zeros-are-real drop-last jumps-are-real",
    "Computation": "effort time-limit seed threads",
    "Output": "out format details json",
}
# A command's own headings come before the shared ones, and may take their flags.
_OWN = {
    "run": {"Comparisons": "division"},
    "tiers": {"Other aims": "max-infections compare from zones"},
    "optimise": {"Other aims": "max-infections gamma max-moves", "Computation": "method"},
    "backtest": {"Decisions": "delay rival snapshots", "Tiers": "cut levels"},
    "import": {
        "More files": "population adjacency crosswalk crosswalk-for",
        "Columns and rows": "column where drop-unknown drop-subtotals sum-duplicates missing-as-zero suppressed-as",
        "Areas and regions": "division fill-divisions join-spellings merge",
        "Flows and cases": "transpose scale flow-shares flows-per case-counts cases-per keep-dates",
        "File formats": "decimal dates encoding sheet crs",
        "Modelled flows": "model-flows travel-share population-power distance-power",
        "Output": "title credit",
    },
    "download": {"The Dutch live services": "year cases cbs-url maps-url rivm-url"},
    "fit": {"Model": "period method"},
    "measures": {"Model": "margin recovery-days forecast-days", "File formats": "dates decimal encoding sheet"},
    "plan": {"Changing borders": "border-cost look-ahead"},
    "propose": {"Computation": "resolution algorithm"},
}


def sections(command: Any, context: Any) -> dict[str, list[tuple[str, str]]]:
    """The usage and the meaning of each of `command`'s parameters, by heading."""
    rows, arguments = {}, []
    for parameter in command.get_params(context):
        if record := parameter.get_help_record(context):
            if parameter.param_type_name == "argument":
                arguments.append(record)
            else:
                rows[parameter.opts[0].removeprefix("--")] = record
    found = {"Arguments": arguments}
    for heading, flags in _layout(command.name, has_limits="contiguous" in rows):
        found.setdefault(heading, []).extend(rows.pop(flag) for flag in flags.split() if flag in rows)
    order = [*(heading for heading in found if heading not in _SHARED), *_SHARED, OTHER]
    found[OTHER] = list(rows.values())
    return {heading: found[heading] for heading in order if found[heading]}


def _layout(name: str, has_limits: bool) -> list[tuple[str, str]]:
    """Headings with their flags. A flag goes under the first that names it."""
    layout = [(MAIN, _MAIN.get(name, "as-of out")), *_OWN.get(name, {}).items()]
    if has_limits:  # the other commands should not wait for this import
        from regions.search.constraints import KINDS

        layout.append((_LIMITS, " ".join(kind.replace("_", "-") for kind in KINDS)))
    return [*layout, *_SHARED.items()]


class GroupedCommand(TyperCommand):
    """A command whose help has these headings."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, rows in sections(self, ctx).items():
            with formatter.section(heading):
                formatter.write_dl(rows)
