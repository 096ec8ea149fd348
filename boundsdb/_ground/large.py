"""A tuple that ships with the package, and is too slow to verify on every import."""

from dataclasses import dataclass

from boundsdb._ground.records import Task


@dataclass(frozen=True)
class LargeRecord:
    """All of it but its `rows` listed classes, which are in a file with the checksum `sha256`.

    Its certificate is in the form that a store keeps, and `mirrored` says that the search found it
    the other way round. It passed the verifier of `release`.
    """

    k: int
    diameter: int
    digest: str
    centres: tuple[int, int]
    up_to: int | None
    rows: int
    mirrored: bool
    by: str | None
    date: str | None
    task: Task | None
    parents: tuple[str, ...]
    release: str
    sha256: str
