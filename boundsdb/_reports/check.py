"""Check admissible tuples, with nothing but Python 3.

    python3 check.py           Every tuple in this folder
    python3 check.py K ...     Those for these k
    python3 check.py FILE ...  These certificates, wherever they are

A tuple is admissible if it misses a residue class modulo every prime p. Only p <= k needs a check.
README.txt says what a certificate is.
"""

import csv
import hashlib
import json
import os
import sys
from array import array
from collections.abc import Callable
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, TextIO

SEGMENT = 2**29
"""Bytes that are sieved at a time."""

COLUMNS = 2**16
"""The most classes that are scanned at a time."""


def primes_up_to(limit: int) -> "array[int]":
    primes = array("I")
    low = 2
    while low <= limit:
        high = min(low * low, low + 2**24, limit + 1)  # So its small primes are known already.
        alive = bytearray([1]) * (high - low)
        for p in primes:
            if p * p >= high:
                break
            strike(alive, -low % p, p)
        primes.extend(compress(range(low, high), alive))
        low = high
    return primes


def strike(alive: bytearray, first: int, step: int) -> None:
    if first < len(alive):
        alive[first::step] = bytearray(len(range(first, len(alive), step)))


def no_field_twice(pairs: "list[tuple[str, Any]]") -> "dict[str, Any]":
    if len({name.lower() for name, _ in pairs}) < len(pairs):
        raise ValueError("a field is given twice")
    return dict(pairs)


def read_certificate(data: bytes) -> "tuple[int, int, array[int], array[int], bytearray]":
    """Its k and diameter, the odd primes up to k, the class of each, and whether that strikes."""
    fields = json.loads(data, object_pairs_hook=no_field_twice)
    k, diameter, centres, pairs = (fields[name] for name in ("k", "diameter", "centres", "classes"))
    if set(centres) != {"1", "3"} or not isinstance(pairs, list):
        raise ValueError("it needs two centres, and a list of classes")
    listed, version = dict(pairs), fields["certificate"]
    up_to = fields["up_to"] if version == 2 else k
    numbers = (version, k, diameter, up_to, *centres.values(), *listed, *listed.values())
    if set(map(type, numbers)) != {int}:  # A float, even NaN, would pass through the arithmetic.
        raise ValueError("one of its numbers is not an integer")
    if version not in (1, 2) or not 2 <= k < 2**32 or up_to < 0 or len(listed) < len(pairs):
        raise ValueError("its format, k or up_to is out of range, or it lists a prime twice")
    primes, classes, centre = primes_up_to(k)[1:], array("I"), {1: centres["1"], 3: centres["3"]}
    strikes = bytearray(p <= up_to or p in listed for p in primes)
    for p in primes:
        r = listed.pop(p) if p in listed else -centre[p % 4] * half(p) % p
        if not 0 <= r < p:
            raise ValueError(f"the class {r} modulo {p} is out of range")
        classes.append(r)
    if listed:
        raise ValueError(f"it lists {min(listed)}, which is not an odd prime up to k")
    return k, diameter, primes, classes, strikes


def half(p: int) -> int:
    """The inverse of 2 modulo p."""
    return (p + 1) // 2


def certificate_fault(
    data: bytes, k: int, diameter: int, hints: "dict[int, int] | None" = None
) -> str:
    """What is wrong with a certificate, or the empty string. It sieves x, where v = 2x.

    `hints` is given a class that the survivors miss, for each prime.
    """
    its_k, its_diameter, primes, classes, strikes = read_certificate(data)
    if its_k != k or its_diameter > diameter:
        return f"it is not for k = {k} and diameter {diameter}"
    end, survivors, window = its_diameter // 2 + 1, 0, bytearray()
    for low in range(0, end, SEGMENT):
        if end > SEGMENT:
            say(f"k = {k}: segment {low // SEGMENT + 1} of {-(-end // SEGMENT)}", sys.stderr)
        alive = bytearray([1]) * min(SEGMENT, end - low)
        for i in compress(range(len(primes)), strikes):
            strike(alive, (classes[i] * half(primes[i]) - low) % primes[i], primes[i])
        survivors += alive.count(1)
        if 0 in strikes:
            for _ in range(survivors - k):  # The tuple is the first k survivors.
                del alive[alive.rindex(1) :]
            append_bits(window, low, alive)
        del alive
        if survivors >= k:
            break
    if survivors < k:
        return f"only {survivors} integers survive"
    for i, p in enumerate(primes):
        if not strikes[i]:
            column = empty_column(window, p, classes[i] * half(p) % p)
            if column is None:
                return f"its survivors fill every class modulo {p}"
            classes[i] = 2 * column % p
        if hints is not None:
            hints[p] = classes[i]
    return ""


