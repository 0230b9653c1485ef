"""The folder of `regions sensitivity`."""

from pathlib import Path

import pandas as pd

from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.summary import write_figures
from regions.network.geography.borders import neighbour_pairs, separates
from regions.studies.division.files import write_with_map_layer
from regions.studies.sensitivity.compute import Sensitivity, case_values
from regions.studies.sensitivity.plots import plot_borders, plot_sensitivity


def save(study: Sensitivity, out: str | Path, format: str) -> None:
    with output_folder(out, "sensitivity", format) as folder:
        write_json(folder / "summary.json", study.to_dict())
        _write_tables(folder, study)
        plot_sensitivity(study, folder / f"sensitivity.{format}")
        plot_borders(study, folder / f"borders.{format}")


def _write_tables(folder: Path, study: Sensitivity) -> None:
    network, figures = study.central.problem.network, study.central.figures
    write_figures(folder / "intervals.csv", study.to_frame().to_dict("records"))
    write_figures(folder / "one_at_a_time.csv", study.one_at_a_time())
    draws = [
        # The parameter and a division's figure are both called reproduction_number.
        {"draw": number, **{f"drawn_{name}": value for name, value in case_values(case).items()}, **row}
        for number, case in enumerate(study.draws, 1)
        for row in case.rows()
    ]
    write_figures(folder / "draws.csv", draws, later=["drawn_contacts_follow_travel"])
    pairs = neighbour_pairs(network)
    borders = {
        "id": [network.ids[area] for area in pairs[:, 0]],
        "neighbour": [network.ids[area] for area in pairs[:, 1]],
        "share": study.border_shares(pairs),
        "in_optimised": separates(figures["optimised"].division, pairs),
    }
    write_table(folder / "borders.csv", pd.DataFrame(borders))
    for name in {"optimised", "robust"} & set(figures):
        write_with_map_layer(folder / "divisions" / f"{name}.csv", network, figures[name].division)
