"""`boundsdb sources`."""

import typer

from boundsdb._cli.print_layout import print_json, print_records
from boundsdb._cli.shared_options import AsJson, opened


def sources(context: typer.Context, as_json: AsJson = False) -> None:
    """List the files, sites and stores that were imported.

    Example: boundsdb sources
    """
    with opened(context) as store:
        listed = store.sources()
    if as_json:
        print_json(listed)
        return
    header = ("id", "imported", "claims", "tuples", "units", "retracted", "location")
    print_records(header, listed)
