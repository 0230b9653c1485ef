"""`optimise --from`: what an update takes over from an earlier result."""

import json
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import regions
from regions import Constraints, Division, RegionsError, RegionsWarning
from regions.io.summary import write_division
from tests.builders import grid

NETWORK = replace(grid(3, 3), quantities={"beds": [9, 0, 0, 0, 9, 0, 0, 0, 9]})
COLUMNS = Division.from_labels(NETWORK.ids, [0, 1, 2] * 3)
RELEASED = sorted(path.parent for path in (Path(__file__).parent.parent / "released").glob("*/optimise"))


@pytest.fixture(autouse=True)
def country(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    regions.write_dataset(NETWORK, "country")
    write_division(Path("columns.csv"), COLUMNS)


@pytest.fixture
def optimise(cli):
    def run(flags, outbreak="a00", code=0):
        return cli("optimise", "country", "--outbreak", outbreak, *flags.split(), code=code)

    return run


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def as_released(folder):
    """Leave the summary as earlier releases wrote it, with the constraints only among the arguments."""
    old = summary(folder)
    del old["given_constraints"]
    Path(folder, "summary.json").write_text(json.dumps(old))


def problem(area, network=NETWORK):
    return regions.Problem(network, regions.Outbreak.concentrated(area))


def test_a_column_alone_keeps_its_travel(optimise):
    found = json.loads(optimise("--from band --json").stdout)
    band = problem("a00").evaluate("band")
    assert found["movements"] >= band.movements and found["infections"] < band.infections
    assert found["update"]["gain"] == pytest.approx(1 - found["infections"] / band.infections)
    assert found["moves"] and found["update"]["taken_over"] == []


def test_a_first_guess_gives_the_released_files(optimise):
    optimise("--from band --gamma 1x --out guess")
    assert "moves" not in summary("guess") and pd.read_csv("guess/division.csv").region.dtype == int


@pytest.mark.parametrize("is_released", [False, True])
def test_every_constraint_survives_a_chain_of_updates(optimise, is_released):
    limits = "--max-regions 3 --together a00,a03 --apart a00,a08 --at-least beds=5 --max-losing 90%=90000"
    optimise(f"--keep-travel 50% {limits} --min-region-travel 10% --max-necks 0 --no-contiguous --out 1")
    if is_released:
        as_released("1")
    printed = optimise("--from 1 --out 2", "a08").stdout
    optimise("--from 2 --max-moves 2 --out 3", "a04")
    assert summary("1")["constraints"] == summary("2")["constraints"] == summary("3")["constraints"]
    assert summary("1")["movements"] <= summary("2")["movements"] <= summary("3")["movements"]
    assert "Taken over: " in printed and "at most 3 regions" in printed and "Lapsed" not in printed
    assert str(Path("2/division.csv")) in summary("3")["inputs"]
    before, after = (pd.read_csv(f"{k}/division.csv", index_col="id", dtype=str).region for k in "12")
    assert pd.read_csv("2/moves.csv").area.tolist() == before.index[before != after].tolist()


@pytest.mark.parametrize("like", ["band", "columns.csv"])
def test_like_stays_with_the_original_division(optimise, like):
    optimise(f"--like {like} --strict --out plan")
    first = summary("plan")
    Path("columns.csv").unlink()
    for area in ("a08", "a04"):
        optimise("--from plan --out plan", area)
        assert summary("plan")["constraints"] == first["constraints"] and not summary("plan")["update"]["lapsed"]


def test_what_is_given_now_overrides(optimise):
    optimise("--keep-travel 60% --max-regions 2 --together a00,a01 --out first")
    found = json.loads(optimise("--from first --max-regions 4 --keep-travel 30% --json").stdout)
    assert found["constraints"] == ["contiguous regions", "at most 4 regions", "a00, a01 together"]
    travel, most = found["update"]["overridden"]
    assert travel.endswith("% of travel") and most == "at most 2 regions (now at most 4 regions)"
    assert found["regions"] > 2
    assert "Overridden: at most 2 regions (now at most 3" in optimise("--from first --max-regions 3").stdout
    assert optimise("--from first --max-regions 1").stdout.startswith("Advice: change. The previous division does not")
    wrong = optimise("--from first --apart a00,nowhere", code=2).stderr
    assert "Unknown area 'nowhere'" in wrong and "lapse" not in wrong


@pytest.mark.parametrize(("spoil", "why"), [(Path.unlink, "has gone"), (lambda p: p.write_text("id"), "has changed")])
def test_a_released_results_file_may_lapse(optimise, spoil, why):
    optimise("--gamma 1x --units columns.csv --max-regions 2 --out first")
    as_released("first")
    assert json.loads(optimise("--from first --json").stdout)["constraints"] == summary("first")["constraints"]
    spoil(Path("columns.csv"))
    done = optimise("--from first")
    assert f"Lapsed: --units columns.csv (the file {why}" in done.stdout and "lapse" in done.stderr
    assert "Constraints: contiguous regions; at most 2 regions." in done.stdout


def test_what_the_data_set_no_longer_has_lapses(optimise):
    optimise("--like band --at-least beds=5 --together a00,a01 --together a07,a08 --keep-travel 30% --out first")
    flows = NETWORK.flows.toarray()[:8, :8]
    smaller = regions.Network(NETWORK.ids[:8], NETWORK.population[:8], flows)
    with pytest.warns(RegionsWarning, match="these lapse"):
        found = regions.optimise(problem("a04", smaller), previous="first")
    assert found.constraints.describe() == ["a00, a01 together"]
    lapsed = "\n".join(found.update.handover.lapsed)
    for words in ("contiguous regions (", "a07, a08 together (Unknown area 'a08')", "(Unknown division 'band')"):
        assert words in lapsed
    assert "at least 5 beds per region (" in lapsed and "the region of a08 (" in lapsed


def test_an_adjacency_file_is_named_unless_it_is_given_again(optimise):
    Path("line.csv").write_text("id,neighbour\n" + "".join(f"a0{k},a0{k + 1}\n" for k in range(8)))
    optimise("--gamma 1x --adjacency line.csv --out first")
    assert "Lapsed: --adjacency line.csv" in optimise("--from first").stdout
    assert "Lapsed" not in optimise("--from first --adjacency line.csv").stdout


def test_a_results_file_gives_only_the_division_and_says_so(optimise):
    optimise("--gamma 1x --max-regions 2 --together a00,a01 --out first")
    done = optimise("--from first/division.csv --max-moves 3 --together a00,a01 --json")
    assert json.loads(done.stdout)["constraints"] == ["contiguous regions", "a00, a01 together"]
    assert "these lapse: at most 2 regions. The folder would keep them: give --from first." in done.stderr
    shutil.copy("columns.csv", "first/mine.csv")
    assert "lapse" not in optimise("--from first/mine.csv --max-moves 1").stderr
    Path("first/summary.json").write_text("[")
    assert "lapse" not in optimise("--from first/division.csv --max-moves 1").stderr


def test_a_proposal_hands_on_its_travel(cli, optimise):
    cli("propose", "country", "--regions", 3, "--out", "proposed")
    found = json.loads(optimise("--from proposed --json").stdout)
    assert found["movements"] >= problem("a00").evaluate("proposed/division.csv").movements
    assert found["update"]["taken_over"] == [f"{summary('proposed')['travel_kept']:.1%} of travel"]


def test_a_run_hands_on_its_brief(optimise):
    Path("today").mkdir()
    table = pd.DataFrame({"id": NETWORK.ids, "name": NETWORK.names, "region": ["north"] * 3 + ["south"] * 6})
    table.to_csv("today/brief.csv", index=False)
    stored = {"contiguous": True, "units": "band", "max_regions": 2, "max_losing": {"0.9": 1e6}, "max_colours": 4}
    run = {"format": 1, "command": "run", "arguments": {"max_regions": 9}, "brief": {"constraints": stored}}
    Path("today/summary.json").write_text(json.dumps(run))
    found = json.loads(optimise("--from today --json").stdout)
    assert found["constraints"][:3] == ["contiguous regions", "at most 2 regions", "whole units of band"]
    assert found["update"]["lapsed"] == [
        "--max-colours 4 (this version does not know it)",
        "the plan's rule against corridors (only a new run applies it)",
    ]
    assert "give --from today." in optimise("--from today/brief.csv").stderr


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.name)
def test_released_folders(cli, release):
    start = ["optimise", release / "country", "--outbreak", "a04", "--from"]
    found = json.loads(cli(*start, release / "optimise", "--json").stdout)
    assert found["constraints"] == ["contiguous regions", "a00, a01 together"]
    assert found["movements"] >= summary(release / "optimise")["movements"]
    refusal = cli(*start, release / "run", code=2).stderr
    file = refusal.partition("--from ")[2].partition(",")[0].strip("\"'")
    assert "without brief.csv" in refusal and "these lapse: at most 2 regions" in cli(*start, file).stderr


