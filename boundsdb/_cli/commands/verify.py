"""`boundsdb verify`."""

from contextlib import closing
from typing import Annotated

import typer

import boundsdb
from boundsdb._cli.bound_sentences import HOW_TO_SUBMIT, HOW_TO_VERIFY, comparison_in_words
from boundsdb._cli.print_layout import print_json, say
from boundsdb._cli.progress_display import Display
from boundsdb._cli.shared_options import AsJson, Gaps, Scan, Witness, opened
from boundsdb._core.errors import UsageError
from boundsdb._core.k_specs import format_k
from boundsdb._core.phrases import UNCHECKED
from boundsdb._core.safe_text import counted

_FILES = (
    "Tuples, certificates, folders or archives; or the numbers themselves. - is standard input."
)


def verify(
    context: typer.Context,
    files: Annotated[
        list[str] | None,
        typer.Argument(help=_FILES),
    ] = None,
    store: Annotated[
        bool, typer.Option("--store", help="Check the store, and its tuples again.")
    ] = False,
    gaps: Gaps = False,
    scan: Scan = False,
    witness: Witness = None,
    as_json: AsJson = False,
) -> None:
    """Check that tuples are admissible, and whether they are records.

    It stores nothing, and needs no store.

    Example: boundsdb verify admissible_50_246.txt
    """
    if store and (files or witness):
        raise UsageError("give files or --store, not both")
    if not (store or files) and typer.get_text_stream("stdin").isatty():
        raise UsageError("give tuple files, or --store")
    if store:
        passed = _verify_store(context, as_json)
    else:
        passed = _verify_files(context, files or ["-"], gaps, scan, witness, as_json)
    raise typer.Exit(0 if passed else 1)


def _verify_store(context: typer.Context, as_json: bool) -> bool:
    with opened(context) as store:
        audit = store.verify()
    if as_json:
        print_json({"ok": not audit.problems} | vars(audit))
    else:
        verdict = counted(len(audit.problems), "problem") if audit.problems else "all is well"
        checked = f" and {counted(audit.tuples, 'tuple')}"
        if audit.refutations:
            searched = counted(audit.refutations, "searched diameter")
            checked = f", {counted(audit.tuples, 'tuple')} and the records of {searched}"
        for line in (*audit.problems, f"Checked the store{checked}: {verdict}."):
            say(line)
        if audit.deferred:
            say(
                f"At k = {format_k(audit.deferred)} there is a very large tuple that was "
                f"{UNCHECKED}. Only its checksum was compared. {HOW_TO_VERIFY}"
            )
    return not audit.problems


def _verify_files(
    context: typer.Context,
    files: list[str],
    gaps: bool,
    scan: bool,
    witness: str | None,
    as_json: bool,
) -> bool:
    verdicts = []
    with closing(Display()) as display, boundsdb.open_store(context.obj, display) as store:
        for verdict in boundsdb.verify_files(
            *files, gaps=gaps, scan=scan, witness=witness, store=store, watcher=display
        ):
            verdicts.append(verdict)
            if not as_json:
                display.close()
                _print_verdict(verdict)
    if as_json:
        print_json(verdicts)
    elif any(verdict.record for verdict in verdicts):
        say(f"To submit a record, `boundsdb import` it. Then {HOW_TO_SUBMIT}")
    return all(verdict.admissible for verdict in verdicts)


def _print_verdict(verdict: "boundsdb.Verdict") -> None:
    if verdict.admissible:
        say(f"{verdict.source}: admissible, k = {verdict.k}, diameter {verdict.diameter}")
        say(comparison_in_words(verdict), indent=2)
    else:
        say(f"{verdict.source}: {verdict.reason}")
    if verdict.title:
        say(f"The title {verdict.title!r} was passed over.", indent=2)
    if verdict.unchecked:
        say(f"Not checked: {', '.join(verdict.unchecked)}.", indent=2)
