import datetime
import gzip
import hashlib
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import RegionsError, RegionsWarning
from regions.io.dataset import read_adjacency
from tests.io.files import AREAS, FLOWS, IDS, MATRIX, dataset, put

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
STATE = "id,susceptible,exposed,infectious_tested,infectious_untested,removed_tested,removed_untested\n"
STATE += "856,4000,0,0,0,0,0\nbeeton,2500,0,0,0,0,0\n"


def test_real_data_agree_with_pandas(data, nl2018):
    flows = pd.read_csv(data / "nl2018/flows.csv").pivot(index="origin", columns="destination", values="count")
    assert np.array_equal(nl2018.flows.toarray(), flows.fillna(0))
    cases = pd.read_csv(data / "nl2018/cases.csv").pivot(index="date", columns="id", values="cumulative_cases")
    assert np.allclose(nl2018.cases.cumulative, cases, rtol=1e-14)
    assert (len(nl2018), nl2018.population.sum(), nl2018.travel.sum()) == (380, 17_079_697, 4_664_300)
    assert {name: len(division) for name, division in nl2018.divisions.items()} == {
        "province": 12,
        "security_region": 25,
    }


def test_a_clean_folder_loads_without_a_word(tmp_path):
    about = {"format": 1, "title": "Land", "credit": "Made up", "synthetic": True}
    cases = "date,id,cumulative_cases\n" + "".join(f"2020-03-01,{area},1.234\n" for area in IDS)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        network = regions.load(dataset(tmp_path, about, cases=cases))
    assert (network.title, network.credit, network.synthetic) == ("Land", "Made up", True)
    assert network.flows.toarray().tolist() == MATRIX and network.cases.cumulative.tolist() == [[1.234] * 3]
    assert network.sources["flows.csv"] == hashlib.sha256(FLOWS.encode()).hexdigest()
    assert set(network.sources) == {"areas.csv", "flows.csv", "cases.csv", "dataset.json"}


def test_other_formats_in_a_folder(tmp_path):
    pd.read_csv(io.StringIO(AREAS)).to_excel(tmp_path / "Areas.xlsx", index=False)
    put(tmp_path, "flows.tsv.gz", gzip.compress(FLOWS.replace(",", "\t").replace("GM000", "").encode("utf-16")))
    assert regions.load(tmp_path).flows.toarray().tolist() == MATRIX
    put(tmp_path, "flows.txt", FLOWS)
    with pytest.raises(RegionsError, match="keep one"):
        regions.load(tmp_path)


def test_no_flows_and_a_single_area_load(tmp_path):
    assert regions.load(dataset(tmp_path, flows="origin,destination,count\n")).flows.nnz == 0
    single = dataset(tmp_path, areas="id,population\nNA,5\n", flows="origin,destination,count\nNA,NA,2\n")
    assert regions.load(single).ids == ("NA",)


def test_dated_flows_are_averaged_over_their_days(tmp_path):
    network = regions.load(
        dataset(
            tmp_path, flows="origin,destination,count,date\n3,14,10,2020-03-01\n3,14,20,2020-03-02\n14,3,8,2020-03-02\n"
        )
    )
    assert (network.flows[0, 1], network.flows[1, 0]) == (15, 4)
    assert network.daily_flows[datetime.date(2020, 3, 2)].sum() == 28


@given(st.permutations(range(3)), st.permutations(range(4)))
def test_row_order_changes_nothing(tmp_path_factory, areas, flows):
    header, *rows = AREAS.splitlines(keepends=True)
    parts = [f"3,14,{count}\n" for count in (0.1, 0.2, 0.3, 0.7)]
    files = {"areas": header + "".join(rows[k] for k in areas), "flows": "origin,destination,count\n"}
    files["flows"] += "".join(parts[k] for k in flows)
    network = regions.load(dataset(tmp_path_factory.mktemp("order"), {"sum_duplicates": True}, **files))
    assert network.population.tolist() == [1000, 2500, 4000] and network.flows[0, 1] == 0.1 + 0.2 + 0.3 + 0.7


def test_further_columns_are_divisions_unless_they_are_measures(tmp_path):
    areas = "id,population,zone,km2,code,remark\na,1,N,5.5,01,\nb,2,N,6,01,x\nc,4,S,7,02,\nd,9,S,8,02,\n"
    with pytest.warns(RegionsWarning, match="remark has gaps"):
        network = regions.load(dataset(tmp_path, areas=areas, flows="origin,destination,count\n"))
    assert list(network.divisions) == ["zone", "code"]


