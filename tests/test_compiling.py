"""No state of the cache of compiled code keeps a function from running."""

import errno
import importlib.util
import os
import sys

import pytest
from numba.core import caching, config

from regions import RegionsWarning, compiling

SOURCE = "from regions.compiling import compiled\n\n\n@compiled\ndef twice(x):\n    return 2 * x\n"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Imports a module anew as another process would, and says whether its function had to be compiled."""
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr(compiling, "_all_kept", True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    (tmp_path / "sample.py").write_text(SOURCE)

    def run():
        spec = importlib.util.spec_from_file_location("sample", tmp_path / "sample.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "sample", module)
        spec.loader.exec_module(module)
        assert module.twice(21) == 42
        return bool(module.twice.stats.cache_misses)

    return run


def read_only(monkeypatch):
    """Permissions do not hold for root, so the test by which Numba tries a folder fails instead."""

    def refuse(*_, **__):
        raise PermissionError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(caching.tempfile, "TemporaryFile", refuse)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("content", [b"", b"\x80\x05 half"])
def test_a_damaged_file_is_replaced(fresh, tmp_path, suffix, content):
    assert fresh()
    [path] = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(content)
    assert [fresh(), fresh()] == [True, False]


@pytest.mark.parametrize("place", [0.1, 0.3, 0.5, 0.7, 0.9])
def test_machine_code_with_one_wrong_bit_is_not_loaded(fresh, tmp_path, place):
    assert fresh()
    [path] = tmp_path.rglob("*.nbc")
    content = bytearray(path.read_bytes())
    content[int(place * len(content))] ^= 1
    path.write_bytes(content)
    assert [fresh(), fresh()] == [True, False]


def test_a_read_only_image_uses_the_code_that_it_has(fresh, tmp_path, monkeypatch):
    assert fresh()
    os.utime(tmp_path / "sample.py", (1, 1))
    read_only(monkeypatch)
    assert not fresh()
    (tmp_path / "sample.py").write_text(SOURCE + "# changed\n")
    assert fresh()


def test_without_any_folder_it_runs_and_promises_nothing(fresh, monkeypatch):
    read_only(monkeypatch)
    assert [fresh(), fresh()] == [True, True]
    assert not compiling.can_keep()


def test_a_full_disk_is_named(fresh, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", full)
    with pytest.warns(RegionsWarning, match=f"{tmp_path}.*No space left.*NUMBA_CACHE_DIR"):
        assert fresh()
