"""`boundsdb verify` and `boundsdb replay`."""

from typing import Annotated

import typer

from boundsdb._cli.common import AsJson, Gaps, OneK, counted, opened, print_json
from boundsdb._ground.errors import UsageError
from boundsdb._jobs.checking import check_files


def verify(
    context: typer.Context,
    files: Annotated[
        list[str] | None,
        typer.Argument(help="Tuple files, folders or archives. - is standard input."),
    ] = None,
    store: Annotated[
        bool, typer.Option("--store", help="Check the store and all of its tuples.")
    ] = False,
    gaps: Gaps = False,
    as_json: AsJson = False,
) -> None:
    """Check that tuples are admissible. Files need no store.

    Example: boundsdb verify admissible_50_246.txt
    """
    if store and files:
        raise UsageError("give files or --store, not both")
    if not (store or files) and typer.get_text_stream("stdin").isatty():
        raise UsageError("give tuple files, or --store")
    passed = (
        _verify_store(context, as_json) if store else _verify_files(files or ["-"], gaps, as_json)
    )
    raise typer.Exit(0 if passed else 1)


def _verify_store(context: typer.Context, as_json: bool) -> bool:
    with opened(context) as store:
        audit = store.verify()
    if as_json:
        print_json({"ok": not audit.problems} | vars(audit))
    else:
        verdict = counted(len(audit.problems), "problem") if audit.problems else "all is well"
        print(
            *audit.problems,
            f"Checked the store and {counted(audit.tuples, 'tuple')}: {verdict}.",
            sep="\n",
        )
    return not audit.problems


def _verify_files(files: list[str], gaps: bool, as_json: bool) -> bool:
    verdicts = []
    for verdict in check_files(files, gaps):
        verdicts.append(verdict)
        if not as_json:
            passed = f"admissible, k = {verdict.k}, diameter {verdict.diameter}"
            print(f"{verdict.source}: {verdict.reason or passed}")
    if as_json:
        print_json(verdicts)
    return all(verdict.admissible for verdict in verdicts)


def replay(context: typer.Context, k: OneK) -> None:
    """Run again the task that found K's best tuple, and compare.

    Example: boundsdb replay 3000
    """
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
