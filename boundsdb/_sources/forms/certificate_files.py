"""Read a certificate. Its form is checked here, and its truth by the verifier."""

import json
from typing import Any

import numpy as np

from boundsdb._core.errors import InputError
from boundsdb._core.records import Certificate, Classes

_ALWAYS = ("certificate", "k", "diameter", "centres", "classes")
FIELDS = (*_ALWAYS, "up_to")


def is_certificate(fields: dict[str, Any]) -> bool:
    """Even a damaged one, whose k and diameter must not be taken for a claim."""
    named = {name.lower(): item for name, item in fields.items()}
    if "tuple" in named and "centres" not in named:
        return False
    sieve = {"centres", "centers", "classes"} & set(named)
    numbered = type(named.get("certificate")) in (int, float)
    return numbered or len(sieve) > 1 or bool(sieve and "certificate" in named)


def read_certificate(fields: dict[str, Any]) -> Certificate:
    named = {name.lower(): item for name, item in fields.items()}
    version = _integer(named.get("certificate", 1), "the field `certificate`")
    if version not in (1, 2):
        known = "we know only formats 1 and 2: is there a newer boundsdb?"
        raise InputError(f"the certificate is of format {_shown(version)}, and {known}")
    for name in FIELDS if version == 2 else _ALWAYS:
        if name not in named:
            raise InputError(f"the certificate lacks the field `{name}`")
    centres = named["centres"]
    if not isinstance(centres, dict) or set(centres) != {"1", "3"}:
        raise InputError('the certificate\'s `centres` must be an object with the keys "1" and "3"')
    return Certificate(
        _integer(named["k"], "the certificate's k"),
        _integer(named["diameter"], "the certificate's diameter"),
        (_integer(centres["1"], "a centre"), _integer(centres["3"], "a centre")),
        _classes(named["classes"]),
        _integer(named["up_to"], "the certificate's up_to") if version == 2 else None,
    )


def _integer(value: Any, what: str) -> int:
    if type(value) is not int:
        raise InputError(f"{what} must be an integer, and is {_shown(value)}")
    return value


def _shown(value: Any) -> str:
    text = json.dumps(value, default=str)
    return text if len(text) <= 40 else text[:40] + "..."


def _classes(value: Any) -> Classes:
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return value
    if not isinstance(value, list):
        raise InputError("the certificate's `classes` must be a list of pairs [p, r]")
    for pair in value:
        if not isinstance(pair, list) or list(map(type, pair)) != [int, int]:
            raise InputError(f"a class must be a pair of integers [p, r], and is {_shown(pair)}")
        if max(map(abs, pair)) >= 2**63:
            raise InputError(f"the class {_shown(pair)} is out of range")
    return np.array(value, dtype=np.int64).reshape(-1, 2)
