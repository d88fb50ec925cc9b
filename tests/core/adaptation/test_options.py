from dataclasses import dataclass

import pytest

from adaptlab.adaptation.options import Options, branching_option, depth_option, option, shown
from adaptlab.adaptation.registry import all_methods, find_method
from adaptlab.base.errors import InputError


def example(**values):
    @dataclass(frozen=True)
    class Example(Options):
        tau: float = option(0.5, "Tau", "How firm.", most=2, symbol="τ")
        form: str = option("full", "Form", "Of the matrix.", choices=("full", "bias"))
        weights: bool = option(True, "Weights", "Adapt them.")
        depth: int = depth_option(3)
        branching: int = branching_option(2)
        added_later = ("form",)

    return Example().changed(**values)


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        *[("tau", "0", 0.0), ("tau", " 2 ", 2.0), ("form", "Bias", "bias"), ("weights", "Off", False)],
        *[("depth", "1.0", 1), ("depth", 16, 16), ("branching", 2, 2), ("branching", "64", 64)],
    ],
)
def test_a_value_is_read_as_it_is_typed(name, typed, value):
    found = getattr(example(**{name: typed}), name)
    assert found == value and type(found) is type(value)


@pytest.mark.parametrize(
    ("name", "wrong", "allowed"),
    [
        ("tau", ("-0.1", "2.1", "nan", "yes"), "a number from 0 to 2"),
        ("depth", (0, 17, 1.5), "a whole number from 1 to 16"),
        ("branching", (1, 65), "a whole number from 2 to 64"),
        ("form", ("block", "yes", 1), "full or bias"),
        ("weights", ("full", 2), "yes or no"),
    ],
)
def test_a_wrong_value_is_refused_with_what_is_allowed(name, wrong, allowed):
    for value in wrong:
        with pytest.raises(InputError, match=f"is not a value for {name}.*Give {allowed}"):
            example(**{name: value})


def test_an_unknown_option_or_method_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="tau, form, weights, depth, branching, iterations, alignment, block"):
        example(tua=1)
    with pytest.raises(InputError, match="Choose from none, auto, bpa"):
        find_method("mpa")
    assert all(find_method(name).name == name for name in all_methods())


def test_options_are_explained_and_shown_as_they_would_be_typed():
    assert [each.explanation for each in example().described()[:2]] == [
        "How firm. In the paper it is τ. Give a number from 0 to 2.",
        "Of the matrix. Give full or bias.",
    ]
    assert [shown(value) for value in (True, False, "full", 3.0, 0.1 + 0.2)] == ["yes", "no", "full", "3", "0.3"]


def test_a_later_option_identifies_results_only_once_it_is_changed():
    assert vars(example()).keys() - example().identifying_values().keys() == {"form"}
    assert example(form="bias").identifying_values() == vars(example(form="bias"))
