"""The errors that a user can cause or cure. Each message names its cause."""


class BoundsError(Exception):
    """The base of every error that boundsdb raises on purpose."""


class UsageError(BoundsError, ValueError):
    """An argument or option makes no sense."""


class InputError(BoundsError, ValueError):
    """A file, a table or a response was refused."""


class NotAdmissibleError(InputError):
    """A tuple failed the verifier. `prime` is the one whose classes it fills, if that is why."""

    def __init__(self, message: str, prime: int | None = None) -> None:
        super().__init__(message)
        self.prime = prime


class TooCostlyError(NotAdmissibleError):
    """The verifier would need too much time or memory, and so says nothing of the tuple."""


class StoreError(BoundsError):
    """The store cannot be opened, read or written."""


class SearchError(BoundsError):
    """A search or a replay cannot go on."""


class UnreachableError(InputError):
    """A server gave no usable answer, however often we asked."""


class CutShortError(UnreachableError):
    """A server began to answer, and each time broke off."""


class DeniedError(InputError):
    """A server does not allow our requests."""
