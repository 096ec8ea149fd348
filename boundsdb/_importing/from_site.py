"""Import a URL, and the tuple files that an index of the site links to."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from boundsdb._bounds.credit import bounds_of
from boundsdb._core.bound_records import Standing
from boundsdb._core.errors import DeniedError, InputError, UnreachableError
from boundsdb._core.limits import MAX_RESPONSE_BYTES
from boundsdb._core.locations import SITE, without_credentials
from boundsdb._core.phrases import figures_in_words
from boundsdb._core.records import Certificate, Claim, Submission, today
from boundsdb._core.safe_text import counted, printable
from boundsdb._importing.import_report import Change
from boundsdb._importing.loader import Loader
from boundsdb._importing.summary_of_reading import told
from boundsdb._sources import read_paths
from boundsdb._sources.choose_reader import Document, read_index
from boundsdb._store.store_dataset import stored_site_tuples, table_figures, void_claims

_GIVE_UP_AFTER = 5
"""So many tuple files in a row may fail to arrive."""

Fetch = Callable[[str], bytes | None]
"""Gives the content at a link, or None if there is none to be had."""


def refresh_from_site(loader: Loader) -> None:
    """Import the site's index and its narrower tuples. Its being out of reach is no failure."""
    url = os.environ.get("BOUNDSDB_SOURCE_URL") or SITE
    try:
        load_url(loader, url, index_only=True, narrower_only=True)
    except UnreachableError as error:
        loader.watcher.note(
            printable(f"The site {without_credentials(url)} is out of reach: {error}. ")
            + f"The store has {figures_in_words(bounds_of(loader.data, wide_parts=False))}."
        )
    except InputError as error:
        loader.fail(f"{without_credentials(url)}: {error}")


def load_url(loader: Loader, url: str, index_only: bool, narrower_only: bool = False) -> None:
    from boundsdb._sources.site_client import Site  # Importing requests would slow every command.

    with closing(Site(url)) as site:
        base, content = site.fetch(url)
        name = without_credentials(url)
        if index_only:
            document = read_index(name, content)
        else:
            document = read_paths.read_download(name, content, loader.gaps, loader.scan)
        loader.watcher.note(told(document))
        if document.links:
            index = replace(document, source=replace(document.source, as_of=today()))
            _load_index(loader, index, lambda link: site.fetch(link, base)[1], narrower_only)
        else:
            loader.add_tuples(loader.take(document), "Importing tuples", 0)


def load_saved_index(loader: Loader, index: Document) -> None:
    """A saved copy of the site may have its tuple files with it."""
    folder = Path(index.source.location).parent.resolve()
    _load_index(loader, index, partial(_saved, folder), narrower_only=False)


def _saved(folder: Path, link: str) -> bytes | None:
    path = Path(os.path.normpath(folder / link))
    if not (path.is_relative_to(folder) and os.path.isfile(path)):  # noqa: PTH113 It never raises.
        return None
    try:
        with path.open("rb") as file:
            return file.read(MAX_RESPONSE_BYTES)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def _load_index(loader: Loader, index: Document, fetch: Fetch, narrower_only: bool) -> None:
    """The index is the one source of its claims and of all their tuples."""
    links = {claim: link for claim, link in index.links.items() if loader.wants(claim.k)}
    before = table_figures(loader.database)
    with loader.taking_on_trust(index.source.location, links):
        loader.add_claims(index.source, links)
        stood = loader.stood or {}
        wanted = _wanted(loader, links, stood, narrower_only) if loader.with_tuples else {}
        tuples = _tuples(loader, index, wanted, fetch)
        loader.add_tuples(tuples, "Fetching the site's tuples", len(wanted))
    for k, now in sorted(table_figures(loader.database).items()):
        old = before[k].diameter if k in before else None
        own = stood[k].diameter if k in stood and stood[k].state == "record" else None
        if old != now.diameter and (old or own):  # A first figure is seldom news.
            loader.report.changes.append(Change(k, old, now.diameter, now.by, own))


def _wanted(
    loader: Loader, links: dict[Claim, str], stood: dict[int, Standing], narrower_only: bool
) -> dict[Claim, str]:
    """Besides the narrower ones: those of void claims, and those that may be the user's."""
    own, stored = loader.data.bound_index().own, stored_site_tuples(loader.database)
    anyway = void_claims(loader.database) | {(s.k, s.diameter) for s in stood.values()}

    def is_wanted(k: int, diameter: int) -> bool:
        is_narrower = k not in own or diameter < own[k][0].diameter
        return is_narrower or not narrower_only or (k, diameter) in anyway

    missing = (claim for claim in links if (claim.k, claim.diameter) not in stored)
    return {claim: links[claim] for claim in missing if is_wanted(claim.k, claim.diameter)}


def _tuples(
    loader: Loader, index: Document, wanted: dict[Claim, str], fetch: Fetch
) -> Iterator[Submission]:
    missed = 0
    for claim, link in wanted.items():
        name = without_credentials(link)
        try:
            content, missed = fetch(link), 0
        except InputError as error:
            missed += 1
            if type(error) in (DeniedError, UnreachableError) or missed == _GIVE_UP_AFTER:
                loader.fail(f"{name}: {error}. No more are fetched: import again later")
                return
            loader.fail(f"{name}: {error}")
            continue
        try:
            yield from [] if content is None else [_as_published(index, claim, name, content)]
        except InputError as error:
            loader.fail(f"{name}: {error}")


def _as_published(index: Document, claim: Claim, name: str, content: bytes) -> Submission:
    """Only a whole list goes to the verifier, since one that fails there voids its claim."""
    found = read_paths.read_download(name, content, False).tuples
    if len(found) != 1:
        raise InputError("the file does not hold one tuple")
    if not isinstance(elements := found[0].elements, Certificate):
        is_long_enough = len(elements) >= claim.k or elements[-1] - elements[0] >= claim.diameter
        if not is_long_enough or elements[-1] < max(elements[-2:]):
            raise InputError(f"it seems cut short, after {counted(len(elements), 'element')}")
    stated = claim.k, claim.diameter, claim.by, claim.date, claim.comment
    return Submission(name, elements, *stated, origin="published", source=index.source)
