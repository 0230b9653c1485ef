"""One data set, written in random layouts, formats and dialects, comes back the same or is refused."""

import io
import zipfile
from xml.sax.saxutils import escape

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import regions
from regions.io.table import read_table
from tests.io.files import put

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
ODS = "application/vnd.oasis.opendocument.spreadsheet"


def ods(frame):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = [frame.columns, *frame.itertuples(index=False)]
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", ODS)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="t">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def xlsx(frame, *changes):
    """With each pair of `changes` replaced in the XML."""
    frame.to_excel(plain := io.BytesIO(), index=False)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            content = source.read(name).decode()
            for old, new in changes:
                content = content.replace(old, new)
            archive.writestr(name, content)
    return buffer.getvalue()


STRICT = [
    (f"schemas.openxmlformats.org/{part}/2006/{name}", f"purl.oclc.org/ooxml/{part}/{name}")
    for part, name in (("spreadsheetml", "main"), ("officeDocument", "relationships"))
]


class Publisher:
    """Writes a random country in a random way. `options` are what its user would have to say."""

    def __init__(self, seed, folder):
        rng = self.rng = np.random.default_rng(seed)
        self.folder, self.options, size = folder, {}, rng.integers(3, 9)
        numbers = np.sort(rng.choice(self.pick(12, 900, 60_000), size, replace=False)) + 1
        self.ids = [self.pick_once("{:05}", "GM{:05}").format(n) for n in numbers]
        self.names = [f"{name}ton" for name in "ÅBCDEFGH"[:size]]
        self.people = rng.integers(20_000, 900_000, size)
        self.flows = rng.integers(1, 2500, (size, size)) * (rng.random((size, size)) < 0.7) / self.pick(1, 1, 8)
        self.flows[np.arange(size), np.arange(size) - 1] += 1
        self.days = pd.date_range("2020-02-20", periods=40)[rng.integers(30) :][: rng.integers(2, 9)]
        self.new = rng.poisson(self.pick(2, 300), (len(self.days), size))

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def pick_once(self, *options):
        return vars(self).setdefault("picked", self.pick(*options))

    def labels(self):
        numbers = [str(int(area.removeprefix("GM"))) for area in self.ids]
        return self.pick(self.ids, self.names, numbers, [f"{a} {b}" for a, b in zip(self.ids, self.names, strict=True)])

    def long(self, frame, names):
        rows = frame.stack().rename_axis(names[:2]).reset_index(name=names[2])
        layout = self.pick("shuffled", "blocks", "by sex")
        if layout == "blocks":
            rows[names[0]] = rows[names[0]].mask(rows[names[0]].duplicated(), "")
            return rows[self.rng.permutation(rows.columns)]
        if layout == "by sex":
            self.options["sum_duplicates"], third = True, rows[names[2]] // 3
            rows = pd.concat(
                [rows.assign(sex="F", **{names[2]: third}), rows.assign(sex="M", **{names[2]: rows[names[2]] - third})]
            )
        return rows.sample(frac=1, random_state=self.rng)[self.rng.permutation(rows.columns)]

    def wide(self, frame, corner):
        frame = frame.sample(frac=1, random_state=self.rng).sample(frac=1, axis=1, random_state=self.rng)
        return frame.rename_axis(corner).reset_index()

    def tables(self):
        key = self.pick("id", "code", "KOD_X")
        areas = pd.DataFrame({key: self.ids, "name": self.names, "population": self.people})
        if self.pick(False, False, True):
            old = self.rng.integers(10, 9000, len(areas))
            areas = areas.assign(young=areas.pop("population") - old, old=old)
            self.options["column"] = {"areas.population": ["young", "old"]}
        labels = self.labels()
        flows = pd.DataFrame(self.flows, labels, labels)
        flows = self.wide(flows, "home") if self.pick(True, False) else self.long(flows, ["origin", "dest", "count"])
        kind = self.options["case_counts"] = self.pick("daily", "cumulative")
        days = self.days.strftime(self.pick("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%d %b %Y", "%Y%m%d"))
        cases = pd.DataFrame(self.new if kind == "daily" else self.new.cumsum(axis=0), days, self.labels())
        cases = self.pick(
            lambda: self.wide(cases, "date"),
            lambda: self.wide(cases.T, self.pick("id", "place")),
            lambda: self.long(cases, ["date", "id", "cases"]),
            lambda: self.long(cases.T, ["id", "date", "cases"]),
        )()
        return {"areas": areas.sample(frac=1, random_state=self.rng), "flows": flows, "cases": cases}

    def publish(self, kind, frame):
        form = self.pick("frame", "indexed", "text", "text", "text", "json", "ods", "xlsx", "parquet")
        if form in ("frame", "indexed"):
            return frame if form == "frame" else frame.set_index(frame.columns[0])
        if form == "text":
            separator, mark = self.pick((",", "."), (";", ","), ("\t", "."), ("|", ","))
            content = self.pick("", "A table, made up\n\n") + frame.to_csv(index=False, sep=separator, decimal=mark)
            content = content.encode(self.pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
        elif form == "json":
            shape = self.pick(
                {"orient": "records"}, {"orient": "records", "lines": True}, {"orient": "split", "index": False}
            )
            content = frame.to_json(**shape)
        else:
            writers = {
                "ods": ods,
                "xlsx": lambda f: xlsx(f, *self.pick([], STRICT)),
                "parquet": lambda f: f.to_parquet(),
            }
            content = writers[form](frame)
        return put(self.folder, f"{kind}.{form}", content)


def comes_back(seed, folder):
    """False after a refusal."""
    source = Publisher(seed, folder)
    files = {kind: source.publish(kind, frame) for kind, frame in source.tables().items()}
    try:
        network = regions.import_dataset(**files, **source.options)
    except regions.RegionsError:
        return False
    order = [network.index(name) for name in source.names]
    assert np.array_equal(network.population[order], source.people), seed
    assert np.array_equal(network.flows.toarray()[order][:, order], source.flows), seed
    assert network.cases.first == source.days[0].date(), seed
    assert np.array_equal(network.cases.cumulative[:, order], source.new.cumsum(axis=0)), seed
    return True


def test_random_layouts(tmp_path):
    assert np.mean([comes_back(seed, tmp_path) for seed in range(100)]) > 0.8


@pytest.mark.parametrize(
    "text",
    [
        '{"meta": {"n": 2}, "data": [{"id": "a", "population": 1}, {"id": "b", "population": 2}]}',
        '{"fields": [{"name": "id"}], "features": [{"attributes": {"id": "a", "population": 1}}, '
        '{"attributes": {"id": "b", "population": 2}}]}',
        '{"id": ["a", "b"], "population": [1, 2]}',
        '{"population": {"a": 1, "b": 2}}',
        '{"a": {"population": 1}, "b": {"population": 2}}',
        '{"a": 1, "b": 2}',
        '[["population", "id"], ["1", "a"], ["2", "b"]]',
        '{"id": ["geo"], "size": [2], "dimension": {"geo": {"category": {"index": {"b": 1, "a": 0}}}}, '
        '"value": [1, 2]}',
    ],
)
def test_shapes_of_json(tmp_path, text):
    network = regions.import_dataset(put(tmp_path, "areas.json", text), pd.Series({("a", "b"): 1}))
    assert (network.ids, network.population.tolist()) == (("a", "b"), [1, 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": {"b": 1}, "b": {"a": 2}}', "rows or columns"),
        ('[{"a": 1}, 2]', "no table"),
        ('[{"a": 1}', "not valid JSON"),
        (xlsx(pd.DataFrame({"a": [1]}), ('r="A2"', 'r="XFD1048576"')), "over the limit"),
    ],
    ids=range(4),
)
def test_files_that_hold_no_clear_table(tmp_path, content, message):
    with pytest.raises(regions.RegionsError, match=message):
        read_table(put(tmp_path, "table", content))


def test_frames_as_an_analysis_leaves_them():
    shapes = [shapely.box(155_000 + 1000 * k, 463_000, 156_000 + 1000 * k, 464_000) for k in range(3)]
    towns = geopandas.GeoDataFrame({"population": [30, 10, 20]}, index=[3, 1, 2], geometry=shapes, crs=28992)
    trips = pd.DataFrame({"from": [1.0, 1.0, 2.0, 9.0], "to": [2, 2, 3, 1], "n": [1, 2, 4, 8]})[:3]
    reports = pd.DataFrame({"date": pd.to_datetime(["2020-04-03"] * 3), "id": [2, 1, 3], "new_cases": [2, 1, 3]})
    for flows in (
        trips.groupby(["from", "to"])["n"].sum(),
        pd.crosstab(trips["from"], trips["to"], trips["n"], aggfunc="sum").fillna(0),
    ):
        for cases in (reports[::-1], reports.set_index(["id", "date"]), reports.pivot(index="date", columns="id")):
            zones = pd.Series({1: "x", 3: "y", 2: "x"}, name="zone")
            network = regions.import_dataset(towns, flows, cases=cases, case_counts="daily", divisions=zones)
            assert network.population.tolist() == [10, 20, 30] and network.cases.cumulative.tolist() == [[1, 2, 3]]
            assert network.flows.toarray().tolist() == [[0, 3, 0], [0, 0, 4], [0, 0, 0]]
            assert network.divisions["zone"].groups() == {"x": ("1", "2"), "y": ("3",)}
            assert network.centres[:, 0].argsort().tolist() == [2, 0, 1] and round(network.centres[0, 1]) == 52


def test_an_array_follows_the_areas_and_says_so():
    with pytest.warns(regions.RegionsWarning, match="order of the areas"):
        network = regions.import_dataset(pd.Series({"b": 50, "a": 70}), pd.DataFrame([[0, 1], [2, 0]]))
    assert network.flows.toarray().tolist() == [[0, 2], [1, 0]]
    with pytest.raises(regions.RegionsError, match="flows is of type int"):
        regions.import_dataset(pd.Series({"b": 50}), 3)
