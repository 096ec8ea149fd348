"""The methods of a comparison: ours by their names, and the user's functions."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from boundsdb._core.errors import UsageError
from boundsdb._core.records import Certificate
from boundsdb._core.safe_text import storable
from boundsdb.solver.method_catalogue import PAPER, SIEVES

Heuristic = Callable[[int, np.random.Generator], Iterable[int] | Certificate]
Methods = str | Heuristic | Iterable[str | Heuristic] | Mapping[str, str | Heuristic]


class OurMethod(NamedTuple):
    name: str
    parameters: Mapping[str, float]


Method = OurMethod | Heuristic


def is_random(method: Method) -> bool:
    return not (isinstance(method, OurMethod) and method.name in SIEVES)


def named_methods(given: Methods) -> dict[str, Method]:
    """By the names of their rows. Of two with the same name, the second is `name (2)`."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        is_one = isinstance(given, str) or not isinstance(given, Iterable)
        listed: Iterable[str | Heuristic] = [given] if is_one else given  # type: ignore[assignment, list-item]
        pairs = [(_name_of(each), each) for each in listed]
    if not pairs:
        raise UsageError("give at least one method")
    methods: dict[str, Method] = {}
    for spelled, each in pairs:
        name = first = storable(str(spelled)) or "unnamed"
        count = 1
        while name in methods:
            count += 1
            name = f"{first} ({count})"
        methods[name] = _read(each)
    return methods


def _name_of(method: object) -> str:
    if isinstance(method, str):
        return method
    function = getattr(method, "func", method)  # That of a `functools.partial`.
    return getattr(function, "__name__", type(function).__name__)


def _read(method: object) -> Method:
    """A name may have parameters after a colon."""
    if callable(method):
        return method
    if not isinstance(method, str):
        raise UsageError(f"a method is a name or a function f(k, rng), not {method!r}")
    name, colon, settings = method.partition(":")
    parameters = {}
    for setting in settings.split(",") if colon else ():
        parameter, _, value = setting.partition("=")
        try:
            number = float(value)
        except ValueError:
            raise UsageError(
                f"a method's parameter is NAME=NUMBER, as in {PAPER}:Level=1,T=100, not {setting!r}"
            ) from None
        if parameter.strip() in parameters:
            raise UsageError(f"{method} sets {parameter.strip()} twice")
        parameters[parameter.strip()] = number
    return OurMethod(name.strip(), parameters)
