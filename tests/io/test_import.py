import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions.io.importing import Import, import_files
from tests.io.files import AREAS, FLOWS, IDS, MATRIX, put

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture
def run(tmp_path, cli):
    """Imports the given texts as files; gives the data set (None after an error) and all that was said."""

    def run(*flags, code=0, **files):
        given = {kind: text for kind, text in ({"areas": AREAS, "flows": FLOWS} | files).items() if text}
        paths = [part for kind, text in given.items() for part in (f"--{kind}", put(tmp_path, f"{kind}.txt", text))]
        result = cli("import", *paths, *flags, "--out", tmp_path / "out", code=code)
        return None if code else regions.load(tmp_path / "out"), result.output

    return run


@pytest.mark.parametrize(
    "flows",
    [
        "flow,origin,destination\n10,3,14\n20,14,856\n30,856,3\n",
        "ori,dest,amount\n3.0,14.0,10\n14.0,856.0,20\n856.0,3.0,30\n",
        "woon,bezoek,datum,totaal_aantal_bezoekers\nAton,Beeton,1-3-2020,20\nBeeton,Ceeton,13-3-2020,40\n"
        "Ceeton,Aton,13-3-2020,60\n",
        "ID;WoonregioS;WerkregioS;BanenVanWerknemers_1\n1;GM0003;GM0014;  0.01\n2;GM0014;GM0856;0.02\n"
        "3;GM0856;GM0003;0.03\n",
        "from,to,trips,time\n3,14,10,35\n14,856,20,12\n856,3,30,7\n",
        ",856,3,14\n14,20,0,0\n3,0,0,10\n856,0,30,0\n",
        "0,3,14,856\n3,0,10,0\n14,0,0,20\n856,30,0,0\n",
        "Commuters, 2020\n\nhome;3;14;856;Total\n3;-;10;0;10\n14;0;;20;20\n856;30;0;x;30\nTotal;30;10;20;60\n",
        "3,14,856\n3,0,10,0\n14,0,0,20\n856,30,0,0\n",
        ",,3,14,856\n3,Aton,0,10,0\n14,Beeton,0,0,20\n856,Ceeton,30,0,0\n",
        "Aton,Beeton,Ceeton\n0,10,0\n0,0,20\n30,0,0\n",
        "3,14,856\n0,10,0\n0,0,20\n30,0,0\n",
        "3,0,10,0\n14,0,0,20\n856,30,0,0\n",
        "0 10 0\n0 0 20\n30 0 0\n",
    ],
)
def test_ways_to_give_the_same_flows(run, flows):
    assert run(flows=flows)[0].flows.toarray().tolist() == MATRIX


def test_an_unlabelled_matrix_follows_the_areas_file_and_says_so(run):
    network, said = run(areas="id,population\nb,50\na,70\n", flows="0,1\n2,0\n")
    assert network.flows.toarray().tolist() == [[0, 2], [1, 0]] and "order of the areas file" in said
    assert "2 by 2 numbers and no labels that match the 3 areas" in run(flows="0,1\n2,0\n", code=2)[1]


def test_bad_matrices(run):
    assert "duplicate column for 0003" in run(flows=",3,14,0003\n3,0,1,2\n14,1,0,2\n", code=2)[1]
    assert "unknown area: '99'" in run(flows=",3,14,856,99\n3,0,1,2,0\n14,1,0,2,0\n856,1,1,1,0\n", code=2)[1]
    holes = ",3,14,856\n3,,10,\n14,..,,20\n856,30,,\n"
    assert "--missing-as-zero" in run(flows=holes, code=2)[1]
    assert run("--missing-as-zero", flows=holes)[0].flows.toarray().tolist() == MATRIX


