"""One name serves each idea, and the released names keep working."""

import inspect

import pytest

import regions
from regions import fitting
from tests.test_division_forms import HELD, NETWORK, START, TWO_STARTS

FORMER = {"horizon": "days", "parameters": "settings", "first": "start", "last": "end"}
DAYS = {"first": "2020-03-12", "last": "2020-03-20"}
RUN = {"horizon": 3, "parameters": {"contacts": 9}}
CALLS = {
    "simulate": (lambda **named: regions.simulate(NETWORK, START, **named).to_dict(), RUN),
    "compare_models": (lambda **named: list(regions.compare_models(NETWORK, START, **named)), RUN),
    "compare_starts": (lambda **named: regions.compare_starts(NETWORK, TWO_STARTS, **named).rows(), RUN),
    "fit": (lambda **named: regions.fit(NETWORK, **named).to_dict(), DAYS | {"parameters": HELD}),
    "fit_sei2r2": (lambda **named: fitting.fit_sei2r2(NETWORK, **named).to_dict(), DAYS | {"parameters": HELD}),
    "fit_sidare": (
        lambda **named: fitting.fit_sidare(NETWORK, **named).to_dict(),
        DAYS | {"parameters": {"detection_rate": 0.1}},
    ),
    "fit_commuter_sir": (
        lambda **named: fitting.fit_commuter_sir(NETWORK, method="spline", **named).to_dict(),
        DAYS | {"parameters": {"least_infectious": 1}},
    ),
    "Span": (lambda **named: fitting.Span("Curfew", **named), DAYS),
}


@pytest.mark.filterwarnings("error", "ignore::regions.RegionsWarning")
@pytest.mark.parametrize("name", CALLS)
def test_a_former_name_does_the_same(name):
    call, named = CALLS[name]
    former = {FORMER[key]: value for key, value in named.items()}
    assert call(**former) == call(**named)
    with pytest.raises(regions.RegionsError, match="is the former name of"):
        call(**former, **named)


def test_no_public_function_shows_a_former_name():
    public = [getattr(owner, name) for owner in (regions, regions.report, fitting) for name in owner.__all__]
    for function in filter(inspect.isfunction, public):
        assert not set(FORMER.values()) & set(inspect.signature(function).parameters), function


def test_parameters_are_a_value_or_a_mapping():
    forms = regions.Parameters(reproduction_number=2), {"reproduction_number": 2}
    infections = [regions.Problem(NETWORK, START, form, 5).open.infections for form in forms]
    infections += [
        regions.simulate(NETWORK, START, parameters=form, horizon=5).to_dict()["infections"] for form in forms
    ]
    assert infections == pytest.approx([infections[0]] * 4)
    with pytest.raises(regions.RegionsError, match="give Parameters, or a mapping"):
        regions.Problem(NETWORK, START, 2)
