"""`boundsdb verify` and `boundsdb replay`."""

import os
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import fields
from typing import TYPE_CHECKING, Annotated

import typer

import boundsdb
from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._cli.comparisons import HOW_TO_SUBMIT, HOW_TO_VERIFY, Witness, standing
from boundsdb._cli.progress_display import Display
from boundsdb._cli.shared_options import AsJson, Gaps, NamedK, OneK, opened, print_json, single_k
from boundsdb._core.errors import StoreError, UsageError
from boundsdb._core.k_specs import format_k
from boundsdb._core.safe_text import counted
from boundsdb._jobs.compare_with_known import Comparison, KnownBounds
from boundsdb._reports.report_data import DEFERRED_IN_WORDS

if TYPE_CHECKING:  # The readers are slow to import.
    from boundsdb._jobs.verify_files import Verdict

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
    witness: Witness = None,
    as_json: AsJson = False,
) -> None:
    """Check that tuples are admissible, and whether they are records. Files need no store.

    Example: boundsdb verify admissible_50_246.txt
    """
    if store and (files or witness):
        raise UsageError("give files or --store, not both")
    if not (store or files) and typer.get_text_stream("stdin").isatty():
        raise UsageError("give tuple files, or --store")
    if store:
        passed = _verify_store(context, as_json)
    else:
        passed = _verify_files(context, files or ["-"], gaps, witness, as_json)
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
            searched = counted(audit.refutations, "refutation")
            checked = f", {counted(audit.tuples, 'tuple')} and the records of {searched}"
        print(*audit.problems, f"Checked the store{checked}: {verdict}.", sep="\n")
        if audit.deferred:
            ks = format_k(audit.deferred)
            print(f"Checked only against its digest, each tuple {DEFERRED_IN_WORDS}: k = {ks}.")
            print(HOW_TO_VERIFY)
    return not audit.problems


def _verify_files(
    context: typer.Context, files: list[str], gaps: bool, witness: str | None, as_json: bool
) -> bool:
    from boundsdb._jobs.verify_files import check_files

    verdicts = []
    with closing(Display()) as display, ExitStack() as stack:
        known = KnownBounds(_in_store(context, display, stack), display)
        for verdict in check_files(files, gaps, witness, known, display):
            verdicts.append(verdict)
            if not as_json:
                display.close()
                print(_told(verdict))
    if as_json:
        print_json(verdicts)
    elif any(verdict.record and verdict.published for verdict in verdicts):
        print(f"To submit a record, `boundsdb import` it. Then {HOW_TO_SUBMIT}")
    return all(verdict.admissible for verdict in verdicts)


def _in_store(
    context: typer.Context, display: Display, stack: ExitStack
) -> Callable[[], BoundIndex | None]:
    """A tuple is checked all the same if there is no store, or it cannot be read."""
    store = stack.enter_context(boundsdb.open_store(context.obj, display))
    readable = os.path.exists(store.path)  # noqa: PTH110 It never raises.

    def known() -> BoundIndex | None:
        nonlocal readable
        try:
            return store._bound_index() if readable else None
        except StoreError as error:
            readable = False
            display.note(f"Comparing with the bundled bounds alone, since {error}")
            return None

    return known


def _told(verdict: "Verdict") -> str:
    if verdict.k is None or verdict.diameter is None:
        return f"{verdict.source}: {verdict.reason}"
    compared = Comparison(*(getattr(verdict, field.name) for field in fields(Comparison)))
    passed = f"admissible, k = {verdict.k}, diameter {verdict.diameter}"
    return f"{verdict.source}: {passed}\n  {standing(compared)}"


def replay(context: typer.Context, size: OneK = None, named: NamedK = None) -> None:
    """Run again the task that found K's best tuple, and compare.

    Example: boundsdb replay 3000
    """
    k = single_k(size, named)
    with opened(context) as store:
        result = store.replay(k)
    entry = result.entry
    print(
        f"Replayed the {entry.method} task for k = {k}: seed {entry.seed}, budget {entry.budget}."
    )
    if result.same:
        print(f"It gave the same tuple, of diameter {entry.diameter}.")
    else:
        other = f"another, of diameter {result.diameter}" if result.diameter else "none"
        print(f"It did NOT give the recorded tuple of diameter {entry.diameter}, but {other}.")
    raise typer.Exit(0 if result.same else 1)
