"""How long jobs tell their caller what is happening."""


class Watcher:
    """Ignores everything. Override a method to hear of it."""

    def note(self, message: str) -> None:
        """Something that the user should know."""

    def progress(self, what: str, done: float, total: float) -> None:
        """How far a stage of the job has come."""

    def record(self, k: int, diameter: int, beat: int) -> None:
        """A tuple narrower than the best bound known, `beat`, has been verified and stored."""
