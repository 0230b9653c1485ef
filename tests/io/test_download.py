import socket
import threading

import pytest

import regions
from regions.io.download import fetch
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


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        (dict.fromkeys(range(6, 10), 503), "failed 4 times (HTTP 503)"),
        ({6: 404}, "HTTP 404"),
        ({6: "html"}, "not in the expected format"),
        ({1: "html"}, "not in the expected format"),
        ({7: "html"}, "--no-cases"),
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
