"""Read a path: one file, standard input, or the files in a folder or an archive."""

import io
import lzma
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from boundsdb._core.atomic_write import SQLITE
from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_ARCHIVE_BYTES, MAX_FILE_BYTES, MAX_FILES, MAX_UNPACKED_BYTES
from boundsdb._core.records import Classes
from boundsdb._core.safe_text import printable
from boundsdb._sources import bundle_format, refutation_format
from boundsdb._sources.basics.decode_text import decode
from boundsdb._sources.basics.listings import BesideError
from boundsdb._sources.choose_reader import Document, read_document, source_of
from boundsdb._sources.decompress import uncompressed
from boundsdb._sources.forms import witness_files

DATA_SUFFIXES = {".txt", ".csv", ".tsv", ".json", ".jsonl", ".dat", ".gp", ".sage", ".m", ".wl"}
DATA_SUFFIXES |= {".lean", ".tex", ".npy"}
COMPRESSED_SUFFIXES = {".gz", ".bz2", ".xz"}

_ARCHIVE_SUFFIXES = {".zip", ".npz", ".tar", ".tgz", *COMPRESSED_SUFFIXES}
_NOT_DATA = ("readme", "license", "licence", "sha256sums", "makefile")
_DAMAGE = (EOFError, RuntimeError, ValueError, lzma.LZMAError, zlib.error)


class Refused(NamedTuple):
    name: str
    reason: str


class Skipped(NamedTuple):
    name: str
    reason: str = "not a kind of file that holds tuples"


Item = Document | Refused | Skipped
_Member = tuple[str, int, IO[bytes] | None]


class _Options(NamedTuple):
    gaps: bool
    scan: bool
    dates: bool = True


def read_path(
    path: str, gaps: bool, scan: bool = False, dates: bool = True, in_folder: bool = False
) -> Iterator[Item]:
    """A refused file does not stop the others. The path `-` is standard input."""
    name = "standard input" if path == "-" else path
    found = False
    try:
        with _causes_named():
            for item in _items(name, path, _Options(gaps, scan, dates)):
                found = found or not isinstance(item, Skipped)
                yield item
        if not found:
            raise InputError("it holds no tuple file or table")
    except InputError as error:
        yield _failure(name, error, in_folder)


def read_download(url: str, content: bytes, gaps: bool, scan: bool = False) -> Document:
    """One file, which may be compressed. Raises `InputError`."""
    with _causes_named():
        return _document(url, len(content), uncompressed(io.BytesIO(content)), _Options(gaps, scan))


def read_witness(path: str) -> Classes:
    try:
        with _causes_named(), Path(path).open("rb") as file:
            data = _read(uncompressed(io.BytesIO(_read(file))))
            return witness_files.read_witness(decode(data)[0])
    except InputError as error:
        raise InputError(printable(f"the witness {path}: {error}")) from None


@contextmanager
def _causes_named() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    except (tarfile.TarError, zipfile.BadZipFile, *_DAMAGE) as error:
        raise InputError(f"cannot unpack it: {error}") from None


def _items(name: str, path: str, options: _Options) -> Iterator[Item]:
    if path == "-":
        yield from _unpacked(name, io.BytesIO(_read(sys.stdin.buffer)), options)
    elif Path(path).is_dir():
        yield from _folder(Path(path), options)
    else:
        with Path(path).open("rb") as file:
            seekable = file if file.seekable() else io.BytesIO(_read(file))
            yield from _unpacked(name, seekable, options)


def _folder(folder: Path, options: _Options) -> Iterator[Item]:
    files = (path for path in folder.rglob("*") if path.is_file())
    shown = (path for path in files if not _is_hidden(path.relative_to(folder).as_posix()))
    if len(paths := list(islice(shown, MAX_FILES + 1))) > MAX_FILES:
        raise InputError(f"it holds more than the limit of {MAX_FILES} files")
    for path in sorted(paths):
        if _is_data(path.name, options) or path.suffix.lower() in _ARCHIVE_SUFFIXES:
            yield from read_path(str(path), *options, in_folder=True)
        else:
            yield Skipped(printable(str(path)))


def _unpacked(name: str, packed: IO[bytes], options: _Options) -> Iterator[Item]:
    """Archives are read in memory, so the paths in them never reach the disk."""
    size = packed.seek(0, io.SEEK_END)
    if size > MAX_ARCHIVE_BYTES:
        sizes = f"{MAX_FILE_BYTES >> 20} MB for a file and {MAX_ARCHIVE_BYTES >> 20} MB"
        raise InputError(f"it is past the limit of {sizes} for an archive")
    start = uncompressed(packed).read(512)
    file = uncompressed(packed)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        whole = file if file is packed else io.BytesIO(_read(file))
        yield from _members(name, _zip_members(whole), options)
    elif start[257:262] == b"ustar":
        yield from _members(name, _tar_members(file), options)
    else:
        yield _document(name, size, file, options)