def test_other_folders_are_refused_and_a_column_comes_first(optimise):
    assert "summary.json" in optimise("--from country", code=2).stderr
    optimise("--gamma 1x --max-regions 2 --out band")
    assert "An update of" not in optimise("--from band").stdout
    assert "An update of band" in optimise("--from ./band").stdout
    Path("band/summary.json").write_text(json.dumps(summary("band") | {"given_constraints": {"together": 3}}))
    assert "is damaged" in optimise("--from ./band", code=2).stderr
    Path("band/summary.json").write_text('{"command": "plan"}')
    assert "holds no division to update" in optimise("--from ./band", code=2).stderr


@pytest.mark.parametrize("is_released", [False, True])
def test_python_updates_in_one_call(is_released):
    limits = Constraints(like=COLUMNS, together=[("a00", "a03")], max_losing={0.8: 1e6}, at_least={"beds": 5})
    first = regions.optimise(problem("a00"), constraints=limits)
    first.save("1")
    if is_released:
        as_released("1")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*lapse", RegionsWarning)
        regions.optimise(problem("a08"), previous=Path("1")).save("2")
        third = regions.optimise(problem("a04"), previous="2")
        fourth = regions.optimise(problem("a00"), previous=third)
        fifth = regions.optimise(problem("a08"), previous=fourth)
    assert third.constraints == fifth.constraints == first.constraints
    assert fifth.given_constraints.max_border is None and fifth.movements >= first.movements


def test_a_result_with_an_aim_gives_only_its_division_as_it_always_did():
    first = regions.optimise(problem("a00"), "1x", constraints=Constraints(max_regions=2))
    plain = regions.optimise(problem("a08"), "9x", previous=first.division)
    with pytest.warns(RegionsWarning, match="these lapse: at most 2 regions"):
        assert regions.optimise(problem("a08"), "9x", previous=first) == plain
    with warnings.catch_warnings(action="error", category=RegionsWarning):
        assert regions.optimise(problem("a08"), "9x", previous=first, constraints=first.given_constraints).regions <= 2
    with pytest.raises(RegionsError, match="exactly one of"):
        regions.optimise(problem("a08"), "9x", keep_travel=0.5, previous=first.division)


def test_the_first_line_advises(optimise):
    optimise("--keep-travel 70% --out first")
    assert optimise("--from first").stdout.startswith("Advice: no change.")
    assert optimise("--from first", "a08").stdout.startswith("Advice: change. The new division prevents")
