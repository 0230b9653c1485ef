"""The import checks its own guesses: it chooses columns together, tries its remedies and judges the result."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import regions
from regions import RegionsError
from regions.io.dataset import check
from tests.io.files import PEOPLE, TRIPS, csv, dataset, six_areas

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
NAMES = dict(zip(PEOPLE, ["Ashby", "Brill", "Cole", "Dent", "Elm", "Firle"], strict=True))
DAYS = pd.date_range("2021-03-01", periods=14).strftime("%Y-%m-%d")
NEW = np.random.default_rng(0).poisson(30, (len(DAYS), len(PEOPLE)))
TOWNS = csv("code,name,population", [(area, NAMES[area], people) for area, people in PEOPLE.items()])


def cases(header, *columns):
    """A row for each date and area, with a cell from each of `columns`."""
    cells = [np.broadcast_to(column, NEW.shape) for column in columns]
    rows = [(DAYS[t], [*PEOPLE][k], *(column[t, k] for column in cells)) for t, k in np.ndindex(NEW.shape)]
    return csv(f"date,id,{header}", rows)


def strata(header, groups):
    return f"date,id,{header},new_cases\n" + "".join(
        cases("", label, n).partition("\n")[2] for label, n in groups.items()
    )


@pytest.fixture
def read(tmp_path):
    def read(options=None, **files):
        findings = []
        network = regions.import_dataset(**six_areas(tmp_path, **files), **options or {}, findings=findings)
        return network, "\n".join(finding.message for finding in findings)

    return read


@pytest.fixture
def pasted(tmp_path, cli):
    """The data set that the proposed command gives."""

    def pasted(**files):
        flags = [part for kind, path in six_areas(tmp_path, **files).items() for part in (f"--{kind}", path)]
        message = cli("import", *flags, "--out", tmp_path / "out", code=2).stderr.strip()
        cli(*shlex.split(message.splitlines()[-1])[1:])
        return regions.load(tmp_path / "out")

    return pasted


def test_each_end_may_go_by_another_column_of_the_areas(read):
    areas = csv("town,ref,population", [(NAMES[area], area, people) for area, people in PEOPLE.items()])
    flows = csv("origin,destination,count", [(a, NAMES[b], n) for a, b, n in TRIPS])
    assert read(areas=areas, flows=flows)[0].travel.sum() == 3600


@pytest.mark.parametrize("label", ["{0}: {1}", "{0}_{1}", "{1} [{0}]", "9{0}9 - {1}", "{0} Elsewhere"])
def test_labels_match_by_code_or_name(read, label):
    flows = csv("origin,destination,count", [(label.format(a, NAMES[a]), b, n) for a, b, n in TRIPS])
    assert read(areas=TOWNS, flows=flows)[0].flows[0, 2] == 900


def test_a_province_is_not_taken_for_the_town_of_its_name(read):
    rows = [(f"{a}: {NAMES[a]}", b, n) for a, b, n in TRIPS]
    with pytest.raises(RegionsError, match="unknown area: '7: Dent'"):
        read(areas=TOWNS, flows=csv("origin,destination,count", [*rows, ("7: Dent", 101, 5)]))


def test_the_label_of_the_home_is_not_the_destination(pasted):
    rows = [(a, NAMES[a], b, NAMES.get(b, "Abroad"), n) for a, b, n in [*TRIPS, ("101", "X9", 40)]]
    network = pasted(areas=TOWNS, flows=csv("District,Label,Job district,Job label,Count", rows))
    assert (network.flows[0, 2], network.travel.sum()) == (900, 3600)


@pytest.mark.parametrize(
    "header", ["Destino,Origem", "Arbeitsort,Wohnort", "Lieu de travail,Lieu de résidence", "従業地,居住地"]
)
def test_headers_in_other_languages_give_the_direction(read, header):
    assert read(flows=csv(f"{header},count", [(b, a, n) for a, b, n in TRIPS]))[0].flows[0, 2] == 900


def test_without_a_hint_the_direction_is_asked_with_both_results(read):
    with pytest.raises(RegionsError, match=r"900 from homes in 101 to 103\.\n.*900 from homes in 103 to 101\.$"):
        read(flows=csv("a,b,count", TRIPS))


def test_homes_are_filled_down_under_any_header_and_repeated_rows_are_named(read):
    pages = [[(a, b, int(a) + 2 * int(b)) for b in part] for part in ([*PEOPLE][:4], [*PEOPLE][3:]) for a in PEOPLE]
    rows = [("" if k else a, b, n) for block in pages for k, (a, b, n) in enumerate(block)]
    with pytest.raises(RegionsError, match=r"6 duplicate rows in all. They are exact copies"):
        read(flows=csv("Origem,Destino,count", rows))


@pytest.mark.parametrize("header", ["OBJECTID", "id"])
def test_a_row_number_is_no_id(header):
    table = pd.DataFrame(
        [(NAMES[area], PEOPLE[area], DAYS[t], 50, k, NEW[t, k]) for t in range(5) for k, area in enumerate(PEOPLE)],
        columns=["Shire", "population", "date", "lat", "lon", "new_cases"],
    )
    table.insert(0, header, table.index + 1)
    network = regions.import_dataset(table, cases=table, model_flows="gravity")
    assert (len(network), network.population.sum(), network.cases.cumulative[-1].sum()) == (6, 61_200, NEW[:5].sum())


def test_neither_a_code_nor_a_population_is_proposed_as_the_cases(pasted):
    network = pasted(cases=cases("aa,bb,cc,dd", np.arange(6) + 701, [*PEOPLE.values()], NEW, NEW.cumsum(axis=0)))
    assert np.array_equal(network.cases.cumulative, NEW.cumsum(axis=0))


def test_two_counts_that_fit_are_shown_with_their_totals(read):
    other = NEW[::-1] // 4
    with pytest.raises(RegionsError, match=f"'aa'.* {NEW.sum():,} cases.*\n.*'bb'.* {other.sum():,} cases") as raised:
        read(cases=cases("aa,bb", NEW, other))
    assert "cases.count" not in str(raised.value).splitlines()[-1]


def test_a_total_is_not_added_to_its_parts(pasted, read):
    second, third = NEW[::-1], NEW[:, ::-1] // 2
    nested = strata("variant", {"A": NEW, "B": second + third, "B.1": second, "B.2": third})
    with_unknown = strata("class", {0: NEW + second + (NEW % 3 == 0), 39: NEW, 90: second})
    assert pasted(cases=nested).cases.cumulative[-1].sum() == (NEW + second + third).sum()
    assert pasted(cases=with_unknown).cases.cumulative[-1].sum() == (NEW + second + (NEW % 3 == 0)).sum()
    for text in (nested, with_unknown):
        with pytest.raises(RegionsError, match="count people twice"):
            read({"sum_duplicates": True}, cases=text)


@pytest.mark.parametrize("means", [(50, 25, 25), (5100, 4850, 20), (30, 30, 30, 30), (3, 2, 1)])
def test_real_parts_are_not_taken_for_a_total(read, means):
    groups = {k: np.random.default_rng(k).poisson(mean, NEW.shape) for k, mean in enumerate(means)}
    network, _ = read({"sum_duplicates": True}, cases=strata("class", groups))
    assert network.cases.cumulative[-1].sum() == sum(groups.values()).sum()


def test_withdrawn_rows_are_a_question(read):
    text = strata("flag", {0: NEW}) + "".join(f"{DAYS[3]},{area},-1,-1\n" for area in PEOPLE)
    with pytest.raises(RegionsError, match=f"flag!=-1.* {NEW.sum():,} cases.*\n.* {NEW.sum() - 6:,} cases"):
        read(cases=text)


@pytest.mark.parametrize(("header", "days"), [("when", ["Mon", "Tue"]), ("dia", [1, 2]), ("on", DAYS[:2])])
def test_days_are_not_added(read, header, days):
    flows = csv(f"origin,destination,{header},count", [(a, b, day, n) for a, b, n in TRIPS for day in days])
    with pytest.raises(RegionsError, match="count people twice"):
        read({"sum_duplicates": True}, flows=flows)


@pytest.mark.parametrize(
    ("header", "unit"),
    [("unit,value", "Fälle je 100.000 Einwohner"), ("unit,cases_per_100k", "-"), ("unit,value", "-")],
)
def test_rates_become_cases(pasted, header, unit):
    rates = (1e5 * NEW.cumsum(axis=0) / [*PEOPLE.values()]).round(2)
    assert pasted(cases=cases(header, unit, rates)).cases.cumulative == pytest.approx(NEW.cumsum(axis=0), abs=0.01)


def test_fractions_of_cases_are_no_rates_and_the_user_has_the_last_word(read):
    assert "rates" not in read(cases=cases("new_cases", NEW / 7))[1].replace("no_rates", "")
    network, _ = read({"cases_per": "area"}, cases=cases("unit,new_cases", "per 100 000", NEW))
    assert network.cases.cumulative[-1].sum() == NEW.sum()


def test_percentages_are_not_taken_for_people(read):
    def flows(factor):
        return csv("origin,destination,value", [(a, b, factor * n / PEOPLE[a]) for a, b, n in TRIPS])

    with pytest.raises(RegionsError, match=r"flow_shares=True. That gives 3,600 travellers"):
        read(flows=flows(100))
    assert "flows_per=100" in read({"flow_shares": True}, flows=flows(1))[1]
    assert read({"flows_per": 100}, flows=flows(1))[0].travel.sum() == pytest.approx(36)


def test_columns_of_cases_are_added_up_or_named(read):
    text = cases("new_cases,new_reinfections", NEW, 12)
    assert "column=['cases.count=new_cases+new_reinfections']" in read(cases=text)[1]
    for columns in ("new_cases+new_reinfections", "new_*", ["new_cases", "new_reinfections"]):
        assert read({"column": {"cases.count": columns}}, cases=text)[0].cases.cumulative[-1].sum() == (NEW + 12).sum()
    with pytest.raises(RegionsError, match="count people twice"):
        read({"column": "cases.count=new_*"}, cases=cases("new_a,new_b,new_c", NEW + NEW[::-1], NEW, NEW[::-1]))


def test_flows_without_travel_are_an_error(read):
    flows = csv("origin,again,destination,count", [(area, area, "101", 5) for area in PEOPLE])
    with pytest.raises(RegionsError, match="no travel between areas: 'origin' and 'again' always name the same area"):
        read({"column": "flows.destination=again"}, flows=flows)
    with pytest.raises(RegionsError, match="no travel between areas: it has no rows"):
        read({}, flows="origin,destination,count\n")


def test_most_flows_are_dropped_only_as_the_rest_of_a_larger_country(read):
    recoded = [(f"9{a}" if k else a, b, n) for k, (a, b, n) in enumerate(TRIPS)]
    with pytest.raises(RegionsError, match=r"most of the file.*mostly homes"):
        read({"drop_unknown": True}, flows=csv("origin,destination,count", recoded))
    larger = csv("origin,destination,count", [*TRIPS, (101, 901, 500), (901, 902, 9000)])
    assert read({"drop_unknown": True}, flows=larger)[0].travel.sum() == 3600


def test_a_row_that_sums_the_people_and_the_flows_of_all_others_is_an_error(pasted):
    sums = [("ZZ", area, sum(n for _, b, n in TRIPS if b == area)) for area in PEOPLE]
    areas = csv("id,population", [*PEOPLE.items(), ("ZZ", sum(PEOPLE.values()))])
    assert pasted(areas=areas, flows=csv("origin,destination,count", [*TRIPS, *sums])).ids == tuple(PEOPLE)


def test_the_country_goes_although_one_of_its_parts_equals_a_district():
    towns = {f"{district}00{k}": 1000 * district + 37 * k * k for district in range(11, 17) for k in (1, 2, 3)}
    districts = {f"{d}000": sum(n for town, n in towns.items() if town[:2] == str(d)) for d in range(11, 17)}
    sizes = [*districts.values()]
    top = {"01000": sum(sizes), "02000": sum(sizes) - sizes[2], "03000": sizes[2]}
    flows = pd.DataFrame({"origin": [*towns], "destination": np.roll([*towns], 1), "count": 50})
    assert regions.import_dataset(pd.Series(top | districts | towns), flows, drop_subtotals=True).ids == tuple(towns)


def test_a_faulty_first_date_is_not_passed_over(read):
    def wide(first):
        return csv(f"id,{first},{','.join(DAYS[1:])}", [(area, *NEW[:, k]) for k, area in enumerate(PEOPLE)])

    with pytest.raises(RegionsError, match="its header is '01-Mar'"):
        read({"case_counts": "daily"}, cases=wide("01-Mar"))
    assert "Not used: 'aged 0-14'" in read({"case_counts": "daily"}, cases=wide("aged 0-14"))[1]


@pytest.mark.parametrize(
    ("zone", "warned"),
    [("Asia/Tokyo", True), ("Asia/Kolkata", True), ("Pacific/Auckland", True), ("America/Lima", False)],
)
def test_midnights_far_to_the_east(tmp_path, zone, warned):
    times = pd.date_range("2022-05-02", periods=5, tz=zone).tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%SZ")
    findings = check(dataset(tmp_path, cases=csv("date,id,new_cases", [(time, 3, 1) for time in times])))[1]
    assert any(zone in finding.message for finding in findings) == warned


def test_the_receipt(read):
    said = read(areas=TOWNS, cases=cases("new_cases,deaths", NEW, NEW // 9))[1]
    assert "daily cases from 'new_cases'. Not used: 'deaths'." in said
    assert "61,200 people; the largest is Cole (103), with 20,070" in said
    assert "3,600 travellers a day (0.059 a head)" in said and "900 from homes in Ashby to Cole" in said
    assert f"{NEW.sum():,} ({NEW.sum() / 61_200:.2g} a head)" in said


def test_each_file_is_read_once_however_many_remedies_are_tried(read, monkeypatch):
    opened, real = [], Path.open
    monkeypatch.setattr(
        Path, "open", lambda path, mode="r", *a, **k: opened.append((path, mode)) or real(path, mode, *a, **k)
    )
    with pytest.raises(RegionsError, match="4 problems"):
        read(flows=csv("a,b,c", [*TRIPS, (101, "Sea", 5)]), cases=cases("cases", NEW))
    assert sorted(path.name for path, mode in opened if mode == "rb") == ["areas.csv", "cases.csv", "flows.csv"]


def test_a_finding_carries_its_remedies(tmp_path):
    error = check(dataset(tmp_path, flows="origin,destination,count\n3,14,90\n14,856,20\n3,Sea,1\n"))[1][0]
    assert [remedy.arguments for remedy in error.remedies] == [{"drop_unknown": True}]
    assert error.message == f"{error.brief} {error.remedies[0]}"
