"""How `verify` and `import` say where a tuple stands."""

from typing import Annotated

import typer

from boundsdb._jobs.compare_with_known import SITE, Comparison

Witness = Annotated[
    str | None,
    typer.Option(metavar="CSV", help="The class that the elements miss, for each prime."),
]

HOW_TO_SUBMIT = (
    "`boundsdb export --format submission --output records.zip` packs the records for the "
    f"maintainer of {SITE}, who takes them by email."
)

HOW_TO_VERIFY = "`boundsdb import --bundled --k K` verifies one here, which may take minutes."


def standing(tuple_: Comparison) -> str:
    known = ((tuple_.published, "the published"), (tuple_.best, "our best tuple's"))
    parts = [
        f"{_against(tuple_.diameter, other)} {whose} {other}" for other, whose in known if other
    ]
    if tuple_.published == tuple_.best and parts:
        del parts[1:]
    if tuple_.implied:
        against = _against(tuple_.diameter, tuple_.implied)
        parts.insert(0, f"{against} the {tuple_.implied} that k = {tuple_.implied_from} implies")
    if tuple_.published is None:
        parts.append("we know of no published figure for this k")
    text = "; ".join(parts)
    return f"A RECORD: {text}." if tuple_.record else f"{text[0].upper()}{text[1:]}."


def _against(diameter: int, other: int) -> str:
    if diameter == other:
        return "equal to"
    return f"{abs(diameter - other)} {'narrower' if diameter < other else 'wider'} than"
