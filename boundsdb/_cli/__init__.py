"""The command line: parse, call the library, print."""

import gc
import os
import sys
from contextlib import suppress
from typing import NoReturn

from boundsdb._cli.standard_streams import guard_streams
from boundsdb._core import signals
from boundsdb._core.errors import BoundsError, UsageError

INTERRUPTED = 130


def main() -> None:
    # We use no linear algebra, and BLAS would reserve memory for a thread on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(400_000)  # Start-up makes many objects and frees few.
    guard_streams()
    signals.end_with_the_job()
    try:
        _run()
    except KeyboardInterrupt:
        _leave_now(INTERRUPTED)
    except BoundsError as error:
        _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        _fail("there is not enough memory for this job", 1)
    except OSError as error:
        _fail(str(error), 1)


def _run() -> None:
    from boundsdb._cli.app import app

    try:
        app(prog_name="boundsdb")
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            raise KeyboardInterrupt from None
        sys.stdout.flush()
        gc.freeze()  # Collecting the libraries' objects at exit would take half a second.
        raise


def _fail(message: str, code: int) -> NoReturn:
    from boundsdb._cli.print_layout import note

    note(f"Error: {message}")
    _leave_now(code)


def _leave_now(code: int) -> NoReturn:
    """All is committed by now. A normal exit would wait for threads that compile or fetch."""
    with suppress(OSError):
        sys.stderr.flush()
        sys.stdout.flush()
    os._exit(code)
