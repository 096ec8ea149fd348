"""How long a band's next task is, and with what settings it runs.

Work is counted in *turns*: a full Schinzel task is one. A band's first task is far less, so that a
short run reaches every band. Later tasks grow, and their settings move from those that reach a good
tuple soonest to those that find the most records.
"""

from typing import NamedTuple

import numpy as np

from boundsdb.solver.local_search import tuning
from boundsdb.solver.method_catalogue import SCHINZEL, SMALL_K, TWO_CENTRES, task_walks


class Schedule(NamedTuple):
    """A Schinzel task's length and settings. `tuning.py` says what those mean."""

    walks: float  # These three are shares of the usual.
    fixed_below: float
    sweeps: float
    slack: float
    reopen: float
    patience: float
    trials: float
    fresh: float
    regions: float = 256
    noise: float = 6.0
    focus: float = 12
    near: float = 90
    tries: float = 40
    kick: float = 0.08

    def settings(self, k: int) -> tuning.Settings:
        if k >= tuning.ANNEALED_K:  # The others were not fitted there.
            return tuning.typed({"trials": self.trials})
        settings = self._asdict() | {
            "fixed_below": self.fixed_below * tuning.usual_fixed_below(k),
            "sweeps": self.sweeps * tuning.usual_sweeps(k),
        }
        del settings["walks"]
        return tuning.typed(settings)


FIRST = Schedule(0.2, 1.08, 0.27, slack=8, reopen=3, patience=1.5, trials=12, fresh=0.12)
GROWN = Schedule(1.0, 0.85, 0.85, slack=11, reopen=2, patience=3.0, trials=6, fresh=0.2)
"""`benchmarks/fit.py` fits both."""

_TURNS_TO_GROW = 1.5

_USUAL_RATE = 0.25
"""This share of the grown tasks has the solver's usual settings, since none finds every record."""

_TWO_CENTRE_TRIALS = 14, 40
"""In a band's first task, and in its later ones. That is all of the family's starts."""

_LEAST_DESCENTS = 10


class Size(NamedTuple):
    walks: int
    settings: tuning.Settings
    turns: float  # About what it costs.


def size_of(family: str, k: int, spent: float, random: np.random.Generator) -> Size:
    """For a band on which this family has `spent` so many turns."""
    full, turn = task_walks(family, k), task_walks(SCHINZEL, k)
    grown = min(spent / _TURNS_TO_GROW, 1)
    if family == TWO_CENTRES:  # A trial shows nearly all that such a start can reach.
        trials = _TWO_CENTRE_TRIALS[bool(spent)]
        walks = max(trials + _LEAST_DESCENTS, round(grown * full))
        return Size(walks, {"trials": trials}, walks / turn)
    if k < SMALL_K or (grown == 1 and random.random() < _USUAL_RATE):
        return Size(full, {}, full / turn)
    now = Schedule(*(a + grown * (b - a) for a, b in zip(FIRST, GROWN, strict=True)))
    return Size(round(now.walks * full), now.settings(k), now.walks * (0.3 + 0.7 * now.sweeps))