def test_flags_name_columns_filter_scale_and_transpose(run):
    flows = "jaar,a,b,n\n2019,14,3,99\n2020,14,3,5\n2020,856,14,10\n2020,3,856,15\n"
    assert "--column flows.origin=a --column flows.destination=b" in run(flows=flows, code=2)[1]
    named = "--column", "flows.origin=A", "--column", "destination=b", "--column", "count=n"
    assert "--where flows.jaar=2020" in run(*named, flows=flows, code=2)[1]
    for where in ("jaar=2020", "flows.jaar!=201*"):
        network, said = run(*named, "--where", where, "--transpose", "--scale", 2, flows=flows)
        assert network.flows.toarray().tolist() == MATRIX and "kept 3 of 4 rows" in said


def test_what_is_dropped_or_added_up_is_counted(run):
    network, said = run("--drop-unknown", flows=FLOWS + "3,Abroad,15\nSea,14,25\nSea,3,.\n")
    assert network.flows.sum() == 60 and "dropped 3 rows with 40 travellers (40.0%)" in said
    by_sex = "origin,destination,sex,count\n3,14,men,1\n3,14,women,2\n"
    network, said = run("--sum-duplicates", flows=by_sex)
    assert network.flows.sum() == 3 and "added up 1 duplicate row" in said
    assert "count people twice" in run("--sum-duplicates", flows=by_sex + "3,14,Total,3\n", code=2)[1]


def test_each_file_can_have_its_own_decimal_mark(run):
    files = {"areas": "id;population\n3;1.250\n14;2.500\n", "flows": "origin;destination;count\n3;14;1.125\n"}
    assert "--decimal areas=comma" in run(**files, code=2)[1]
    network, _ = run("--decimal", "flows=point", "--decimal", "comma", **files)
    assert network.population.sum() == 3750 and network.flows.sum() == 1.125


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--where", "year=2020"], "none of the tables has"),
        (["--where", "name=Atton"], "Did you mean 'Aton'"),
        (["--where", "2020"], "COLUMN=VALUE"),
        (["--where", "cases.a=b"], "add --cases"),
        (["--column", "flows.orign=a"], "Did you mean 'flows.origin'"),
        (["--decimal", "dot"], "point or comma"),
        (["--encoding", "base64"], "Unknown encoding"),
        (["--scale", "-1"], "--scale is -1"),
        (["--division", "zone"], "column 'zone'"),
        (["--model-flows", "gravity"], "lon and lat"),
        (["--travel-share", "0.1"], "needs --model-flows"),
        (["--cases", "nothing.csv"], "no file nothing.csv"),
    ],
)
def test_wrong_flags_write_nothing(run, tmp_path, flags, message):
    assert message in run(*flags, code=2)[1] and not (tmp_path / "out").exists()


def test_population_and_divisions_from_other_tables(run):
    network, _ = run(
        areas="id,lat,lon\nGM0003,52,5\nGM0014,53,5\nGM0856,52,6\n",
        population="Code;2020\n856;40\n14;25\n3;10\n99;1\n",
        divisions="nr,town,Name,zone code,zone\n1,856,C,Z2,South\n2,3,A,Z1,North\n3,14,B,Z1,North\n",
    )
    assert network.population.tolist() == [10, 25, 40] and network.names == ("A", "B", "C")
    assert {name: d.groups() for name, d in network.divisions.items()} == {"zone": {"North": IDS[:2], "South": IDS[2:]}}
    assert "lacks 1 area: Ceeton" in run(divisions="id,zone\n3,a\n14,b\n", code=2)[1]


@pytest.mark.parametrize(
    "cases",
    [
        "date,id,new_cases\n2020-03-01,3,2\n2020-03-02,3,3\n2020-03-03,3,-1\n2020-03-03,14,4\n",
        "Date_reported,Country_code,New_cases,Cumulative_cases\n2020-03-01,3,2,2\n2020-03-02,3,3,5\n"
        "2020-03-03,3,-1,4\n2020-03-03,14,4,4\n",
        "Date_of_report;Date_of_publication;Municipality_code;Total_reported\n2023-01-01;2020-03-01;GM0003;2\n"
        "2023-01-01;2020-03-02;GM0003;3\n2023-01-01;2020-03-03;GM0003;-1\n2023-01-01;2020-03-03;GM0014;4\n",
    ],
)
def test_daily_and_cumulative_cases(run, cases):
    assert run(cases=cases)[0].cases.cumulative.tolist() == [[2, 0, 0], [5, 0, 0], [4, 4, 0]]


