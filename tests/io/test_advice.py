"""Whoever pastes a message's first advice, in the shell or in Python, gets the right totals."""

import ast
import re
import shlex

import pytest

import regions
from tests.io.files import DAYS, NEW, PEOPLE, TRIPS, csv, six_areas

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
CASES = sum(count for *_, count in NEW)
SHARES = [(a, b, n / PEOPLE[a]) for a, b, n in TRIPS]
SHARES += [(area, area, 1 - sum(share for a, _, share in SHARES if a == area)) for area in PEOPLE]
SUMS = [("001", sum(PEOPLE.values())), ("100", 40_110), ("200", 21_090)]
AGES = [(area, 1000 + 37 * k * k, people - 1000 - 37 * k * k) for k, (area, people) in enumerate(PEOPLE.items())]


def split(rows, *groups):
    """Each row once for every group, which is a label and a function of the count."""
    return [(*row[:-1], label, part(row[-1])) for row in rows for label, part in groups]


def running(rows):
    return [(day, area, sum(n for d, a, n in rows if a == area and d <= day)) for day, area, _ in rows]


SEXES = ("men", lambda n: n - 2), ("women", lambda n: 2)
YEARS = ("2019", lambda n: n + 9), ("2020", lambda n: n)
FAULTS = {
    "sexes": {"flows": csv("origin,destination,sex,count", split(TRIPS, *SEXES))},
    "sexes and their total": {"flows": csv("origin,destination,sex,count", split(TRIPS, *SEXES, ("Both", int)))},
    "a total in code": {"flows": csv("origin,destination,g,count", split(TRIPS, *SEXES, ("X99", int)))},
    "years": {"flows": csv("origin,destination,year,count", split(TRIPS, *YEARS))},
    "years and sexes": {"flows": csv("origin,destination,year,sex,count", split(split(TRIPS, *YEARS), *SEXES))},
    "dates under another name": {
        "flows": csv(
            "origin,destination,on,count", split(TRIPS, (DAYS[0], lambda n: n - 9), (DAYS[1], lambda n: n + 9))
        )
    },
    "abroad": {"flows": csv("origin,destination,count", [*TRIPS, ("101", "Abroad", 70)])},
    "empty cells": {"flows": csv("origin,destination,count", [*TRIPS, ("101", "203", "..")])},
    "shares": {"flows": csv("origin,destination,count", SHARES)},
    "percentages": {"flows": csv("origin,destination,count", [(a, b, f"{100 * s}%") for a, b, s in SHARES])},
    "shares by column": {"flows": csv("origin,destination,count", [(b, a, s) for a, b, s in SHARES])},
    "subtotals": {"areas": csv("id,population", [*SUMS, *PEOPLE.items()])},
    "subtotals in every file": {
        "areas": csv("id,population", [*SUMS, *PEOPLE.items()]),
        "flows": csv("origin,destination,count", [*TRIPS, ("100", "200", 150), ("100", "100", 2300)]),
        "cases": csv("date,id,new_cases", [*NEW, (DAYS[0], "001", 70)]),
    },
    "subtotals under any code": {
        "areas": csv("id,population", [*zip("xyz", dict(SUMS).values(), strict=True), *PEOPLE.items()])
    },
    "ages in columns": {"areas": csv("id,0-64,65+", AGES)},
    "ages in rows": {
        "areas": csv("id,age,population", [r for a, y, o in AGES for r in ((a, "0-64", y), (a, "65+", o))])
    },
    "populations of two years": {"areas": csv("id,year,population", split(PEOPLE.items(), *YEARS))},
    "an area of another year": {
        "areas": csv("id,year,population", [*split(PEOPLE.items(), *YEARS), (99, 2019, 50), (99, 2020, ".")])
    },
    "a table of populations by sex": {
        "population": csv("id,sex,population", split(PEOPLE.items(), *SEXES, ("T", int)))
    },
    "levels": {
        "cases": csv(
            "date,id,level,new_cases",
            [*split(NEW, ("lower", int)), (DAYS[0], "101", "upper", 9), (DAYS[0], "9", "upper", 50)],
        )
    },
    "levels that share a code": {
        "cases": csv("date,id,areaType,new_cases", [*split(NEW, ("ltla", int)), (DAYS[0], "101", "utla", 9)])
    },
    "deaths": {"cases": csv("date,id,what,new_cases", split(NEW, ("confirmed", int), ("deaths", lambda n: 1)))},
    "suppressed": {"cases": csv("date,id,new_cases", [(*NEW[0][:2], f"{NEW[0][2] - 1}-{NEW[0][2] + 1}"), *NEW[1:]])},
    "running totals": {"cases": csv("date,id,cases", running(NEW))},
    "daily counts": {"cases": csv("date,id,cases", NEW)},
    "a gap in running totals": {
        "cases": csv(
            "date,id,cumulative_cases", [(d, a, "" if (d, a) == NEW[7][:2] else n) for d, a, n in running(NEW)]
        )
    },
    "month first": {"cases": csv("date,id,new_cases", [(f"2/{int(day[-2:]) - 10}/21", a, n) for day, a, n in NEW])},
    "thousands with a comma": {"areas": csv("id;population", [[f"{area};{n:,}"] for area, n in PEOPLE.items()])},
    "thousands": {"areas": csv("id;population", [[f"{area};{n:,}".replace(",", ".")] for area, n in PEOPLE.items()])},
}


