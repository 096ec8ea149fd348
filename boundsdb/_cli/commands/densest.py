"""`boundsdb densest`."""

from typing import Annotated

import typer

from boundsdb._cli.bound_sentences import lower_in_words, note_if_published_is_missing
from boundsdb._cli.print_layout import print_fields, print_json, say
from boundsdb._cli.shared_options import AsJson, opened
from boundsdb._core.bound_records import is_imported
from boundsdb._core.k_specs import parse_integer
from boundsdb._core.phrases import IMPORTED_IN_WORDS, unchecked_in_words
from boundsdb._core.safe_text import counted


def densest(
    context: typer.Context,
    size: Annotated[str, typer.Argument(metavar="X", help="How many consecutive integers.")],
    as_json: AsJson = False,
) -> None:
    """Bound the size of an admissible set among X consecutive integers.

    Example: boundsdb densest 3159
    """
    x = parse_integer(size, "X")
    with opened(context) as store:
        found = store.densest(x)
        note_if_published_is_missing(store)
    if as_json:
        print_json(found)
        return
    shown_by = "a verified tuple" if found.verified else "a published diameter"
    if found.verified_for_release:
        shown_by = f"a tuple that was {unchecked_in_words(found.verified_for_release)}"
    least = f", as H({found.at_least}) <= {found.diameter}, by {shown_by}"
    lower = lower_in_words(found.lower, found.lower_from)
    verdict = "and it is open whether an admissible set can have more"
    if found.at_least > found.primes:
        verdict = (
            f"so an admissible set beats the primes by at least {found.at_least - found.primes}"
        )
    elif found.at_most <= found.primes:
        verdict = "and no admissible set has more"
        verdict += f", by {IMPORTED_IN_WORDS}" if is_imported(found.lower_from) else ""
    say(f"The largest admissible set among {counted(x, 'consecutive integer')} has this size:")
    print_fields(
        ("At least", f"{found.at_least}{least if found.at_least > 1 else ''}."),
        ("At most", f"{found.at_most}, as H({found.at_most + 1}) >= {lower}."),
        ("Primes", f"{found.primes} up to {x}, {verdict}."),
    )
