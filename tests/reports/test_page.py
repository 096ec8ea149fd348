"""The web page, in Chromium. Most tests share one page of all the bundled data."""

import base64
import json
import random
import re
import shutil
import threading
import zlib
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import accumulate, pairwise
from pathlib import Path

import pytest

import boundsdb
from boundsdb import InputError
from boundsdb._core.locations import SITE
from boundsdb._reports import page_tuples
from tests.helpers import NASTY, SHOWN, SIX, TEN, lines, primes_past, write

slow = pytest.mark.slow

FAULTS_OF_LAYOUT = """() => {
    const faults = document.documentElement.scrollWidth > innerWidth ? ["scrolls sideways"] : [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        if (!texts.currentNode.parentElement.checkVisibility()) continue;
        for (const word of texts.currentNode.data.matchAll(/\\b[\\w-]{1,14}\\b/g)) {
            const range = new Range();
            range.setStart(texts.currentNode, word.index);
            range.setEnd(texts.currentNode, word.index + word[0].length);
            if (range.getClientRects().length > 1) faults.push(word[0]);
        }
    }
    return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def full(browser, bundled, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    bundled.export(output=path)
    return path.as_uri()


@pytest.fixture
def page(browser):
    """It must raise no error, and ask for nothing from the network."""
    with browser.new_context(offline=True) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda r: r.url.startswith("http") and problems.append(r.url))
        yield page
    assert problems == []


def visit(page, store, address="", **choice):
    store.export(output="page.html", **choice)
    page.goto(Path("page.html").absolute().as_uri() + address)


def shown(page):
    return list(map(int, page.locator("tbody a").all_inner_texts()))


def cells(page, k):
    page.fill("#find", str(k))
    pairs = "(cells) => cells.map((cell) => [cell.className, cell.textContent])"
    return dict(page.eval_on_selector_all("tbody tr > *", pairs))


def answer(page, k):
    page.fill("#find", str(k))
    return page.inner_text("#answers p:not([aria-busy])")


def downloaded(page, k, name):
    page.evaluate(f"location.hash = {k}")
    with page.expect_download() as download:
        page.click(f"text=Download {name}_{k}_")
    return Path(download.value.path()).read_text()


def test_a_page_with_no_rows_is_refused(published):
    with pytest.raises(InputError, match="no tuple of your own"):
        published.export("html", mine=True)


def test_the_page_holds_its_rows_and_each_tuple_once(filled):
    text = filled.export("html", k="3,8..10")
    data = json.loads(re.search(r'<script id="data".*?>(.*?)</script>', text)[1])
    rows = [[data["texts"][number] for number in row] for row in data["rows"]]
    k, upper = map(data["fields"].index, ("k", "upper"))
    assert [(row[k], row[upper]) for row in rows] == [
        ("3", "6"),
        ("8", "26"),
        ("9", "30"),
        ("10", "32"),
    ]
    (chunk,) = re.findall(r'<script id="chunk.*?>(.*?)</script>', text)
    held = zlib.decompress(base64.b64decode(chunk)).split()
    tuples = [[0, *accumulate(map(int, line.split(b",")))] for line in held]
    assert tuples == [SIX, TEN]
    assert data["places"][1:] == [[0, 1, 0], [0, 1, 0], [0, 1, None]]
    assert "This page is a selection" in text and "<b id=x>" not in text


@slow
@pytest.mark.parametrize("width", [320, 600, 800, 1160, 1280, 1400])
def test_the_layout(page, full, width):
    page.set_viewport_size({"width": width, "height": 568})
    page.goto(full)
    box = page.locator("#find").bounding_box()
    assert box["y"] + box["height"] < 568 and len(shown(page)) == 50
    assert page.get_attribute("header a", "href") == SITE
    assert boundsdb.__version__ in page.inner_text("header")
    page.click("text=Charts")
    picture = page.locator("img").first.bounding_box()
    assert (picture["height"] > picture["width"]) == (width < 768)
    answer(page, "343, 8000, 1000000..")
    assert page.evaluate(FAULTS_OF_LAYOUT) == []
    page.click("#row3340375663")
    page.wait_for_selector("textarea")
    assert page.evaluate(FAULTS_OF_LAYOUT) == []


@slow
def test_the_box_takes_k_as_people_type_them(page, full):
    page.goto(full)
    typed = {
        (3427,): ["3427", " 3,427", "3 427", "k=3427", "K = 3427", "H(3427)", "#3427"],
        (342, 343): ["342,343", "342, 343", "342 343", "342-343", "342 \u2013 343", "343..342"],
        (10, 11, 12): ["10..12", "10 to 12", "10…12", "k = 10 - 12", "10 <= k <= 12", "9 < k < 13"],
        (2500, 2501): ["2500:2501", "2500 : 2501", "2500-2501", "k: 2500,2501"],
        (50, 100, 200): ["50,100,200", "50; 100; 200"],
        (50, 343, 1000): ["50,343,1000", "50 343 1000", "1000,50,343"],
        (341640,): ["341,640"],
        (10**6,): ["1e6", "10^6", "1,000,000", "1_000_000"],
        (3500000,): ["3.5e6", "35*10^5"],
        (1000, 1500, 2000): ["1000..2000:500", "1,000..2,000:500", "1000:2000:500"],
        (2, 3): ["<4", "k ≤ 3", "..3"],
        (3473955908, 4 * 10**9): ["> 3340375663", "3.4e9.."],
    }
    for ks, texts in typed.items():
        for text in texts:
            page.fill("#find", text)
            assert tuple(shown(page)) == ks, text
    page.fill("#find", page.get_attribute("#find", "placeholder"))
    assert page.inner_text("#count").startswith("102 rows")
    page.fill("#find", "XXIE")
    assert len(shown(page)) == 3
    page.fill("#find", "Stadlmann")
    assert shown(page) == [35265, 1624545, 73807570, 3340375663]
    for date in ("2026-12", "2026-12-19"):
        page.fill("#find", date)
        assert len(shown(page)) == 50 and "k =" not in page.inner_text("#count")
        assert all(date in row for row in page.locator("tbody tr").all_inner_texts())
    page.fill("#find", "nobody")
    assert shown(page) == [] and "2500..2600" in page.inner_text("#count")


@slow
def test_the_address_holds_the_view(page, full, bundled):
    page.goto(f"{full}#4254")
    assert "39014" in page.inner_text("dialog h2") and 4254 in shown(page)
    page.keyboard.press("Escape")
    page.wait_for_url("**#page=86")
    page.locator("#find").press_sequentially("4000..4999")
    page.select_option("#show", "new")
    page.click("text=Narrower by")
    assert shown(page)[0] == 4254
    page.click("#next")
    second = shown(page)
    page.click(f"#row{second[3]}")
    page.wait_for_selector("dialog[open]")
    page.reload()
    assert (shown(page), page.input_value("#find")) == (second, "4000..4999")
    assert f"H({second[3]})" in page.inner_text("dialog h2")
    page.go_back()
    page.wait_for_selector("dialog", state="hidden")
    assert shown(page) == second
    for first in (4254, bundled.bounds("4000..4999", new=True)[0].k, 4000, 4252):
        page.go_back()
        page.wait_for_selector(f"tbody tr:first-child #row{first}")
    assert page.input_value("#find") == ""
    page.goto(f"{full}#99&order=constructor&show=x&page=-7&find=%")
    assert "H(99)" in page.inner_text("dialog h2")


@slow
def test_the_keyboard_alone(page, full, bundled):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
        return page.evaluate("document.activeElement.id")

    page.goto(full)
    assert press("Tab", "Tab") == "find"
    assert press("Tab", "Tab", "Tab", "Tab", "Enter") == "next" and shown(page)[0] == 52
    assert press("Tab", "Enter", *["Tab"] * 8) == f"row{shown(page)[0]}"
    assert shown(page)[0] == bundled.bounds()[-1].k
    page.focus("#find")
    press("5", "0", "Enter")
    page.wait_for_selector("textarea")
    with page.expect_download() as download:
        press("Tab", "Enter")
    assert download.value.suggested_filename == "admissible_50_246.txt"
    press("Escape")
    page.wait_for_selector("#row50:focus")


@slow
def test_a_row_says_what_it_rests_on_and_whose_it_is(page, full):
    page.goto(full)
    for k in (343, 447, 1000):
        row = cells(page, k)
        assert "our exhaustive" in row["lower"] and "No one else" in row["lower"]
        assert (row["by"], row["finder"].split()[0]) == ("Engelsma", "boundsdb")
        assert ("proven" in row["k"]) == (k != 1000)
    assert "No one else" not in cells(page, 342)["lower"]
    row = cells(page, 35265)
    assert row["gain"].startswith("3402 ")
    assert all(each in row["published"] for each in ("396504", "Stadlmann", "2026-11-27"))
    assert page.locator("[title]").count() == 0


@slow
def test_a_k_with_no_row_gets_a_part_of_a_tuple_or_the_next_bound(page, full, bundled):
    page.goto(full)
    chance, rows = random.Random(1), bundled.bounds()
    drawn = {round(5001 * 199 ** chance.random()) for _ in range(40)}
    held = {row.provenance.digest for row in rows if row.k <= page_tuples.MAX_SHOWN}
    for bound in bundled.bounds({5001, 8000, 999_999, *drawn} - {row.k for row in rows}):
        said = answer(page, bound.k)
        width = int(said.split()[2].rstrip(","))
        assert f"Download admissible_{bound.k}_{width}.txt" in said
        if bound.provenance.digest in held:
            assert width == bound.diameter and f"k = {bound.implied_from}." in said
        else:
            assert width >= bound.diameter and f"show {bound.k}" in said
    for k in (1_200_001, 2_000_001, 10**9 + 1):
        said, following = answer(page, k), next(row for row in rows if row.k > k)
        assert f"≤ {following.diameter}, the bound of the next row, k = {following.k}." in said
        assert f"show {k}" in said and f"--k {k}" in said and "Download" not in said
    assert "selection" not in said and "from 2 to 4000000000" in answer(page, rows[-1].k + 1)
    visit(page, bundled, k="2..50")
    said = answer(page, 51)
    assert "no bound" in said and "show 51" in said


@slow
def test_a_part_of_a_record_is_offered_and_a_selection_says_so(page, record):
    store, bound = record
    visit(page, store, mine=True)
    assert "selection" in page.inner_text("#summary") and "selection" in answer(page, 50)
    assert downloaded(page, bound.k - 3, "admissible") == lines(store.best_tuple(bound.k - 3))


@slow
def test_a_row_that_is_a_part_of_a_tuple_has_its_own_download(page, bundled):
    visit(page, bundled, k="8000..8002,60001")
    for k in (8001, 60001):
        assert downloaded(page, k, "admissible") == lines(bundled.best_tuple(k))
        assert page.locator("#tuple button").count() == 1


@slow
def test_the_downloads_are_in_sight_on_a_phone(page, full):
    page.set_viewport_size({"width": 360, "height": 640})
    for k in (447, 341640, 3340375663):
        page.goto(f"{full}#{k}")
        page.wait_for_selector(f"#tuple >> text=_{k}_")
        button = page.locator("#tuple button").last.bounding_box()
        dialog = page.locator("dialog").bounding_box()
        assert button["y"] + button["height"] < dialog["y"] + dialog["height"] <= 640
    minutes = re.search(r"about (\d+) minutes on two cores.* 6 GB", page.inner_text("#tuple"))
    assert 10 <= int(minutes[1]) <= 20


@slow
def test_the_summary_names_the_proven_k_and_sorting_shows_the_first_row(page, full):
    page.goto(full)
    assert re.search(r"proven: k = 2\.\.\d+, .*447", page.inner_text("#summary"))
    page.evaluate("scrollTo(0, 1500)")
    heading = page.locator("thead .gain button").bounding_box()
    page.mouse.click(heading["x"] + 5, heading["y"] + 5)
    assert "order=-gain" in page.url
    assert 0 < page.locator("tbody tr").first.bounding_box()["y"] < 100


@slow
def test_a_slow_link_shows_a_tuple_as_soon_as_that_has_come(browser, bundled):
    text = bundled.export("html", k="3427,35265,35410").encode()
    cuts = [0, text.index(b'<script id="chunk0"'), text.index(b'<script id="chunk2"')]
    may_go_on = threading.Semaphore(0)

    class Slow(BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n")
            for start, end in pairwise(cuts):  # The last chunk never comes.
                self.wfile.write(text[start:end])
                may_go_on.acquire(timeout=60)

    with HTTPServer(("127.0.0.1", 0), Slow) as server, browser.new_page() as page:
        threading.Thread(target=server.handle_request, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/#3427", wait_until="commit")
        page.wait_for_selector("text=Loading the tuple")
        may_go_on.release()
        page.wait_for_selector("text=Download admissible_3427_")
        assert page.evaluate("document.readyState") == "loading"
        may_go_on.release()
        page.evaluate("location.hash = 35410")
        page.wait_for_selector("text=Did the page load whole?")


@slow
def test_the_downloads_are_those_of_export(page, full, bundled):
    page.goto(full)
    for k in (2, 4254, 35265, 341640):
        bundled.export("tuples", "tuple.txt", k=k)
        assert downloaded(page, k, "admissible") == Path("tuple.txt").read_text()
    assert downloaded(page, 341640, "certificate") == bundled.export("certificate", k=341640)
    short = bundled.export("short-certificate", k=3340375663)
    assert downloaded(page, 3340375663, "short_certificate") == short


@slow
def test_a_tuple_that_is_stored_as_a_short_certificate(page, bundled, store):
    bundled.export("short-certificate", "short.json", k=52500)
    store.import_from("short.json")
    visit(page, store)
    assert downloaded(page, 52500, "admissible") == lines(bundled.best_tuple(52500))


@slow
def test_a_tuple_with_no_room_gets_its_command(page, store, monkeypatch):
    monkeypatch.setattr(page_tuples, "_ROOM", 10)
    store.import_from(write("t.json", json.dumps([primes_past(5001), primes_past(5002)])))
    visit(page, store, "#5002")
    assert "--k 5002" in page.inner_text("#tuple code") and "maker" in page.inner_text("#tuple")
    assert downloaded(page, 5001, "admissible") == lines(primes_past(5001))


@slow
@pytest.mark.parametrize("choice", [{"mine": True}, {"k": "5000,9990"}])
def test_a_record_gives_the_bound_that_it_beat(page, record, choice):
    store, bound = record
    visit(page, store, **choice)
    row = cells(page, bound.k)
    assert row["published"] == "" and "record" in row["k"]
    assert row["gain"].startswith(f"{bound.beat - bound.diameter} than {bound.beat}")


@slow
def test_names_stay_text_and_files_are_named(page, store):
    store.import_from(write("in/<b id=x>.csv", "k,diameter,optimal\n10,32,yes\n12,42,no"))
    store.import_from(write("in/t.txt", lines(TEN)), by=NASTY)
    visit(page, store, "#10")
    assert SHOWN in page.inner_text("dl") and "t.txt" in page.inner_text("dl")
    assert page.inner_text("dialog h2") == "32 ≤ H(10) ≤ 32"
    page.keyboard.press("Escape")
    row = cells(page, 10)
    assert "<b id=x>.csv" in row["lower"] and "proven" not in row["k"]
    said = answer(page, 11)
    assert "≤ 42," in said and "<b id=x>.csv" in said and "show 11" in said
    assert page.locator("#x").count() == 0
    assert str(Path.cwd()) not in Path("page.html").read_text("utf-8")
