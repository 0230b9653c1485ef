"""How archived copies are fetched, on a synthetic country. test_countries.py has the real ones."""

import errno
import hashlib
import json
import socket
from pathlib import Path

import pandas as pd
import pytest

import regions
from regions.io.download import datasets, fetch
from regions.io.download.country import Country
from regions.io.download.pinned import Copy
from tests.io.files import AREAS, FLOWS, MATRIX
from tests.io.mirror import serving

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
TEXTS = {"areas": AREAS.encode(), "flows": FLOWS.encode()}
COPIES = {
    role: Copy("synthetic/towns", "0" * 40, f"some folder/{role} 1.csv", len(text), hashlib.sha256(text).hexdigest())
    for role, text in TEXTS.items()
}
TOWNS = Country(
    "Synthetic towns",
    "3 towns",
    "Made up.",
    ("A note.",),
    COPIES,
    lambda files, findings: regions.import_dataset(files["areas"], files["flows"], findings=findings),
    lambda _: {"even": pd.DataFrame({"id": ["GM0003"]})},
)
REAL = datasets.archived


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    for role, copy in COPIES.items():
        path = tmp_path / "mirror" / copy.location
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(TEXTS[role])
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(datasets, "archived", lambda: {"towns": TOWNS})
    monkeypatch.setattr(fetch, "WAITS", (0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("REGIONS_CACHE", "cache")
    with serving(tmp_path / "mirror") as server:
        monkeypatch.setenv("REGIONS_MIRROR", server.url)
        yield server


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def test_the_command_writes_a_folder_of_that_name(cli):
    said = cli("download", "towns").stdout
    network = regions.load("towns")
    assert (network.flows.toarray().tolist(), network.title, network.credit) == (MATRIX, "Synthetic towns", "Made up.")
    assert files_in("towns") == ["areas.csv", "dataset.json", "download.json", "flows.csv", "states/even.csv"]
    assert "A note." in said and "Made up." in said
    record = json.loads(Path("towns/download.json").read_text())["files"][0]
    assert record["url"] == f"https://raw.githubusercontent.com/synthetic/towns/{'0' * 40}/some%20folder/areas%201.csv"


def test_python_returns_the_network_and_writes_only_to_the_cache():
    shares = []
    network = regions.download("towns", progress=shares.append)
    assert network.flows.toarray().tolist() == MATRIX and network.sources["flows 1.csv"] == COPIES["flows"].sha256
    assert shares == sorted(shares) and len(set(shares)) > 3 and shares[-1] == 1
    assert sorted(path.name for path in Path().iterdir()) == ["cache", "mirror"]


def test_a_second_call_makes_no_request_and_loses_nothing(cli, server):
    cli("download", "towns")
    Path("towns/states/mine.csv").write_text("mine")
    first = files_in("towns")
    cli("download", "towns")
    assert len(server.requests) == 2
    assert files_in("towns/previous/1") == [name for name in first if "mine" not in name]
    assert Path("towns/states/mine.csv").read_text() == "mine"
    cli("download", "towns", "--refresh")
    assert len(server.requests) == 4


def test_a_damaged_copy_in_the_cache_is_fetched_again(server):
    regions.download("towns")
    Path("cache/towns/flows 1.csv").write_text(FLOWS.replace("30", "99"))
    assert regions.download("towns").flows.toarray().tolist() == MATRIX
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("changed", "checksum differs"),
        ("cut", "failed 4 times"),
        ("cut without a length", "cut short"),
        (404, "HTTP 404"),
        (503, "HTTP 503"),
    ],
)
def test_a_fault_leaves_no_data_set_and_the_next_call_resumes(cli, server, fault, message):
    server.faults = {"flows%201.csv": fault}
    said = cli("download", "towns", code=2).stderr
    assert message in said and "flows 1.csv: https://" in said and "areas 1.csv" not in said
    assert not Path("towns").exists() and files_in("cache") == ["towns/areas 1.csv"]
    server.faults = {}
    cli("download", "towns")
    assert sum("areas" in path for path in server.requests) == 1


@pytest.mark.parametrize(("name", "message"), [("flows 1.csv", "in the cache"), ("even.csv", "the folder towns")])
def test_a_full_disk_is_named_and_leaves_no_data_set(cli, monkeypatch, name, message):
    usual = Path.open

    def filling(path, mode="r", *arguments, **options):
        file = usual(path, mode, *arguments, **options)
        if path.name.endswith(name) and "w" in mode:
            file.close()
            raise OSError(errno.ENOSPC, "No space left on device")
        return file

    monkeypatch.setattr(Path, "open", filling)
    said = cli("download", "towns", code=2).stderr
    assert message in said and "No space left" in said
    assert not Path("towns").exists() and not [name for name in files_in("cache") if "/." in name]


