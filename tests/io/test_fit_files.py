import pytest

from regions import RegionsError, RegionsWarning
from regions.fitting import Span
from regions.studies.fit.files import read_fit
from regions.studies.measures.reading import parse_spans, read_daily_cases, read_spans

WHO = """Date_reported,Country_code,Country,New_cases,Cumulative_cases
2020-03-02,NA,Namibia,5,7
2020-03-01,NA,Namibia,2,2
2020-03-01,CI,Côte d'Ivoire,1,1
"""


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_text(text, encoding=encoding)
        return tmp_path / "file.csv"

    return write


@pytest.mark.parametrize("country", ["NA", "namibia"])
@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")])
def test_a_country_by_name_or_code(file, country, separator, encoding):
    cases = read_daily_cases(file(WHO.replace(",", separator), encoding), country)
    assert (cases.name, str(cases.first), cases.counts.tolist()) == ("Namibia", "2020-03-01", [2, 5])


@pytest.mark.parametrize(
    ("text", "counts", "note"),
    [
        ("date,new_cases\n2020-03-01,\n2020-03-02,4\n", [0, 4], "read as no cases"),
        ("date,new_cases,cumulative_cases\n2020-03-01,1,1\n2020-03-02,,5\n", [1, 4], "read as the rise"),
        ("date,new_cases\n2020-03-01,9\n2020-03-02,-4\n", [9, -4], "negative"),
        ("date,new_cases,cumulative_cases\n2020-03-01,30,100\n2020-03-04,6,106\n", [2, 2, 2, 2], "lacks 2 days"),
    ],
)
def test_gaps_and_corrections_are_noted(file, text, counts, note):
    with pytest.warns(RegionsWarning, match=note):
        assert read_daily_cases(file(text)).counts.tolist() == counts


@pytest.mark.parametrize(
    ("text", "country", "message"),
    [
        (WHO, None, "choose one with country"),
        (WHO, "Namibie", "Did you mean 'Namibia'"),
        (WHO + "2020-03-01,NA,Namibia,2,2\n", "NA", "appears twice"),
        ("date,new_cases\n2020-03-01,1\n2020-03-04,6\n", None, "no row for 2020-03-02"),
        ("date,new_cases\n2020-03-01,many\n", None, "line 2"),
        ("date,deaths\n2020-03-01,1\n", None, "no column 'New_cases'"),
        ("date,new_cases\n", None, "no rows"),
    ],
)
def test_bad_cases_are_named(file, text, country, message):
    with pytest.raises(RegionsError, match=message):
        read_daily_cases(file(text), country)


def test_spans_from_a_file_and_from_flags(file):
    spans = [
        Span("Curfew: a=b", "2020-03-01", "2020-04-15"),
        Span("Measure 2", "2020-05-02"),
        Span("Measure of 2020-06-03", "2020-06-03"),
    ]
    text = "Measure;Start;End\nCurfew: a=b;01-03-2020;15-04-2020\n2;02-05-2020;\n;03-06-2020;\n"
    assert read_spans(file(text), "measure") == spans
    assert parse_spans(["Curfew: a=b=2020-03-01:2020-04-15", "2=2020-05-02", "2020-06-03"], "measure") == spans
    with pytest.raises(RegionsError, match="line 2: Curfew ends on 2020-01-01"):
        read_spans(file("name,start,end\nCurfew,2020-02-01,2020-01-01\n"), "measure")
    with pytest.raises(RegionsError, match="wave='March'"):
        parse_spans(["March"], "wave")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b", "not valid JSON"),
        ("[]", "holds no fit"),
        ('{"parameters": {"contacts": 1}}', "holds no fit"),
        ('{"model": "sidare", "parameters": {"infection_rate": 1}}', "a fit of sidare"),
        ('{"model": "sei2r2", "parameters": {"contacts": "9"}}', "give a number"),
        ('{"model": "sei2r2", "parameters": {"local_fraction": NaN}}', "file.csv: local_fraction"),
    ],
)
def test_a_bad_fit_file_is_named(file, text, message):
    with pytest.raises(RegionsError, match=message):
        read_fit(file(text))
