"""The methods, found in the folder `methods`."""

import importlib
import pkgutil
from functools import cache

from adaptlab.adaptation import methods
from adaptlab.adaptation.method import AnyMethod
from adaptlab.base.errors import refusal

UNADAPTED = "none"


@cache
def all_methods() -> dict[str, AnyMethod]:
    names = (module.name for module in pkgutil.iter_modules(methods.__path__))
    found = (importlib.import_module(f"{methods.__name__}.{name}").METHOD for name in names)
    return {method.name: method for method in sorted(found, key=lambda method: method.name)}


def find_method(name: str) -> AnyMethod:
    if name not in all_methods():
        raise refusal(f"there is no method “{name}”", f"Choose from {', '.join([UNADAPTED, *all_methods()])}.")
    return all_methods()[name]
