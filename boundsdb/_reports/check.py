"""Check the tuples in this folder, with nothing but Python 3: python3 check.py [K ...]

A tuple is admissible if it misses a residue class modulo every prime p. Only p <= k needs a check.
README.txt says what a certificate is.
"""

import csv
import hashlib
import json
import sys
from array import array
from itertools import compress
from pathlib import Path

SEGMENT = 2**29
"""Bytes that are sieved at a time."""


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


def certificate_fault(data: bytes, k: int, diameter: int) -> str:
    """What is wrong with a certificate, or the empty string. It sieves x, where v = 2x."""
    certificate = json.loads(data)
    if (certificate["k"], certificate["diameter"]) != (k, diameter):
        return f"it is not for k = {k} and diameter {diameter}"
    classes, centres = dict(certificate["classes"]), certificate["centres"]
    centre = {1: centres["1"], 3: centres["3"]}
    odd_primes, end, survivors = primes_up_to(k)[1:], diameter // 2 + 1, 0
    for low in range(0, end, SEGMENT):
        if end > SEGMENT:
            print(f"k = {k}: segment {low // SEGMENT + 1} of {-(-end // SEGMENT)}", file=sys.stderr)
        alive = bytearray([1]) * min(SEGMENT, end - low)
        for p in odd_primes:
            half = (p + 1) // 2  # The inverse of 2 modulo p.
            struck = classes[p] if p in classes else -centre[p % 4] * half
            strike(alive, (struck * half - low) % p, p)
        survivors += alive.count(1)
        del alive
        if survivors >= k:
            return ""
    return f"only {survivors} integers survive"


def tuple_fault(data: bytes, k: int, diameter: int, hints: "dict[int, int]") -> str:
    """What is wrong with a tuple file, or the empty string. A hint is only where to look first."""
    elements = [int(word) for word in data.split()]
    if len(elements) != k or len(set(elements)) != k:
        return f"it does not hold {k} distinct integers"
    if min(elements) != 0 or max(elements) != diameter:
        return f"it does not run from 0 to {diameter}"
    member = bytearray(diameter + 1)
    for element in elements:
        member[element] = 1
    for p in primes_up_to(k):
        first = hints.get(p, 0)
        if all(1 in member[residue % p :: p] for residue in range(first, first + p)):
            return f"it fills every class modulo {p}"
    return ""


def struck_classes(data: bytes, k: int) -> "dict[int, int]":
    certificate = json.loads(data)
    centres = certificate["centres"]
    by_rule = {p: -centres[str(p % 4)] * ((p + 1) // 2) % p for p in primes_up_to(k)[1:]}
    return {**by_rule, **dict(certificate["classes"])}


def fault(folder: Path, row: "dict[str, str]") -> str:
    k, diameter = int(row["k"]), int(row["diameter"])
    if diameter >= int(row["published"]):
        return "it is not narrower than the published diameter"
    certificate = (folder / row["certificate"]).read_bytes()
    problem = certificate_fault(certificate, k, diameter)
    if hashlib.sha256(certificate).hexdigest() != row["certificate_sha256"]:
        problem = problem or "its certificate's checksum is wrong"
    if row["file"] and not problem:
        listed = (folder / row["file"]).read_bytes()
        problem = tuple_fault(listed, k, diameter, struck_classes(certificate, k))
        if hashlib.sha256(listed).hexdigest() != row["sha256"]:
            problem = problem or "its checksum is wrong"
    return problem


def main() -> int:
    folder, only = Path(__file__).parent, sys.argv[1:]
    rows = list(csv.DictReader((folder / "summary.csv").read_text("utf-8").splitlines()))
    missing = set(only) - {row["k"] for row in rows}
    if missing:
        sys.exit(f"There is no tuple here for k = {', '.join(sorted(missing))}")
    rows, failed = [row for row in rows if row["k"] in only or not only], 0
    for row in rows:
        try:
            problem = fault(folder, row)
        except (OSError, ValueError, TypeError, KeyError) as error:
            problem = f"it cannot be read: {error!r}"
        name = row["file"] or row["certificate"]
        print(name, f"FAILED: {problem}" if problem else "ok", flush=True)
        failed += bool(problem)
    print(f"{len(rows) - failed} of {len(rows)} tuples are admissible and narrower than published")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