def append_bits(window: bytearray, low: int, alive: bytearray) -> None:
    """The place x is the bit x % 8 of the byte x // 8. `alive` begins at the place `low`."""
    bits = sum(int.from_bytes(alive[i::8], "little") << i for i in range(8)) << low % 8
    bits |= int.from_bytes(window[low // 8 :], "little")
    window[low // 8 :] = bits.to_bytes((low % 8 + len(alive) + 7) // 8, "little")


def empty_column(window: bytearray, p: int, own: int) -> "int | None":
    """A class modulo p that holds no place of the window: the rule's own, or else the least."""
    end, start, width = 8 * len(window), 0, 1024
    if not any(window[x // 8] >> x % 8 & 1 for x in range(own, end, p)):
        return own
    while start < p:
        taken = 0  # Its bit j is for the class start + j.
        for x in range(start, end, p):
            taken |= int.from_bytes(window[x // 8 : (x + width) // 8 + 1], "little") >> x % 8
        free = (~taken & (taken + 1)).bit_length() - 1  # The lowest bit that is clear.
        if free < min(width, p - start):
            return start + free
        start, width = start + width, min(2 * width, COLUMNS)
    return None


def tuple_fault(data: bytes, k: int, diameter: int, hints: "dict[int, int]") -> str:
    """What is wrong with a tuple file, or the empty string. A hint is only where to look first."""
    elements = [int(word) for word in data.split()]
    if len(elements) != k or len(set(elements)) != k:
        return f"it does not hold {k} distinct integers"
    if min(elements) != 0 or max(elements) != diameter:
        return f"it does not run from 0 to {diameter}"
    if diameter > 100 * k:  # Too wide to give each integer a byte.
        filled = (p for p in primes_up_to(k) if len({element % p for element in elements}) == p)
    else:
        member = bytearray(diameter + 1)
        for element in elements:
            member[element] = 1
        filled = (p for p in primes_up_to(k) if fills(member, p, hints.get(p, 0)))
    return next((f"it fills every class modulo {p}" for p in filled), "")


def fills(member: bytearray, p: int, hint: int) -> bool:
    return all(1 in member[residue % p :: p] for residue in range(hint, hint + p))


def check_row(folder: Path, row: "dict[str, str]") -> "tuple[str, int, int]":
    """What is wrong with a row of summary.csv, or the empty string, and its k and diameter."""
    k, diameter = int(row["k"]), int(row["diameter"])
    if row["beat"] and diameter >= int(row["beat"]):
        return "it is not narrower than the bound that it is said to beat", k, diameter
    certificate = (folder / row["certificate"]).read_bytes()
    hints: dict[int, int] = {}
    problem = certificate_fault(certificate, k, diameter, hints if row["file"] else None)
    if hashlib.sha256(certificate).hexdigest() != row["certificate_sha256"]:
        problem = problem or "its certificate's checksum is wrong"
    if row["file"] and not problem:
        listed = (folder / row["file"]).read_bytes()
        problem = tuple_fault(listed, k, diameter, hints)
        if hashlib.sha256(listed).hexdigest() != row["sha256"]:
            problem = problem or "its checksum is wrong"
    return problem, k, diameter


def check_file(path: Path) -> "tuple[str, int, int]":
    """The same for a certificate by itself, with the k and the diameter that it states."""
    data = path.read_bytes()
    fields = json.loads(data) if data.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"{" else {}
    if "certificate" not in fields:
        return 'it is no certificate, which is JSON with a field "certificate"', 0, 0
    k, diameter = fields["k"], fields["diameter"]
    return certificate_fault(data, k, diameter), k, diameter


def summary_rows(folder: Path, only: "set[str]") -> "list[dict[str, str]]":
    if not (folder / "summary.csv").exists():
        sys.exit("There is no summary.csv beside check.py. Give it the path of a certificate")
    rows = list(csv.DictReader((folder / "summary.csv").read_text("utf-8").splitlines()))
    if not rows:
        sys.exit("summary.csv lists no tuple")
    missing = only - {row["k"] for row in rows}
    if missing:
        sys.exit(f"There is no tuple here for k = {', '.join(sorted(missing))}")
    return [row for row in rows if row["k"] in only or not only]


def say(line: str, stream: TextIO) -> None:
    """In printable ASCII. If the reader has gone, the exit code still tells of every tuple."""
    try:
        print(line.encode("unicode_escape").decode(), file=stream, flush=True)
    except OSError:  # On Windows that is no BrokenPipeError.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> int:
    folder, words = Path(__file__).parent, sys.argv[1:]
    if {"-h", "--help"} & set(words):
        print(__doc__)
        return 0
    ks, paths = {w for w in words if w.isdecimal()}, [w for w in words if not w.isdecimal()]
    checks: list[tuple[str, Callable[[], tuple[str, int, int]]]] = [
        (row["file"] or row["certificate"], partial(check_row, folder, row))
        for row in (summary_rows(folder, ks) if ks or not paths else [])
    ]
    checks += [(path, partial(check_file, Path(path))) for path in paths]
    failed = 0
    for name, check in checks:
        try:
            problem, k, diameter = check()
        except Exception as error:  # Whatever went wrong, this tuple has not passed.
            problem = f"it cannot be read: {error!r}"
        verdict = f"FAILED: {problem}" if problem else f"ok: H({k}) <= {diameter}"
        say(f"{name} {verdict}", sys.stdout)
        failed += bool(problem)
    passed = len(checks) - failed
    say(f"{passed} of {len(checks)} tuples are admissible and as narrow as stated", sys.stdout)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