def test_ambiguity_in_a_folder_is_settled_in_dataset_json(tmp_path):
    areas = "id,population\n3,1.250\n14,2.500\n856,900\n"
    with pytest.raises(RegionsError, match=r'{"read": {"areas.csv": {"decimal": "comma"}}}.*dataset.json.*decimal'):
        regions.load(dataset(tmp_path, areas=areas))
    dataset(tmp_path, {"read": {"areas.csv": {"decimal": "comma"}}}, areas=areas)
    assert regions.load(tmp_path).population.tolist() == [2500, 1250, 900]
    with pytest.raises(RegionsError, match=r"'1.400' is ambiguous"):
        regions.load(dataset(tmp_path, flows="origin,destination,count\n3,14,1.400\n14,3,900\n"))
    with pytest.warns(RegionsWarning, match=r"'1.234' was read with a decimal point"):
        assert regions.load(dataset(tmp_path, flows="origin,destination,count\n3,14,1.234\n")).flows.sum() == 1.234


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"flows": FLOWS + "Beeten,GM0003,5\n"}, r"flows.csv, line 5: 1 unknown area: 'Beeten'. Did you mean 'Beeton'"),
        ({"flows": FLOWS + "3,856,-5\n"}, r"flows.csv, line 5: count of 3, 856 is '-5'"),
        ({"flows": FLOWS + "3,856,\n"}, r"flows.csv, line 5: count of 3 to 856 is missing"),
        ({"flows": FLOWS + "3,14.0,1\n"}, r"flows.csv, line 5 repeats the pair of line 2"),
        ({"flows": "3,14,10\n14,856,20\n856,3,30\n"}, r"flows.csv has no header"),
        ({"areas": AREAS + "GM9,Dee,1e300\n"}, r"population of GM9 is '1e300'; give at most"),
        ({"areas": AREAS + "Bron,,\n"}, r"population of Bron is missing"),
        ({"flows": "a,b\nx,y\n"}, r"flows.csv has no column 'origin'"),
        ({"areas": AREAS + "GM9,Dee,\n"}, r"areas.csv, line 5: population of GM9 is missing"),
        ({"areas": AREAS + "GM9,Dee,-1\n"}, r"areas.csv, line 5: population of GM9 is '-1'"),
        ({"areas": AREAS + "GM0003,Aton,7\n"}, r"areas.csv, line 5 repeats.*GM0003"),
        ({"areas": AREAS + "NL01,Land,7500\n"}, r"areas.csv: Land \(NL01\).*total row"),
        ({"areas": "id,population\n"}, r"areas.csv has no areas"),
        ({"areas": "id,population,lon,lat\na,1,155000,463000\n"}, r"give degrees"),
        ({"areas": AREAS + "PV14,Dee,9\n", "flows": FLOWS + "14,3,1\n"}, r"'14' fits several areas"),
        ({"cases": "date,id,cumulative_cases\n2020-03-01,4,1\n"}, r"cases.csv, line 2: 1 unknown area: '4'"),
        ({"adjacency": "id,neighbour\n3,15\n"}, r"adjacency.csv, line 2: 1 unknown area: '15'"),
        ({"settings": {"format": 2}}, r"format 2.*upgrade"),
        ({"settings": {"titel": "x"}}, r"Did you mean 'title'"),
        ({"settings": {"synthetic": "yes"}}, r"true or false"),
        ({"settings": {"read": {"flows.csv": {"decimal": "dot"}}}}, r"point or comma"),
    ],
)
def test_bad_folders_name_the_file_and_the_culprit(tmp_path, files, message):
    with pytest.raises(RegionsError, match=message):
        regions.load(dataset(tmp_path, **files))


def test_missing_folders_and_files(tmp_path):
    with pytest.raises(RegionsError, match="does not exist"):
        regions.load(tmp_path / "nowhere")
    put(tmp_path, "areas.csv", AREAS)
    with pytest.raises(RegionsError, match=r"no flows.csv.*model_flows"):
        regions.load(tmp_path)


@pytest.fixture
def network(tmp_path):
    return regions.load(dataset(tmp_path))


def test_state_files(tmp_path, network):
    state = regions.read_state(put(tmp_path, "s.csv", STATE + "3,998.766,1.234,0,0,0,0\n"), network)
    assert state.people[:2].tolist() == [[998.766, 2500, 4000], [1.234, 0, 0]]
    european = (STATE + "3,996.5,1.125,2.375,0,0,0\n").replace(",", ";").replace(".", ",")
    assert regions.read_state(put(tmp_path, "s.csv", european), network).people[1, 0] == 1.125
    for row, message in {
        "": r"s.csv lacks 1 area: Aton",
        "3,0,1001,0,0,0,0\n": r"s.csv: Aton \(GM0003\) has 1,001 infected",
        "3,1001,-1,0,0,0,0\n": r"s.csv, line 4: exposed of 3 is '-1'",
        "4,1000,0,0,0,0,0\n": r"s.csv, line 4: 1 unknown area: '4'",
    }.items():
        with pytest.raises(RegionsError, match=message):
            regions.read_state(put(tmp_path, "s.csv", STATE + row), network)


def test_division_files(tmp_path, network):
    for header in ("id;region", "Name;Zone"):
        path = put(tmp_path, "d.csv", f"{header}\n856;NA\n0003;01\nBeeton;1\n")
        assert regions.read_division(path, network).to_dict() == dict(zip(IDS, ["01", "1", "NA"], strict=True))
    for rows, message in {"856,\n": "region of 856 is missing", "856,a\n3,b\n": "line 5 repeats"}.items():
        with pytest.raises(RegionsError, match=message):
            regions.read_division(put(tmp_path, "d.csv", "id,region\n3,a\n14,a\n" + rows), network)


def test_adjacency_is_symmetric(tmp_path, network):
    path = put(tmp_path, "adjacency.csv", "id,neighbour\n3,14\n14,3\n856,14\n")
    expected = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert read_adjacency(path, network).toarray().tolist() == expected
    assert regions.load(tmp_path).neighbours.toarray().tolist() == expected
