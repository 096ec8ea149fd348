"""The parameters of the published algorithm. The defaults are the paper's best setting."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

_RANGES = {
    "N_R": (1, 1000),
    "gamma": (0, 1),
    "N_T": (1, 1000),
    "T": (0, 10**9),
    "N_L": (1, 1000),
    "beta": (0, 100),
    "Level": (0, 2),
    "N_I1": (0, 10**6),
    "N_I2": (0, 10**6),
    "starts": (1, 10**4),
    "tau": (1, 100),  # Algorithm 1 has already struck class 0 as far as tau = 1 would.
    "random_starts": (0, 1),
}
_GREEK = {
    "\N{GREEK SMALL LETTER GAMMA}": "gamma",
    "\N{GREEK SMALL LETTER BETA}": "beta",
    "\N{GREEK SMALL LETTER TAU}": "tau",
}


class Parameters(NamedTuple):
    N_R: int = 20
    gamma: float = 0.1
    N_T: int = 4
    T: int = 1000
    N_L: int = 10
    beta: float = 1.0
    Level: int = 2
    N_I1: int = 500
    N_I2: int = 10
    starts: int = 10  # Greedy sieves per region in DBInit. The paper does not say.
    tau: float = 1.0  # They strike class 0 below tau * sqrt(k ln k). The paper gives no value.
    random_starts: int = 0  # 1 moves each start at random within its own part of its region.

    @classmethod
    def from_mapping(cls, given: Mapping[str, float]) -> "Parameters":
        """Names are read in any letter case. Raises `ValueError` with the cause."""
        names = {name.lower(): name for name in cls._fields} | _GREEK
        values: dict[str, Any] = {}
        for spelled, value in given.items():
            if spelled.lower() not in names:
                raise ValueError(f"no parameter {spelled!r}: choose from {', '.join(cls._fields)}")
            name = names[spelled.lower()]
            kind, (least, most) = type(cls._field_defaults[name]), _RANGES[name]
            if not (isinstance(value, Real) and least <= value <= most and kind(value) == value):
                what = "a whole number" if kind is int else "a number"
                shown = f"{value:g}" if isinstance(value, float) else repr(value)
                raise ValueError(f"{name} must be {what} from {least} to {most}, not {shown}")
            values[name] = kind(value)
        return cls(**values)
