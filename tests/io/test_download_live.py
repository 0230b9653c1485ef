import socket
import threading

import geopandas
import pandas as pd
import pytest
import shapely

import regions
from regions.io.download import fetch
from regions.io.download.overlay import Map, successors
from regions.network.geography.geometry import repair
from tests.io import publishers

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


def point_at(monkeypatch, url):
    for name, path in (("CBS", "ODataFeed/odata"), ("MAPS", "maps"), ("RIVM", "rivm/")):
        monkeypatch.setenv(f"REGIONS_{name}_URL", f"{url}/{path}")


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Every test here has all three addresses on loopback."""
    with publishers.Publishers() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        point_at(monkeypatch, server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("REGIONS_CACHE", str(tmp_path / "cache"))
        monkeypatch.setattr(fetch, "WAITS", (0, 0, 0))
        yield server
        server.shutdown()


@pytest.fixture
def download(cli, tmp_path):
    return lambda *flags, code=0: (
        cli("download", "nl", "--year", 2018, "--out", tmp_path / "nl", *flags, code=code).output
    )


def assert_complete(folder):
    network = regions.load(folder)
    assert network.names == ("Aton", "Beeton", "Ceeton") and network.population.tolist() == [1000, 3000, 4500]
    assert network.flows.toarray().tolist() == [[100, 300, 300], [100, 100, 300], [100, 100, 100]]
    assert list(network.divisions["province"].to_dict().values()) == ["West", "West", "East"]
    assert list(network.divisions["security_region"].to_dict().values()) == ["Coast", "Inland", "Inland"]
    assert network.cases.cumulative.tolist() == [[2, 6, 1], [4, 12, 2]]
    assert "CBS" in network.credit and "RIVM" in network.credit and network.boundaries is not None


def test_a_ready_data_set_from_several_pages(download, server, tmp_path):
    said = download()
    assert_complete(tmp_path / "nl")
    assert "4 cases without an area" in said and "Statistics Netherlands" in said
    assert sum("83628NED" in path for path in server.requests) == 2


def test_the_cache_spares_requests_unless_refreshed_or_damaged(download, server, tmp_path):
    download()
    first = len(server.requests)
    download()
    assert len(server.requests) == first
    next((tmp_path / "cache").glob("*TypedDataSet")).write_text("{")
    download()
    assert len(server.requests) == first + 1
    download("--refresh")
    assert len(server.requests) == 2 * first + 1
    assert_complete(tmp_path / "nl")


def test_passing_faults_are_retried(download, server, tmp_path):
    server.faults = {1: 503, 2: "cut", 3: 429, 8: 500, 9: "cut"}
    download()
    assert_complete(tmp_path / "nl")


def test_a_connection_that_drops_on_the_first_request_is_retried(download, server, tmp_path):
    server.faults = {1: "drop", 2: "drop"}
    download()
    assert_complete(tmp_path / "nl")


def test_a_connection_that_drops_in_the_handshake_is_retried(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(10)

        def hang_up():
            for _ in range(4):
                with listener.accept()[0] as connection:
                    connection.recv(4096)

        threading.Thread(target=hang_up, daemon=True).start()
        with pytest.raises(regions.RegionsError, match=r"failed 4 times \(connection lost"):
            fetch.Fetcher(tmp_path).get(f"https://127.0.0.1:{listener.getsockname()[1]}/file", str)


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"Retry-After": "7"}, 7),
        ({"Retry-After": "Mon, 01 Mar 2021 10:00:20 GMT", "Date": "Mon, 01 Mar 2021 10:00:00 GMT"}, 20),
        ({"Retry-After": "Mon, 01 Mar 2021 10:00:20 GMT"}, 0),
        ({"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}, 60),
        ({"Retry-After": "soon"}, 0),
    ],
)
def test_a_busy_server_says_how_long_to_wait(server, monkeypatch, tmp_path, headers, seconds):
    server.faults, waits = {1: headers}, []
    monkeypatch.setattr(fetch.time, "sleep", waits.append)
    fetch.Fetcher(tmp_path).get(f"{server.url}/maps/gemeente_2018.geojson", str)
    assert waits == [seconds]


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        (dict.fromkeys(range(6, 10), 503), "failed 4 times (HTTP 503)"),
        ({6: 404}, "HTTP 404"),
        ({6: "html"}, "not in the expected format"),
        ({1: "html"}, "not in the expected format"),
        ({7: "html"}, "--no-cases"),
        ({2: "empty"}, "no population"),
        ({5: "empty"}, "no commuting"),
        ({7: "empty"}, "--no-cases"),
    ],
)
def test_a_failure_writes_nothing_and_the_next_run_resumes(download, server, tmp_path, faults, message):
    server.faults = faults
    said = download(code=2)
    assert message in said and "regions import" in said and not (tmp_path / "nl").exists()
    arrived = server.requests[: min(faults) - 1]
    download()
    assert_complete(tmp_path / "nl")
    assert all(server.requests.count(path) == 1 for path in arrived)


def test_offline_fails_at_once_and_points_to_import(download, monkeypatch):
    monkeypatch.setattr(fetch.time, "sleep", lambda _: pytest.fail("it waited"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        point_at(monkeypatch, f"http://127.0.0.1:{closed.getsockname()[1]}")
        said = download(code=2)
    assert "offline" in said and "regions import" in said


def test_without_cases(download, server, tmp_path):
    download("--no-cases")
    assert regions.load(tmp_path / "nl").cases is None and not any("rivm" in path for path in server.requests)


def test_other_years_and_countries(download, cli, server, tmp_path):
    assert "2018, 2019, 2020" in download("--year", 2021, code=2)
    assert "only for nl" in cli("download", "be", "--out", tmp_path / "be", code=2).output
    assert not server.requests


def test_paging_agrees_with_cbsodata(server, tmp_path, monkeypatch):
    cbsodata = pytest.importorskip("cbsodata")
    monkeypatch.setattr(cbsodata.options, "use_https", False)
    select, where = ["WoonregioS", "BanenVanWerknemers_1"], "Perioden eq '2018MM12'"
    theirs = cbsodata.cbsodata3._download_metadata(
        "83628NED", "TypedDataSet", select, where, catalog_url=server.url.removeprefix("http://"), proxies={}
    )
    pages = fetch.Fetcher(tmp_path).odata(f"{server.url}/ODataFeed/odata/83628NED/TypedDataSet", select, where)
    assert len(theirs) == 36 and [row for page in pages for row in page] == [list(row.values()) for row in theirs]


def test_a_table_without_figures_is_not_kept(download, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        rows = [row | {"BanenVanWerknemers_1": None} for row in publishers.TABLES["83628NED"]]
        patch.setitem(publishers.TABLES, "83628NED", rows)
        assert "no commuting" in download(code=2)
    download()
    assert_complete(tmp_path / "nl")


def test_a_table_that_breaks_off_is_not_used(download, server, tmp_path):
    server.faults = {6: "empty"}
    assert "breaks off" in download(code=2)
    download()
    assert_complete(tmp_path / "nl")


@pytest.fixture(scope="module")
def maps(data):
    frames = (geopandas.read_file(data / f"raw/nl/gemeente_{year}.geojson") for year in (2018, 2020))
    return [Map(list(frame["statcode"]), list(frame["statnaam"]), repair(frame.geometry)) for frame in frames]


def test_only_real_changes_of_territory_split_a_municipality(maps, data):
    towns, later = maps
    found = pd.DataFrame(successors(towns, later, set(later.ids)), columns=["code", "town", "share"])
    split = found[found["share"] < 1]
    assert {towns.names[k] for k in split["town"]} == {"Winsum"}
    assert sorted(split["share"]) == pytest.approx([0.21, 0.79], abs=0.01)
    published = pd.read_csv(data / "raw/nl/koppeltabel_gemeenten_2018_20192020.csv").iloc[:, 1:]
    main = {(int(towns.ids[k][2:]), int(code[2:])) for code, k, share in found.to_numpy() if share > 0.5}
    assert main == set(map(tuple, published.to_numpy().tolist()))


def test_weesp_shares_the_cases_of_amsterdam_once_it_has_joined(maps):
    towns, later = maps
    weesp = towns.names.index("Weesp")
    for reported, code in ((set(later.ids), "GM0457"), (set(later.ids) - {"GM0457"}, "GM0363")):
        assert [row for row in successors(towns, later, reported) if row[1] == weesp] == [(code, weesp, 1)]


def test_a_town_that_keeps_its_code_may_lose_land():
    before, after = (Map(["GM1", "GM2"], ["A", "B"], shapely.box([5, x], 52, [x, 5.2], 52.1)) for x in (5.1, 5.06))
    found = {(code, town): share for code, town, share in successors(before, after, {"GM1", "GM2"})}
    assert found == pytest.approx({("GM1", 0): 0.6, ("GM2", 0): 0.4, ("GM2", 1): 1})
