"""How long jobs tell their caller what is happening."""

import time
from collections.abc import Callable, Sequence

Progress = Callable[[float, float], None]
"""Hears how much is done, and of what total. It may raise, to end the job."""

WARNINGS_AT_MOST = 10

_PACE_SECONDS = 0.1


class Watcher:
    """Hears what a long call is doing. This one ignores it all: override a method to listen."""

    def note(self, message: str) -> None:
        """Hear of something that the user should know.

        Args:
            message: One or more sentences.
        """

    def progress(self, what: str, done: float, total: float) -> None:
        """Hear how far a stage of the work has come.

        Args:
            what: The stage.
            done: How much of it is done.
            total: How much there is in all, or 0 if that is unknown.
        """

    def record(self, k: int, diameter: int, beat: int) -> None:
        """Hear that a tuple has beaten the best bound known. It is verified and stored by then.

        Args:
            k: Its size.
            diameter: Its diameter.
            beat: The best bound before it.
        """


def paced(progress: Progress | None) -> Progress:
    """A callback for inner loops. It passes on ten calls a second, and none from a short job."""
    due = time.monotonic() + _PACE_SECONDS

    def tick(done: float, total: float) -> None:
        nonlocal due
        if progress and time.monotonic() >= due:
            progress(done, total)
            due = time.monotonic() + _PACE_SECONDS

    return tick


def announce_record(watcher: Watcher, k: int, diameter: int, beat: int, whose: str | None) -> None:
    """The sentence comes straight after the call of `record`."""
    watcher.record(k, diameter, beat)
    watcher.note(f"Record: k = {k}, diameter {diameter}. It beats {beat} ({whose}).")


def warn(watcher: Watcher, warnings: Sequence[str]) -> None:
    for warning in warnings[:WARNINGS_AT_MOST]:
        watcher.note(warning)
    if left := len(warnings[WARNINGS_AT_MOST:]):
        watcher.note(f"And {left} more such. `boundsdb status --json` lists them all.")
