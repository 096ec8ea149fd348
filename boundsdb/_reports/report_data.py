"""What every export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from boundsdb._bounds.chosen_rows import Choice
from boundsdb._bounds.tuple_of_entry import content_of
from boundsdb._core.bound_records import Bound
from boundsdb._core.errors import InputError
from boundsdb._core.phrases import figures_in_words, no_tuple_in_words, some_k
from boundsdb._core.records import Entry
from boundsdb._core.version import VERSION
from boundsdb._core.watcher import Watcher
from boundsdb._reports.publishable import Publishable
from boundsdb._tuples.tuple_forms import Content


class Gain(NamedTuple):
    """A row whose best tuple has this `diameter`, and the bound that it has `beaten`."""

    bound: Bound
    diameter: int
    beaten: int


@dataclass(frozen=True)
class Report:
    data: Publishable
    choice: Choice
    bounds: Sequence[Bound]
    why_none: str  # What to say if there are no rows, or no gains.
    watcher: Watcher
    unproven: bool = False

    def content(self, entry: Entry) -> Content:
        return content_of(self.data, entry)

    def progress(self, done: float, total: float) -> None:
        self.watcher.progress("Finding the classes", done, total)

    @cached_property
    def gains(self) -> list[Gain]:
        """The user's own records if those were asked for, and else the new bounds."""
        pairs = (
            (b, b.beat if self.choice.mine else b.improvement and b.published) for b in self.bounds
        )
        return [Gain(b, b.verified, beaten) for b, beaten in pairs if beaten and b.verified]

    @property
    def beaten_in_words(self) -> str:
        """What the `gains` are measured against."""
        figures = figures_in_words([gain.bound for gain in self.gains] or self.bounds)
        return figures + (f" and the tuples of boundsdb {VERSION}" if self.choice.mine else "")

    def need_gains(self) -> list[Gain]:
        """For a format that holds nothing else."""
        if not (gains := self.gains):
            raise InputError(f"there is nothing to write: {self.why_none}")
        return gains

    @property
    def is_of_named_k(self) -> bool:
        """Whether the rows were chosen by their k alone."""
        return self.choice.ks is not None and not (self.choice.new or self.choice.mine)

    def named_or_gains(self) -> Sequence[Bound]:
        """The rows of a LaTeX table or a zip: each k that is named, and else only the gains."""
        if self.is_of_named_k and self.bounds:
            return self.bounds
        return [gain.bound for gain in self.need_gains()]

    def tuples_of(self, bounds: Sequence[Bound]) -> dict[int, Entry]:
        """The best tuple of each of these rows, by k. It says which have none, or a wider one.

        A part of a larger tuple that is wider than its bound is given only if its k is named.
        """
        note, is_named = self.watcher.note, self.choice.ks is not None
        found = {
            b.k: best
            for b in bounds
            if (best := b.provenance) and (is_named or not best.from_k or b.verified == b.diameter)
        }
        if not found:
            raise InputError(no_tuple_in_words(bounds[0]))
        if lacking := [bound for bound in bounds if bound.k not in found]:
            note(f"Left out {some_k([b.k for b in lacking])}, as {no_tuple_in_words(lacking[0])}.")
        if wider := [b.k for b in bounds if b.k in found and found[b.k].diameter != b.diameter]:
            note(f"The best tuple is wider than the best bound at {some_k(wider)}.")
        return found
