"""How long jobs tell their caller what is happening."""

import time
from collections.abc import Callable

Progress = Callable[[float, float], None]
"""Hears how much is done, and of what total. It may raise, to end the job."""

_PACE_SECONDS = 0.1


class Watcher:
    """Ignores everything. Override a method to hear of it."""

    def note(self, message: str) -> None:
        """Something that the user should know."""

    def progress(self, what: str, done: float, total: float) -> None:
        """How far a stage of the job has come."""

    def record(self, k: int, diameter: int, beat: int) -> None:
        """A tuple narrower than the best bound known, `beat`, has been verified and stored."""


def paced(progress: Progress | None) -> Progress:
    """A callback for inner loops. It passes on ten calls a second, and none from a short job."""
    due = time.monotonic() + _PACE_SECONDS

    def tick(done: float, total: float) -> None:
        nonlocal due
        if progress and time.monotonic() >= due:
            progress(done, total)
            due = time.monotonic() + _PACE_SECONDS

    return tick
