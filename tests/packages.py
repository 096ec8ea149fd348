"""Other bundled data than the package's own."""

import shutil
import tempfile
from pathlib import Path

from boundsdb._bundled import files, indexing, large, published, refutations, tuples
from boundsdb._bundled.index import index
from boundsdb._sources import bundle
from boundsdb._sources.refutations import pack
from tests.helpers import ROOT, write

DATA = ROOT / "boundsdb/_data"


def use_package(monkeypatch, packed=None, shares=(), ks=None):
    """It has that bundle and those shares, no large record, and the published figures for `ks`."""
    folder = Path(tempfile.mkdtemp(dir=Path.cwd()))
    monkeypatch.setattr(files, "FOLDER", folder)
    for name in (published.TABLE, published.BEYOND):
        header, *rows = (DATA / name).read_text().splitlines(keepends=True)
        rows = [row for row in rows if ks is None or int(row.split(",")[0]) in ks]
        write(folder / name, "".join([header, *rows]))
    shutil.copy(DATA / published.LOWER, folder)
    write(folder / tuples.NAME, Path(packed).read_bytes() if packed else bundle.pack([]))
    write(folder / refutations.NAME, pack(shares))
    (folder / "large").mkdir()
    large.write_index([])
    indexing.write_index()


def bundled_submissions(ks):
    read = tuples.bundle(index().streams)
    return [read.submission(number) for number, k in enumerate(index().ks) if k in ks]
