import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import regions
from regions.cli.app import app

os.environ.setdefault("MPLBACKEND", "agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_internet(tmp_path_factory):
    """A download that names no mirror reads the copies among the real data, or finds an empty folder."""
    folder = os.environ.get("REGIONS_DATA")
    mirror = Path(folder).resolve() / "mirror" if folder else tmp_path_factory.mktemp("mirror")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REGIONS_MIRROR", str(mirror))
        patch.setenv("REGIONS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of real data sets."""
    if folder := os.environ.get("REGIONS_DATA"):
        return Path(folder).resolve()
    (pytest.fail if os.environ.get("CI") else pytest.skip)("REGIONS_DATA is not set")


@pytest.fixture(scope="session")
def nl2018(data):
    return regions.load(data / "nl2018")


@pytest.fixture(scope="session")
def provinces(data):
    return regions.load(data / "nl-provinces")


@pytest.fixture(scope="session")
def cli():
    """Runs the command in this process and checks its exit code."""

    def run(*arguments, code=0):
        result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run
