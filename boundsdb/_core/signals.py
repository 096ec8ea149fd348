"""Hold back the signals that would end a job, until its work is saved."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_OTHERS = [
    each
    for each in signal.Signals
    if each.name in ("SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU", "SIGBREAK")
]
"""These would end the process, unless it ignores them or has its own use for them."""

_ends_with_the_job = False


def end_with_the_job() -> None:
    """For a command, which ends by itself once it has said what the job did."""
    global _ends_with_the_job
    _ends_with_the_job = True


@contextmanager
def held(heard: Callable[[], None]) -> Iterator[None]:
    """A signal only calls `heard`. As the block ends, it does what it would have done.

    Ctrl-C is the exception: the job returns what it has, and says that it was interrupted.
    """
    waiting: list[int] = []

    def hold(number: int, _frame: object) -> None:
        if number != signal.SIGINT and number not in waiting:
            waiting.append(number)
        heard()

    is_main = threading.current_thread() is threading.main_thread()
    fatal = [each for each in _OTHERS if signal.getsignal(each) == signal.SIG_DFL]
    numbers = (signal.SIGINT, signal.SIGTERM, *fatal) if is_main else ()
    previous = {number: signal.signal(number, hold) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler or signal.SIG_DFL)
        for each in () if _ends_with_the_job else waiting:
            signal.raise_signal(each)
