"""A sweep makes variants of a method, and each is named by the values that it has: `smap[tau=10;depth=3]`."""

from collections.abc import Mapping, Sequence
from itertools import product


def variant_names(method: str, swept: Mapping[str, Sequence[str]]) -> list[str]:
    combinations = product(*([f"{name}={value}" for value in values] for name, values in swept.items()))
    return [f"{method}[{';'.join(each)}]" for each in combinations] if swept else [method]


def method_of(variant: str) -> str:
    return variant.partition("[")[0]


def values_of(variant: str) -> dict[str, str]:
    assignments = variant.partition("[")[2].removesuffix("]").split(";")
    return {name: value for name, _, value in (each.partition("=") for each in assignments if each)}
