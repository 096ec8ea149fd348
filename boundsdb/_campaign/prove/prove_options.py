"""What `prove` is asked to do, checked before anything is written."""

import re
from dataclasses import dataclass
from typing import Any

from boundsdb._campaign.prove.proof_plan import Goal, Part
from boundsdb._core.errors import UsageError

_MOST_PARTS = 100_000


@dataclass(frozen=True)
class Options:
    goal: Goal
    seconds: float | None
    workers: int
    scheduler: str | None
    by: str | None

    def for_the_record(self) -> dict[str, Any]:
        asked = vars(self) | vars(self.goal)
        names = ("seconds", "until", "from_scratch", "part", "workers", "scheduler")
        return {name: asked[name] for name in names}


def part_of(value: str | None) -> Part:
    match = re.fullmatch("([0-9]{1,9})/([0-9]{1,9})", "1/1" if value is None else str(value))
    if not match or not 1 <= int(match[1]) <= int(match[2]) <= _MOST_PARTS:
        raise UsageError(f"--part takes I/N, such as 2/3, with I from 1 to N, not {value!r}")
    return Part(int(match[1]), int(match[2]))