def test_cases_of_unclear_kind_and_with_gaps(run):
    cases = "date,id,cases\n2020-03-01,3,2\n2020-03-01,14,1\n2020-03-03,3,6\n2020-03-01,,9\n2020-03-03,,11\n"
    assert "--case-counts" in run(cases=cases, code=2)[1]
    network, said = run("--case-counts", "cumulative", cases=cases)
    assert network.cases.cumulative.T.tolist()[:2] == [[2, 2, 6], [1, 1, 1]] and "11 cases without an area" in said
    network, said = run("--case-counts", "daily", cases=cases)
    assert network.cases.cumulative[:, 0].tolist() == [2, 2, 8] and "20 cases without an area" in said


def test_a_crosswalk_splits_by_population_and_leaves_files_in_our_codes_alone(run):
    crosswalk = "then,now\n3,14\n14,14\n856,856\n"
    network, _ = run(crosswalk=crosswalk, cases="date,id,new_cases\n2020-03-01,14,35\n2020-03-01,856,1\n")
    assert network.cases.cumulative.tolist() == [[10, 25, 1]] and network.flows.toarray().tolist() == MATRIX


def test_cumulative_cases_of_a_code_that_ends_are_not_counted_twice(run):
    cases = "date,id,cumulative_cases\n2020-03-01,X,2\n2020-03-01,Y,3\n2020-03-02,3,6\n"
    network, _ = run(crosswalk="from,to\nX,3\nY,3\n", cases=cases)
    assert network.cases.cumulative[:, 0].tolist() == [5, 6]


@given(st.integers(0, 1000))
def test_a_crosswalk_conserves_totals(tmp_path_factory, seed):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("crosswalk")
    weights = rng.integers(0, 3, (4, 3)) + np.eye(4, 3, dtype=int) + np.eye(4, 3, -3, dtype=int)
    flows, people = rng.integers(0, 90, (4, 4)), rng.integers(500, 900, 4)
    texts = {
        "areas": AREAS,
        "crosswalk": "from,to,weight\n"
        + "".join(f"{'wxyz'[i]},{IDS[j]},{w}\n" for (i, j), w in np.ndenumerate(weights)),
        "flows": ",w,x,y,z\n" + "".join(f"{'wxyz'[i]},{','.join(map(str, row))}\n" for i, row in enumerate(flows)),
        "population": "id,population\n" + "".join(f"{'wxyz'[i]},{count}\n" for i, count in enumerate(people)),
    }
    network, _ = import_files(Import({kind: [put(folder, kind, text)] for kind, text in texts.items()}))
    shares = weights / weights.sum(axis=1, keepdims=True)
    assert np.allclose(network.flows.toarray(), shares.T @ flows @ shares)
    assert np.allclose([network.flows.sum(), network.population.sum()], [flows.sum(), people.sum()])


@pytest.mark.parametrize("model", ["gravity", "radiation"])
def test_modelled_flows_are_labelled(run, model):
    areas = "id,population,lon,lat\na,100,5,52\nb,200,5.1,52\nc,400,5.3,52\n"
    network, _ = run("--model-flows", model, "--travel-share", 0.1, areas=areas, flows=None)
    assert np.allclose(network.travel.sum(axis=1), [10, 20, 40]) and f"modelled ({model})" in network.credit


def test_importing_again_keeps_the_earlier_data_set(run, tmp_path):
    run(cases="date,id,new_cases\n2020-03-01,3,2\n")
    assert run()[0].cases is None and regions.load(tmp_path / "out/previous/1").cases is not None