def _zip_members(file: IO[bytes]) -> Iterator[_Member]:
    with zipfile.ZipFile(file) as archive:
        entries = archive.infolist()
        _check_contents(len(entries), sum(entry.file_size for entry in entries))
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            raise InputError("this is a spreadsheet or a document: save it as CSV")
        for entry in entries:
            size, bzip2 = entry.file_size, entry.compress_type == zipfile.ZIP_BZIP2
            if bzip2:  # `zipfile` would unpack it with no bound, so we take it as it is packed.
                entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
                del entry.CRC
            if not entry.is_dir():
                with archive.open(entry) as member:
                    file = uncompressed(io.BytesIO(_read(member))) if bzip2 else member
                    yield entry.filename, size, file


class _TarEntry(tarfile.TarInfo):
    def _proc_member(self, archive: tarfile.TarFile) -> object:
        """`tarfile` reads a long name or an extended header whole, whatever size it claims."""
        if self.type in (b"L", b"K", b"x", b"X", b"g") and self.size > 2**20:
            raise InputError("cannot unpack it: a header is past the limit of 1 MB")
        return super()._proc_member(archive)  # type: ignore[misc]


def _tar_members(file: IO[bytes]) -> Iterator[_Member]:
    with tarfile.open(fileobj=file, mode="r|", tarinfo=_TarEntry) as archive:
        for entry in archive:
            yield entry.name, entry.size, archive.extractfile(entry) if entry.isfile() else None
    if _read(file).strip(b"\0"):  # Reading on also tests the checksum of a compressed archive.
        raise InputError("cannot unpack it: the archive is damaged, or goes on after its end")


def _members(name: str, members: Iterator[_Member], options: _Options) -> Iterator[Item]:
    total = 0
    for count, (inner, size, member) in enumerate(members, 1):
        total += size
        _check_contents(count, total)
        if member is None or _is_hidden(inner):
            continue
        try:
            if _is_data(inner, options):
                yield _document(f"{name}/{inner}", size, member, options)
            elif PurePosixPath(inner).suffix.lower() in _ARCHIVE_SUFFIXES:
                raise InputError("an archive within an archive is not read")
            else:
                yield Skipped(printable(f"{name}/{inner}"))
        except InputError as error:
            yield _failure(f"{name}/{inner}", error, among_others=True)


def _check_contents(files: int, size: int) -> None:
    if files > MAX_FILES or size > MAX_UNPACKED_BYTES:
        limit = f"{MAX_FILES} files and {MAX_UNPACKED_BYTES >> 20} MB"
        raise InputError(f"the archive's contents are past the limit of {limit}")


def _is_hidden(relative: str) -> bool:
    parts = PurePosixPath(relative).parts
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in parts)


def _is_data(name: str, options: _Options) -> bool:
    path = PurePosixPath(name.lower())
    if options.scan:
        return path.suffix not in _ARCHIVE_SUFFIXES
    return path.suffix in DATA_SUFFIXES | {""} and not path.name.startswith(_NOT_DATA)


def _failure(name: str, error: InputError, among_others: bool) -> Refused | Skipped:
    kind = Skipped if among_others and isinstance(error, BesideError) else Refused
    return kind(printable(name), printable(str(error)))


def _document(name: str, size: int, file: IO[bytes], options: _Options) -> Document:
    _check_size(size)
    data = _read(file)
    if data.startswith(SQLITE):
        advice = "`import` takes a store, and `verify --store` checks one"
        raise InputError(f"this is a database. {advice}")
    if refutation_format.is_refutations(data):
        shares = refutation_format.read_shares(data)
        return Document(source_of(name, data), "refutations", shares=shares)
    if bundle_format.is_bundle(data):
        source = source_of(name, data)
        return Document(source, "a bundle", bundle_format.read_bundle(data, source))
    return read_document(name, data, *options)


def _read(file: IO[bytes]) -> bytes:
    data = io.BytesIO()
    try:
        while data.write(file.read(2**14)):  # From a zip, this may be so many packed bytes.
            _check_size(data.tell())
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:  # Each decompressor has its own, and Python keeps adding them.
        raise InputError(f"cannot unpack it: {error}") from None
    return data.getvalue()


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"it is past the limit of {MAX_FILE_BYTES >> 20} MB")