def test_offline_it_says_at_once_which_files_to_put_where_and_then_takes_them(cli, monkeypatch):
    monkeypatch.setattr(fetch.time, "sleep", lambda _: pytest.fail("it waited"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        offline = "download", "towns", "--mirror", f"http://127.0.0.1:{closed.getsockname()[1]}"
        said = cli(*offline, code=2).stderr
        assert "offline" in said and str(Path("cache/towns")) in said
        assert all(f"{copy.name}: {copy.address()}" in said for copy in COPIES.values())
        Path("cache/towns/areas 1.csv").write_bytes(TEXTS["areas"])
        Path("cache/towns/flows 1.csv").write_text("<html>")
        assert "flows 1.csv (the file there has another checksum)" in cli(*offline, code=2).stderr
        Path("cache/towns/flows 1.csv").write_bytes(TEXTS["flows"])
        cli(*offline)
        assert "leave out --refresh" in cli(*offline, "--refresh", code=2).stderr


@pytest.mark.parametrize("spelling", [str, Path.as_uri])
def test_a_folder_serves_as_a_mirror_and_is_checked_too(server, tmp_path, spelling):
    mirror = spelling(tmp_path / "mirror")
    assert regions.download("towns", mirror=mirror).flows.toarray().tolist() == MATRIX and not server.requests
    flows = tmp_path / "mirror" / COPIES["flows"].location
    flows.write_text(FLOWS.replace("30", "99"))
    with pytest.raises(regions.RegionsError, match="checksum differs"):
        regions.download("towns", mirror=mirror, cache="other")
    flows.unlink()
    with pytest.raises(regions.RegionsError, match="The mirror has no file"):
        regions.download("towns", mirror=mirror, cache="other")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["town"], "Did you mean 'towns'?"),
        (["towns", "--year", 2020], "--year is only for nl"),
        (["towns", "--no-cases"], "--no-cases is only for nl"),
        (["towns", "--mirror", "nowhere"], "nowhere is no folder"),
        (["nl", "--mirror", "mirror"], "--mirror is for the archived data sets"),
    ],
)
def test_arguments_that_cannot_be_meant_are_refused_before_any_request(cli, server, arguments, message):
    assert message in cli("download", *arguments, code=2).stderr and not server.requests


def test_an_answer_is_refused_once_it_passes_its_pinned_size(cli, server):
    server.faults["areas%201.csv"] = "endless"
    assert f"longer than the {len(TEXTS['areas'])} bytes" in cli("download", "towns", code=2).stderr
    assert server.sent < 10**8 and files_in("cache") == []


@pytest.mark.parametrize("fault", [401, 404, 503, "changed", "cut", "endless"])
@pytest.mark.parametrize("login", ["ann:made-up", "made-up", "ann:made@made-up", "ann:ma/de#made-up"])
def test_no_error_shows_a_password(cli, server, monkeypatch, fault, login):
    server.faults["areas%201.csv"] = fault
    monkeypatch.setenv("REGIONS_MIRROR", server.url.replace("//", f"//{login}@"))
    said = cli("download", "towns", code=2).output
    assert "***@127.0.0.1" in said and "made-up" not in said


@pytest.mark.parametrize(("status", "cause"), [(401, "password"), (403, "refuses access"), (404, "moved")])
def test_a_refusal_is_told_from_a_missing_file(cli, server, status, cause):
    server.faults["areas%201.csv"] = status
    said = cli("download", "towns", code=2).stderr
    assert cause in said and ("moved" in said) == (status == 404)


def test_without_a_name_it_lists_the_data_sets(cli, monkeypatch, server):
    monkeypatch.setattr(datasets, "archived", REAL)
    names = [one["name"] for one in json.loads(cli("download", "--json").stdout)]
    assert names == ["de2020", "it2020", "nl2018", "us2020"]
    assert cli("download").stdout.count(" MB") == 4 and not server.requests
    assert all(name in cli("download", "--help").stdout for name in names)


def test_nothing_else_in_the_package_can_reach_the_network():
    package = Path(regions.__file__).parent
    clients = ("import requests", "import socket", "urlopen", "http.client", "urllib3")
    using = [path.name for path in package.rglob("*.py") if any(word in path.read_text("utf-8") for word in clients)]
    assert using == ["fetch.py"]
