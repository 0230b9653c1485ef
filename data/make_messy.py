"""Writes data/messy: a small synthetic country in files as awkward as a statistics office's, for the manual.

From the repository's root: python -m data.make_messy
"""

from pathlib import Path

import numpy as np
import pandas as pd

import regions
from data.synthetic import country

FOLDER = Path(__file__).parent / "messy"


def write_population(network, codes):
    """A title, two years, a row for the whole country, semicolons and Latin-1."""
    lines = ["Bevölkerung (synthetic)", "", "Code;Name;Year;Inhabitants"]
    for year, factor in (2029, 0.99), (2030, 1):
        people = (factor * network.population).round().astype(int)
        lines.append(f"L000;Messmark;{year};{people.sum()}")
        lines += [f"{code};{name};{year};{n}" for code, name, n in zip(codes, network.names, people, strict=True)]
    (FOLDER / "population.csv").write_text("\n".join(lines) + "\n", encoding="latin-1")


def write_commuting(network):
    """A matrix by bare numbers, with small counts suppressed and a column that is no area."""
    numbers = range(1, len(network) + 1)
    counts = pd.DataFrame(network.flows.toarray().round().astype(int), numbers, numbers)
    counts["Abroad"] = (network.population / 500).round().astype(int)
    cells = counts.astype(str).mask((counts > 0) & (counts < 50), "<50")
    cells.to_csv(FOLDER / "commuting.csv", index_label="Home")


def write_geography(network, codes):
    frame = regions.to_geodataframe(network).assign(code=codes)
    frame[["name", "province"]].to_csv(FOLDER / "provinces.csv", index=False)
    shapes = frame[["code", "geometry"]].set_geometry(frame.geometry.simplify_coverage(0.01).set_precision(1e-4))
    (FOLDER / "map.geojson").write_text(shapes.to_json(drop_id=True) + "\n")


def write_cases(network, codes):
    """A column for each date, in the codes of a later year in which two neighbours have merged."""
    pair = [codes[0], codes[network.adjacency.matrix[[0]].indices.min()]]
    pd.DataFrame({"old": pair, "new": "M101"}).to_csv(FOLDER / "mergers.csv", index=False)
    dates = pd.date_range(network.cases.first, network.cases.last).strftime("%d/%m/%Y")
    cases = pd.DataFrame(network.cases.cumulative.T.astype(int), codes, dates)
    merged = cases.rename(index=dict.fromkeys(pair, "M101")).groupby(level=0).sum()
    merged.to_csv(FOLDER / "cases.csv", index_label="Code")


def sir_wave(rng, later):
    """100 days of cases. The infection rate is 0.3, and `later` from day 35."""
    susceptible, infectious, means = 1.0, 1e-4, []
    for day in range(100):
        means.append(20_000 * infectious)
        new = (0.3 if day < 35 else later) * susceptible * infectious
        susceptible -= new
        infectious += new - infectious / 14
    return rng.poisson(means)


def write_waves():
    """The WHO's layout. A measure slows the first wave, and nothing changes during the second."""
    rng = np.random.default_rng(0)
    cases = np.concatenate([sir_wave(rng, 0.12), sir_wave(rng, 0.3)])
    dates = pd.date_range("2030-03-01", periods=len(cases))
    table = pd.DataFrame({"Date_reported": dates, "Country": "Messmark", "New_cases": cases})
    table.to_csv(FOLDER / "waves.csv", index=False)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    made = country(30)
    made_codes = [f"M{number:03}" for number in range(1, len(made) + 1)]
    write_population(made, made_codes)
    write_commuting(made)
    write_geography(made, made_codes)
    write_cases(made, made_codes)
    write_waves()
