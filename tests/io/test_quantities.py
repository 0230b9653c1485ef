"""Numeric columns of the areas."""

import regions
from regions.io.dataset import check, write_dataset

AREAS = """id,population,beds,wards,gappy,odd,zip,district_code
d,400,7.5,1,1,4,0123,11
a,100,10,0,,n/a,0124,12
c,300,30,1,3,6,0125,13
b,200,20,0,4.5,7,0126,14
"""


def test_numeric_columns_become_quantities_and_are_written_back(tmp_path):
    (tmp_path / "areas.csv").write_text(AREAS)
    (tmp_path / "flows.csv").write_text("origin,destination,count\na,b,5\nc,d,5\n")
    network = regions.load(tmp_path)
    write_dataset(network, tmp_path / "again")
    for found in (network, regions.load(tmp_path / "again")):
        assert {name: list(values) for name, values in found.quantities.items() if name != "wards"} == {
            "beds": [10, 20, 30, 7.5]
        }
    assert list(network.quantities["wards"]) == [0, 0, 1, 1]
    assert any("gappy is missing" in finding.message for finding in check(tmp_path)[1])
