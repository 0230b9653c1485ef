"""A header is a hint: it decides only if it says no more than the role, and the cells agree. All data are synthetic."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

import regions
from regions import RegionsError

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
RNG = np.random.default_rng(0)
CODES = np.arange(101, 109)
PEOPLE = RNG.integers(200, 4000, 8) * 100
HOME, WORK = np.nonzero(1 - np.eye(8))
TRIPS = RNG.integers(3, 900, len(HOME))
DAY, AREA = np.indices((40, 8)).reshape(2, -1)
NEW = RNG.poisson(30, len(DAY))
TOTALS = NEW.reshape(40, 8).cumsum(axis=0).ravel()
MEN = {"areas": RNG.binomial(PEOPLE, 0.4), "flows": RNG.binomial(TRIPS, 0.4), "cases": RNG.binomial(NEW, 0.4)}
KEYS = {
    "areas": {"code": CODES},
    "flows": {"origin": CODES[HOME], "destination": CODES[WORK]},
    "cases": {"date": pd.date_range("2021-01-04", periods=40)[DAY], "id": CODES[AREA]},
}


def table(kind, columns):
    return pd.DataFrame(KEYS[kind] | columns)


def imported(**arguments):
    usual = {"areas": {"population": PEOPLE}, "flows": {"count": TRIPS}, "cases": {"new_cases": NEW}}
    return regions.import_dataset(**{kind: table(kind, columns) for kind, columns in usual.items()} | arguments)


def pasted(**arguments):
    """The result of the first try, or else of what that proposes."""
    try:
        return imported(**arguments)
    except RegionsError as error:
        call = ast.parse(re.search(r"^import_dataset\(.*", str(error), re.MULTILINE)[0], mode="eval").body
    return imported(**arguments | {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords})


def assert_right(network):
    assert np.array_equal(network.population, PEOPLE)
    assert np.array_equal(network.flows.toarray()[HOME, WORK], TRIPS)
    assert np.array_equal(network.cases.cumulative.ravel(), TOTALS)


@pytest.mark.parametrize(
    ("kind", "right", "decoy", "cells"),
    [
        ("cases", "Neu", "severe_cases", NEW // 9),
        ("cases", "Meldungen", "Sterbefälle", NEW // 9),
        ("cases", "novos", "casos_suspeitos", RNG.poisson(90, len(NEW))),
        ("cases", "Neuinfektionen", "count", np.arange(len(NEW))),
        ("cases", "qq", "count", PEOPLE[AREA]),
        ("cases", "positives", "new_case_deaths", NEW // 9),
        ("flows", "Pendler", "weight", 1),
        ("flows", "workers", "percent", 100 * TRIPS / np.bincount(HOME, TRIPS)[HOME]),
        ("flows", "qq", "commuters", PEOPLE[HOME] // 9),
        ("flows", "qq", "trip_length", RNG.integers(3, 90, len(TRIPS))),
        ("areas", "Einwohnerzahl", "Total", PEOPLE // 3),
        ("areas", "Population 2021", "2011", PEOPLE - 700),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_header_that_misleads_is_a_question(kind, right, decoy, cells):
    role, true = {"areas": ("population", PEOPLE), "flows": ("count", TRIPS), "cases": ("count", NEW)}[kind]
    files = {kind: table(kind, {decoy: cells, right: true})}
    with pytest.raises(RegionsError, match=f"   - If it is '{right}'.* {true.sum():,} ") as raised:
        imported(**files)
    assert f"   - If it is '{decoy}'" in str(raised.value)
    assert_right(pasted(**files, column={f"{kind}.{role}": right}))


@pytest.mark.parametrize(
    ("kind", "columns"),
    [
        ("cases", {"AnzahlFaelle": NEW, "AnzahlFaelleSum": TOTALS, "AnzahlTotTaeglich": NEW // 9}),
        ("cases", {"num_casos": NEW, "num_casos_prueba_pcr": MEN["cases"]}),
        ("cases", {"cases_male": MEN["cases"], "cases_female": NEW - MEN["cases"]}),
        ("flows", {"Männer": MEN["flows"], "Frauen": TRIPS - MEN["flows"]}),
        ("flows", {"All modes": TRIPS, "Driving": MEN["flows"], "Other": TRIPS - MEN["flows"]}),
        ("areas", {"Population (thousands)": PEOPLE / 1000}),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_the_whole_is_proposed_and_not_a_part(kind, columns):
    assert_right(pasted(**{kind: table(kind, columns)}))


@pytest.mark.parametrize(
    ("kind", "columns"),
    [
        ("areas", {"population": PEOPLE, "population_2010": PEOPLE - 700}),
        ("areas", {"2020": PEOPLE, "households": PEOPLE // 3}),
        ("areas", {"Total": PEOPLE, "Population male": MEN["areas"]}),
        ("flows", {"count": TRIPS, "persons": TRIPS + 1}),
        ("flows", {"value": TRIPS, "persons": PEOPLE[HOME], "error": TRIPS // 3}),
        ("cases", {"newCasesByPublishDate": NEW, "newAdmissions": NEW // 9}),
        ("cases", {"value": TOTALS, "positives": NEW}),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_a_usual_header_needs_no_second_try(kind, columns):
    assert_right(imported(**{kind: table(kind, columns)}))


def test_a_part_of_the_people_is_no_population():
    with pytest.raises(RegionsError, match="population is missing"):
        imported(areas=table("areas", {"pop_65plus": PEOPLE // 5}))


@pytest.mark.parametrize("home", ["Worker district", "employee_municipality", "Arbeitnehmer Kreis"])
def test_the_district_of_a_worker_is_not_the_workplace(home):
    with pytest.raises(RegionsError, match=f"   - If people live in '{home}'"):
        imported(flows=pd.DataFrame({home: CODES[HOME], "Firm": CODES[WORK], "count": TRIPS}))


@pytest.mark.parametrize("more", [{"source": "census"}, {"from": 2019, "to": 2021}])
def test_a_constant_is_no_end_of_a_flow(more):
    assert_right(imported(flows=pd.DataFrame({**more, "Wohnort": CODES[HOME], "Ziel": CODES[WORK], "count": TRIPS})))


def test_a_row_number_called_id_is_not_the_area():
    cases = table("cases", {"new_cases": NEW}).rename(columns={"id": "okres"})
    assert_right(imported(cases=cases.assign(id=cases.index + 1)))


def test_an_index_does_not_shift_codes_that_count_from_one():
    areas = pd.DataFrame({"qq": CODES - 100, "population": PEOPLE}).iloc[::-1]
    flows = pd.DataFrame({"origin": HOME + 1, "destination": WORK + 1, "count": TRIPS})
    assert_right(imported(areas=areas, flows=flows, cases=table("cases", {"id": AREA + 1, "new_cases": NEW})))


def test_the_cells_are_held_against_the_kind_of_count_in_the_header():
    with pytest.raises(RegionsError, match=f"case_counts='daily'. That gives {NEW.sum():,} cases"):
        imported(cases=table("cases", {"total_cases": NEW}))
    with pytest.warns(regions.RegionsWarning, match="running totals, give case_counts='cumulative'"):
        imported(cases=table("cases", {"new_cases": TOTALS}))


@pytest.mark.parametrize("labels", [["Mo", "Di", "Mi"], ["Tuesday", "Thursday"], ["Razem", "Kobiety"]])
def test_neither_days_nor_a_total_are_added_in_any_language(labels):
    flows = pd.concat([table("flows", {"qq": label, "count": TRIPS - k}) for k, label in enumerate(labels)])
    with pytest.raises(RegionsError, match="count people twice"):
        imported(flows=flows, sum_duplicates=True)


def test_a_country_that_only_takes_in_flows_is_a_total():
    areas = pd.DataFrame({"code": [*CODES, 9], "population": [*PEOPLE, PEOPLE.sum()]})
    sums = pd.DataFrame({"origin": CODES, "destination": 9, "count": np.bincount(HOME, TRIPS)})
    assert_right(pasted(areas=areas, flows=pd.concat([table("flows", {"count": TRIPS}), sums], ignore_index=True)))


def test_people_without_a_workplace_may_be_dropped_although_they_are_most():
    idle = pd.DataFrame({"origin": CODES, "destination": "Does not apply", "count": PEOPLE // 2})
    flows = pd.concat([table("flows", {"count": TRIPS}), idle], ignore_index=True)
    assert_right(imported(flows=flows, drop_unknown=True))


def test_a_source_beside_the_homes_is_a_question():
    with pytest.raises(RegionsError, match="   - If people live in 'Wohnort' and go to 'source'"):
        imported(flows=pd.DataFrame({"source": CODES[WORK], "Wohnort": CODES[HOME], "count": TRIPS}))


@pytest.mark.parametrize(("corner", "warned"), [("Arbeitsort", True), ("to \\ from", True), ("home/work", False)])
def test_a_matrix_with_destinations_above_its_rows_gets_a_warning(corner, warned):
    matrix = table("flows", {"count": TRIPS}).pivot_table("count", "origin", "destination").rename_axis(corner)
    for transpose in (False, True):
        imported(flows=matrix, transpose=transpose, findings=(found := []))
        assert any(finding.kind == "matrix-direction" for finding in found) == (warned and not transpose)


def test_the_last_age_group_is_added_in_any_language():
    young = MEN["areas"] // 2
    ages = {"0-14": young, "15-64": PEOPLE - MEN["areas"], "65 e mais": MEN["areas"] - young}
    assert_right(pasted(areas=table("areas", ages)))


def test_an_id_for_each_row_of_a_timeline_is_no_area():
    cases = table("cases", {"new_cases": NEW, "population": PEOPLE[AREA] + (DAY < 30)}).rename(columns={"id": "qq"})
    cases = cases.assign(id=3 * cases.index + 7000, lon=AREA, lat=50)
    with pytest.raises(RegionsError, match=f"8 areas with {PEOPLE.sum():,} people"):
        regions.import_dataset(cases, cases=cases, model_flows="gravity")


def test_rates_of_groups_and_percentages_are_not_added():
    cases = pd.concat([table("cases", {"age": age, "new_cases": NEW / 7}) for age in ("0-64", "65+")])
    with pytest.raises(RegionsError, match="rates of each age"):
        imported(cases=cases, cases_per=100_000, sum_duplicates=True)
    flows = pd.concat([table("flows", {"qq": unit, "count": TRIPS}) for unit in ("N.º", "%")])
    with pytest.raises(RegionsError, match="count people twice"):
        imported(flows=flows, sum_duplicates=True)


def test_small_populations_that_other_files_repeat_are_not_the_ids():
    people, names = PEOPLE // 100, np.array([f"{letter}ton" for letter in "ABCDEFGH"])
    remarks = np.array(["revised after a recount", "figure is not yet final"])
    areas = pd.DataFrame({"qq": people, "zz": 70_000 + CODES, "xx": names, "yy": remarks[CODES % 2]})
    ends = {"origin": 70_000 + CODES[HOME], "destination": names[WORK]}
    flows = pd.DataFrame({**ends, "count": TRIPS // 9, "size": people[HOME]})
    cases = table("cases", {"id": names[AREA], "new_cases": NEW, "size": people[AREA], "yy": remarks[DAY % 2]})
    assert np.array_equal(pasted(areas=areas, flows=flows, cases=cases).population, people)


def test_rising_daily_cases_are_no_echo_of_the_people_now_ill():
    new = np.random.default_rng(1).poisson(np.outer(1.03 ** np.arange(40), PEOPLE / 200))
    ill = pd.DataFrame(new).rolling(10, min_periods=1).sum().to_numpy(int)
    with pytest.raises(RegionsError, match=f"If it is 'qq'.* {new.sum():,} cases"):
        imported(cases=table("cases", {"qq": new.ravel(), "zz": ill.ravel()}))


def test_an_index_and_codes_that_match_alike_are_a_question():
    areas = pd.DataFrame({"qq": np.roll(CODES - 100, 1), "population": PEOPLE}, index=CODES - 100)
    files = {"areas": areas, "flows": pd.DataFrame({"origin": HOME + 1, "destination": WORK + 1, "count": TRIPS})}
    with pytest.raises(RegionsError, match=r"the index, give column=\['areas.id='\]"):
        regions.import_dataset(**files)
    assert np.array_equal(regions.import_dataset(**files, column=["areas.id="]).population, PEOPLE)
