"""Limits that no division can meet are refused before a search."""

from dataclasses import replace

import numpy as np
import pytest

from regions import Constraints, Outbreak, Problem, RegionsError, optimise
from tests.builders import grid


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"at_least": {"beds": 26}}, "at least 26 beds per region: it has 25 in all"),
        ({"at_least": {"beds": 9}, "apart": [("a00", "a01", "a02")]}, "needs 3 regions to keep a00, a01, a02 apart"),
        ({"at_least": {"bed": 1}}, "Did you mean 'beds'"),
        ({"at_least": {"beds": float("nan")}}, "at_least for beds is nan"),
        ({"max_border": 20, "apart": [("a00", "a24")]}, r"apart takes 27\.\d km of border"),
        ({"max_border": 5, "max_population": 400_000}, "cannot be parted by 5 km of border"),
        ({"min_region_travel": 1, "apart": [("a00", "a24")]}, "to keep all its travel"),
        ({"min_region_travel": 30}, "from 0 to 1"),
        ({"like": "band", "apart": [[f"a0{k}" for k in range(6)]]}, "takes 6 regions, and the maximum is 5"),
    ],
)
def test_impossible_limits_say_why(arguments, words):
    problem = Problem(replace(grid(5, 5), quantities={"beds": np.ones(25)}), Outbreak.even())
    with pytest.raises(RegionsError, match=words):
        optimise(problem, "1x", constraints=Constraints(**arguments))
