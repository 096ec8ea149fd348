"""How soon the page of all the bundled data can be used in Chromium, and how it answers keys."""

import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

import boundsdb
from benchmarks.common import show

_ROUNDS = 9
_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
_ANSWER = "#answers p:not([aria-busy])"

# Each has the text in the box, the key, and what is then waited for.
_KEYS = {
    "A digit that filters the rows": ("425", "4", "#row4254"),
    "Backspace, back to all rows": ("4", "Backspace", "#row2"),
    "The tuple for k = 8000, which has no row": ("800", "0", _ANSWER),
    "The same for k = 900000": ("90000", "0", _ANSWER),
    "Enter, to the tuple for k = 4254": ("4254", "Enter", "textarea"),
    "Enter, to the tuple for k = 1000000": ("1000000", "Enter", "textarea"),
}


def _painted(page: Page, selector: str, started: float) -> float:
    page.wait_for_function("(wanted) => document.querySelector(wanted)", arg=selector)
    page.evaluate(_PAINTED)
    return time.monotonic() - started


def _round(page: Page, address: str) -> Iterator[tuple[str, float]]:
    started = time.monotonic()
    page.goto(address, wait_until="commit")
    yield "From the request to the rows", _painted(page, "#row2", started)
    page.wait_for_load_state()
    yield "From the request to the end of the file", _painted(page, "#row2", started)
    started = time.monotonic()
    page.keyboard.press("Tab")
    yield "The first Tab", _painted(page, "a:focus", started)
    for name, (text, key, selector) in _KEYS.items():
        page.fill("#find", text)
        page.wait_for_selector("[aria-busy]", state="detached")
        started = time.monotonic()
        page.keyboard.press(key)
        yield name, _painted(page, selector, started)
        if key == "Enter":
            page.go_back()


def main() -> None:
    measured = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "page.html")
        with boundsdb.Store(Path(folder, "db"), boundsdb.Watcher(), or_bundled=True) as store:
            store.export(output=path)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(_ROUNDS):
            with browser.new_context(offline=True) as context:
                page = context.new_page()
                page.evaluate(_PAINTED)
                for name, seconds in _round(page, path.as_uri()):
                    measured[name].append(1000 * seconds)
        title = f"{path.stat().st_size / 1e6:.1f} MB in Chromium {browser.version}"
    rows = [(name, round(min(ms)), round(median(ms))) for name, ms in measured.items()]
    show(f"{title}, {_ROUNDS} loads", ("step", "best ms", "median ms"), rows)


if __name__ == "__main__":
    main()
