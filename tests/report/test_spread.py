import numpy as np

from regions import Outbreak
from regions.epidemic.simulation import simulate
from regions.studies.simulate.files import area_table
from regions.studies.simulate.spread import outcomes
from tests.builders import grid


def test_areas_that_were_not_reached_get_no_colour():
    simulation = simulate(grid(), Outbreak.concentrated("a00", warm_up=0), days=20, division="band")
    maps = outcomes(simulation)
    for values in maps.values():
        assert np.isnan(values).tolist() == [False] * 4 + [True] * 8
    assert np.isclose(
        np.nansum(maps["Infections per 100,000"] * grid().population) / 1e5, simulation.to_dict()["infections"]
    )


def test_an_areas_peak_day_comes_from_the_runs_that_reach_it():
    simulation = simulate(grid(), Outbreak.concentrated("a00", 1, warm_up=0), "sei2r2-stochastic", days=30, runs=40)
    share = (simulation.per_area["peak_fraction"] > 0).mean(axis=0)
    table = area_table(simulation)
    assert ((share > 0) & (share < 0.5)).any()
    assert np.array_equal(table["peak_day_low"] > 0, share > 0)
    assert not table.isna().any(axis=None)
    assert np.array_equal(outcomes(simulation)["Day of the peak"][share > 0], table["peak_day"][share > 0])
