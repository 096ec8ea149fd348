"""`boundsdb runs`."""

import typer

from boundsdb._cli.print_layout import print_json, print_records
from boundsdb._cli.shared_options import AsJson, opened


def runs(context: typer.Context, as_json: AsJson = False) -> None:
    """List the runs of improve and prove.

    Example: boundsdb runs
    """
    with opened(context) as store:
        listed = store.runs()
    if as_json:
        print_json(listed)
        return
    header = ("id", "status", "started", "ended", "by", "method", "k", "seed", "tuples", "records")
    print_records(header, listed)
