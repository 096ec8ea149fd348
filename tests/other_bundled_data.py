"""Other bundled data than the package's own."""

import shutil
import tempfile
from pathlib import Path

from boundsdb._bundled import (
    build_index,
    bundled_refutations,
    bundled_tuples,
    data_files,
    large_records,
    published_figures,
)
from boundsdb._bundled.prebuilt_index import index
from boundsdb._sources import bundle_format
from boundsdb._sources.refutation_format import pack
from tests.helpers import DATA, write


def use_package(monkeypatch, packed=None, shares=(), ks=None, published=None):
    """It has that bundle and those shares, no large record, and the published figures for `ks`.

    Or else it has just those `published` diameters.
    """
    folder = Path(tempfile.mkdtemp(dir=Path.cwd()))
    monkeypatch.setattr(data_files, "FOLDER", folder)
    for name in (published_figures.TABLE, published_figures.BEYOND):
        header, *rows = (DATA / name).read_text().splitlines(keepends=True)
        rows = [row for row in rows if ks is None or int(row.split(",")[0]) in ks]
        if published is not None:
            made_up = [f"{k},{diameter},A,2013-06-27,no\n" for k, diameter in published.items()]
            rows = made_up if name == published_figures.TABLE else []
        write(folder / name, "".join([header, *rows]))
    shutil.copy(DATA / published_figures.LOWER, folder)
    write(
        folder / bundled_tuples.NAME,
        Path(packed).read_bytes() if packed else bundle_format.pack([]),
    )
    write(folder / bundled_refutations.NAME, pack(shares))
    (folder / "large").mkdir()
    large_records.write_index([])
    build_index.write_index()


def bundled_submissions(ks):
    read = bundled_tuples.bundle(index().streams)
    return [read.submission(number) for number, k in enumerate(index().ks) if k in ks]
