"""The names of the export formats, and which of them an output's name stands for."""

from pathlib import Path

from boundsdb._core.errors import UsageError

_TEXT = ("table", "csv", "tsv", "json", "markdown", "latex", "bfile", "html")
FOLDERS = ("tuples", "tuples-json")
_NEED_A_PATH = (*FOLDERS, "submission", "bundle", "refutations")
ROWLESS = ("certificate", "short-certificate", "witness", *_NEED_A_PATH)
FORMATS = (*_TEXT, *ROWLESS)

_BY_SUFFIX = dict.fromkeys(("", ".csv", ".txt", ".dat", ".out", ".log"), "csv")
_BY_SUFFIX |= {".tsv": "tsv", ".json": "json", ".md": "markdown", ".tex": "latex"}
_BY_SUFFIX |= {".html": "html", ".htm": "html", ".zip": "submission"}

_RESERVED: dict[str, str | None] = {".tsv": "tsv", ".zip": "submission", ".xz": "bundle"}
_RESERVED |= dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods", ".numbers", ".docx", ".odt", ".pdf"))
_RESERVED |= dict.fromkeys((".gz", ".tgz", ".bz2", ".zst", ".7z", ".tar", ".png", ".svg", ".jpg"))
_RESERVED |= dict.fromkeys((".parquet", ".feather", ".npy", ".npz", ".pkl", ".db", ".sqlite"))
"""Suffixes under which other programs cannot open any format but the one named, if any."""


def names_a_folder(format: str, output: Path | None) -> bool:
    """For one k. Its list goes into a folder, unless the name is like that of a text file."""
    if output is None or output.is_dir():
        return output is not None
    return format in FOLDERS and output.suffix.lower() not in _BY_SUFFIX.keys() - {""}


def choose_format(format: str | None, output: Path | None) -> str:
    suffix = output.suffix.lower() if output else ""
    if not format and suffix not in _BY_SUFFIX:
        raise UsageError(
            f"no format is known by the suffix {suffix}: give --format, or end --output in one of "
            + ", ".join(filter(None, _BY_SUFFIX))
        )
    format = format or _BY_SUFFIX[suffix]
    if format not in FORMATS:
        raise UsageError(f"there is no format {format!r}: choose from {', '.join(FORMATS)}")
    if format in _NEED_A_PATH and output is None:
        raise UsageError(f"the format {format} needs --output")
    packed = suffix == ".xz" and format == "refutations"
    if format not in FOLDERS and _RESERVED.get(suffix, format) != format and not packed:
        raise UsageError(f"the format {format} is no {suffix} file: give --output another suffix")
    return format
