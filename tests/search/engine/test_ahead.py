import subprocess

import numba
import pytest

from regions import pareto_front
from regions.cli.console import searching
from regions.search.engine.ahead import use_late_kernels
from regions.search.engine.kernels.native.compiler import on_compilation
from tests.search import plain


@pytest.mark.parametrize(("threads", "compiles", "count"), [(2, True, 1), (1, True, 0), (2, False, 0)])
def test_one_process_helps_to_compile_and_ends_with_the_search(monkeypatch, threads, compiles, count):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **named: started.append(start(*given, **named)) or started[-1]
    )
    with pytest.raises(KeyboardInterrupt), searching("Searching", threads):
        for _ in range(2 * compiles):
            numba.njit(lambda: 1)()
        raise KeyboardInterrupt
    assert [process.poll() is not None for process in started] == [True] * count


def test_it_compiles_nothing_that_a_front_does_not_use():
    pareto_front(plain.random_problem(0, 6, 6), effort=0.5)
    with on_compilation(lambda: pytest.fail("A kernel was compiled for other types.")):
        use_late_kernels()
