"""Tasks on threads, with one result at any number of them."""

import threading
from functools import partial

import pytest

from regions.search.engine import pipeline
from regions.search.engine.budget import Budget


@pytest.mark.parametrize("threads", [1, 2, 9])
def test_a_task_knows_the_same_outcomes_at_any_number_of_threads(threads):
    absorbed = []
    tasks = (partial(tuple, [k, len(absorbed)]) for k in range(40))
    pipeline.run(Budget(threads), tasks, absorbed.append)
    assert absorbed == [(k, max(0, k + 1 - pipeline.UNDER_WAY)) for k in range(40)]


def test_a_slow_task_does_not_hold_up_the_next_ones():
    reached, absorbed = threading.Event(), []
    tasks = [partial(reached.wait, 20), *[int] * (pipeline.UNDER_WAY - 2), reached.set]
    pipeline.run(Budget(2), tasks, absorbed.append)
    assert absorbed[0] is True


@pytest.mark.parametrize("threads", [1, 3])
def test_a_failing_task_ends_the_run(threads):
    drawn = []
    with pytest.raises(ZeroDivisionError):
        pipeline.run(Budget(threads), (drawn.append(k) or partial(divmod, 1, k - 5) for k in range(999)), id)
    assert len(drawn) <= 6 + pipeline.UNDER_WAY