def clause(message):
    """The first remedy: from `give` to the end of its clause."""
    found = re.search(r"give ((?:--|\w+=).*?)(?:; | or |\.(?:\s|$))", message.strip())
    assert found, message
    return re.sub(r" and (give )?", " ", found[1])


def assert_right(network, files):
    assert dict(zip(network.ids, network.population, strict=True)) == PEOPLE
    assert network.travel.sum() == pytest.approx(3600)
    assert "cases" not in files or (len(network.cases.cumulative), network.cases.cumulative[-1].sum()) == (3, CASES)


@pytest.mark.parametrize("fault", FAULTS)
def test_pasted_in_python_and_in_the_shell(tmp_path, cli, fault):
    files = six_areas(tmp_path, **FAULTS[fault])
    with pytest.raises(regions.RegionsError) as raised:
        regions.import_dataset(**files)
    assert "--" not in str(raised.value)
    call = ast.parse(f"f({re.sub(r' (?=[a-z_]+=)', ', ', clause(str(raised.value)))})", mode="eval").body
    assert_right(regions.import_dataset(**files, **{k.arg: ast.literal_eval(k.value) for k in call.keywords}), files)

    command = (
        "import",
        *(part for kind, path in files.items() for part in (f"--{kind}", path)),
        "--out",
        tmp_path / "out",
    )
    cli(*command, *shlex.split(clause(cli(*command, code=2).output)))
    assert_right(regions.load(tmp_path / "out"), files)


@pytest.mark.parametrize(
    "fault",
    ["sexes and their total", "a total in code", "populations of two years", "levels that share a code", "deaths"],
)
def test_a_sum_that_counts_people_twice_is_refused(tmp_path, fault):
    with pytest.raises(regions.RegionsError, match="count people twice"):
        regions.import_dataset(**six_areas(tmp_path, **FAULTS[fault]), sum_duplicates=True)


@pytest.mark.parametrize(
    ("files", "said", "unsaid"),
    [
        ({"flows": csv("origin,destination,count", TRIPS * 2)}, "exact copies", "sum_duplicates"),
        ({"flows": csv("origin,destination,count", [("x", "y", 1)])}, "None is among the areas", "drop_unknown"),
        ({"flows": ",101,102,103,201\n101,,1,2,3\n102,,,4,5\n103,,,,6\n201,,,,\n"}, "one side", "missing_as_zero"),
        ({"areas": csv("id,0-64,65+,80+", [(*row, 5) for row in AGES])}, "population is missing", "65++"),
        (
            {"flows": csv("origin,destination,age,count", split(TRIPS, ("0-64", int), ("65+", int), ("80+", int)))},
            "hold others",
            "sum_duplicates",
        ),
    ],
)
def test_no_switch_is_offered_where_it_would_give_a_wrong_total(tmp_path, files, said, unsaid):
    with pytest.raises(regions.RegionsError, match=said) as raised:
        regions.import_dataset(**six_areas(tmp_path, **files))
    assert unsaid not in str(raised.value)
