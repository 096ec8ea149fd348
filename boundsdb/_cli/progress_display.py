"""Progress and warnings on standard error: a live bar on a terminal, plain lines elsewhere."""

import sys
import time
from datetime import timedelta
from typing import TYPE_CHECKING

from boundsdb._cli.print_layout import fitted, note
from boundsdb._cli.standard_streams import unescaped
from boundsdb._core.phrases import values_of_k
from boundsdb._core.safe_text import printable
from boundsdb._core.watcher import Watcher

if TYPE_CHECKING:  # Rich is slow to import.
    from rich.progress import Progress

_QUIET_SECONDS = 10.0
_MOST_RECORD_LINES = 8
"""On a terminal. The progress line counts the rest, and the summary has the best."""


class Display(Watcher):
    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._what = ""
        self._started = self._last_line = time.monotonic()
        self._records: set[int] = set()
        self._record_lines, self._skips_next_note = 0, False

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def note(self, message: str) -> None:
        if self._skips_next_note:
            self._skips_next_note = False
            return
        if self._bar and self._bar.finished:
            self.close()
        if self._bar:
            self._bar.console.out(fitted(printable(message), sys.stderr), highlight=False)
        else:
            note(message)

    def record(self, k: int, diameter: int, beat: int) -> None:
        self._records.add(k)
        self._record_lines += 1
        self._skips_next_note = self._record_lines > _MOST_RECORD_LINES and sys.stderr.isatty()

    def progress(self, what: str, done: float, total: float) -> None:
        now = time.monotonic()
        if what != self._what:
            self.close()  # Rich cannot take a total away from a bar that has had one.
            self._what, self._started, self._last_line = what, now, now
        detail = "starting" if total else f"{done:.0f}" if done else "under way"
        if total and done and now > self._started:
            left = (now - self._started) * max(total - done, 0) / done
            detail = f"{timedelta(seconds=round(left))} left"
        if self._records:
            detail += f", records at {values_of_k(len(self._records))}"
        if self._bar or sys.stderr.isatty():
            bar = self._live_bar()
            bar.update(
                bar.task_ids[0],
                description=what,
                completed=done,
                total=total or None,
                detail=detail,
            )
        elif now - self._last_line > max(_QUIET_SECONDS, (now - self._started) / 10):
            self._last_line = now
            self.note(f"{what}: {done / total:.0%}, {detail}" if total else f"{what}: {detail}")

    def _live_bar(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        if not self._bar:
            self._bar = Progress(
                TextColumn("{task.description}"),
                BarColumn(),
                TaskProgressColumn(),
                TextColumn("{task.fields[detail]}"),
                console=Console(file=unescaped(sys.stderr)),
                transient=True,
                refresh_per_second=4,
                redirect_stdout=False,
            )
            self._bar.add_task("", total=None, detail="")
            self._bar.start()
        return self._bar
