"""`--help` lists the flags under headings, with the few that most people need first."""

import re
import subprocess
import sys
from typing import Annotated

import pytest
import typer

from regions.cli.app import app, build
from regions.cli.headings import MAIN, OTHER, GroupedCommand, sections

COMMANDS = list(typer.main.get_command(app).commands)


def flags(command):
    found = sections(command, typer.Context(command))
    return {heading: [re.split("[ ,]", usage)[0] for usage, _ in rows] for heading, rows in found.items()}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_flag_stands_once_and_a_few_plain_ones_come_first(cli, name):
    command, printed = build(name), cli(name, "--help").stdout
    own = [parameter.opts[0] for parameter in command.params if parameter.param_type_name == "option"]
    assert sorted(re.findall(r"^  (--[\w-]+)", printed.partition(MAIN)[2], re.M)) == sorted([*own, "--help"])
    assert re.findall(r"^(\w[\w ]+ options):$", printed, re.M)[0] == MAIN
    assert next(heading for heading in flags(command) if heading != "Arguments") == MAIN
    main = sections(command, typer.Context(command))[MAIN]
    assert 1 <= len(main) <= 6
    meanings = " ".join(meaning for usage, meaning in main if not usage.startswith("--gamma"))
    assert not re.search("like.for.like|front|roundness|γ|one area wide", meanings, re.I)


def test_run_starts_with_its_main_flags():
    found = flags(build("run"))
    assert [flag for flag in found[MAIN] if flag not in ("--against", "--details")] == [
        "--as-of",
        "--horizon",
        "--units",
        "--out",
    ]
    assert {"--like", "--strict", "--adjacency"} < set(found["Limits on the regions"])


def test_a_new_command_with_a_new_flag_needs_no_entry():
    def command(colour: Annotated[str, typer.Option()] = "", out: Annotated[str, typer.Option()] = ""): ...

    single = typer.Typer(add_completion=False)
    single.command("paint", cls=GroupedCommand)(command)
    assert flags(typer.main.get_command(single)) == {MAIN: ["--out"], OTHER: ["--colour", "--help"]}


def test_the_list_of_commands_loads_no_library():
    code = "import sys, regions.cli.app; print({'numpy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
