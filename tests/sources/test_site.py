import gzip
import shutil
import signal
import subprocess
import threading
from pathlib import Path

import pytest
from urllib3 import HTTPResponse

from boundsdb._sources import site_client
from tests.helpers import ROWS, TEN, cli, finish, lines, posix, start, write
from tests.mirror import Mirror, index_page


@pytest.fixture(autouse=True)
def _quick_retries(monkeypatch):
    monkeypatch.setattr(site_client, "_BACK_OFF", 0.01)


@pytest.mark.slow
def test_a_full_size_index_imports_once(store, mirror):
    comments = {"yes": "optimal (classical)", "no": "made from submitted tuples"}
    mirror.pages["/"] = index_page(
        (int(r["k"]), int(r["diameter"]), r["date"], r["submitter"], comments[r["optimal"]])
        for r in ROWS
    )
    assert store.import_from(mirror.url, tuples=False).claims == 4999
    assert (store.status().published, store.status().optimal) == (4999, 341)
    before = store.path.read_bytes()
    assert store.import_from(mirror.url, tuples=False).claims == 0
    assert store.path.read_bytes() == before
    assert not mirror.fetched()


def test_tuples_come_with_their_provenance_and_politely(store, mirror):
    mirror.publish(range(2, 120))
    assert store.import_from(mirror.url).tuples == 118
    entry = store.best_entry(100)
    assert (entry.origin, entry.by, entry.date) == ("published", "Engelsma", "2013-06-27")
    assert entry.source == mirror.url and len(entry.sha256) == 64
    assert [(each.claims, each.tuples) for each in store.sources()] == [(118, 118)]
    assert mirror.most_connections == 1
    assert all(agent.startswith("boundsdb/") for agent in mirror.agents)
    store.import_from(mirror.url)
    assert len(mirror.fetched()) == 118


def test_bad_tuple_files_are_reported_and_fetched_again_later(store, mirror):
    paths = mirror.publish(range(3, 12))
    good = dict(mirror.pages)
    del mirror.pages[paths[4]]
    mirror.pages[paths[5]] = good[paths[5]][:-3]
    mirror.pages[paths[6]] = (200, {"Content-Length": 999}, good[paths[6]])
    mirror.pages[paths[3]] = b"0\n1\n6\n"
    mirror.pages[paths[7]] = b"<html>Sorry</html>"
    done = store.import_from(mirror.url)
    assert done.tuples == 4
    causes = ("modulo 2", "answered 404", "after 4 elements", "was cut short", "error page")
    for k, cause in enumerate(causes, 3):
        (failure,) = (failure for failure in done.failures if paths[k][1:] in failure)
        assert [each for each in done.failures if cause in each] == [failure]
    mirror.pages, mirror.requests = good, []
    assert store.import_from(mirror.url).tuples == len(mirror.fetched()) == 5


def test_retry_after_is_honoured(store, mirror):
    mirror.publish([5])
    mirror.pages["/"] = [(429, {"Retry-After": 1}, b""), (500, {}, b""), mirror.pages["/"]]
    assert store.import_from(mirror.url).tuples == 1
    assert mirror.requests[1][1] - mirror.requests[0][1] >= 1


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"<html>Down for maintenance</html>", "error page"),
        (b"Error 0 2 6", "error page"),
        (b"0 2 6", "error page"),
        (index_page([]), "new layout"),
        (index_page([(2, 2, "", "A", "")]).replace(b"[2, 2,", b'[2, "2",'), "new layout"),
        ((503, {"Retry-After": 9999}, b""), "come back in 9999 s"),
        ((302, {"Location": "/"}, b""), "too many redirects"),
        ((200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(33 * 2**20))), "limit of 32 MB"),
        (
            (
                200,
                {"Content-Encoding": "gzip, gzip"},
                gzip.compress(gzip.compress(bytes(2**26), 1)),
            ),
            "limit of 32 MB",
        ),
        ((200, {"Content-Encoding": "gzip"}, b"plain"), "could not be unpacked"),
        ((302, {"Location": "http://[broken"}, b""), "is malformed"),
        ((302, {"Location": "http://127.0.0.1:port/"}, b""), "not a web address"),
    ],
    ids=range(12),
)
def test_a_bad_index_is_an_error(store, mirror, reply, cause):
    mirror.pages["/"] = reply
    (failure,) = store.import_from(mirror.url).failures
    assert cause in failure
    assert store.bounds() == []


def test_links_and_redirects_stay_within_the_origin(store, mirror):
    with Mirror() as elsewhere:
        links = {
            2: elsewhere.url + "a.txt",
            3: "away.txt",
            4: write("x.txt", "0 2 6 8").absolute().as_uri(),
        }
        mirror.pages["/"] = index_page([(k, 8, "", "", "", link) for k, link in links.items()])
        mirror.pages["/away.txt"] = (302, {"Location": elsewhere.url}, b"")
        done = store.import_from(mirror.url)
    assert (len(done.failures), done.tuples, elsewhere.requests) == (3, 0, [])


@pytest.mark.parametrize(
    ("location", "path"),
    [(b"/caf\xe9", "/caf%E9"), (b"/caf\xc3\xa9", "/caf%C3%A9"), (b"/a%20b?c=d", "/a%20b?c=d")],
)
def test_a_redirect_is_followed_in_any_encoding(store, mirror, location, path):
    mirror.publish([5])
    mirror.pages[path] = mirror.pages["/"]
    mirror.pages["/"] = (302, {"Location": location.decode("latin-1")}, b"")
    assert store.import_from(mirror.url).tuples == 1


def test_a_redirects_body_is_never_read(store, mirror, monkeypatch):
    read, original = [], HTTPResponse.read
    monkeypatch.setattr(HTTPResponse, "read", lambda *a, **k: read.append(1) or original(*a, **k))
    mirror.publish([5])
    mirror.pages["/old"] = (301, {"Location": "/"}, bytes(2**20))
    assert (store.import_from(mirror.url + "old").tuples, read) == (1, [])


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not on the PATH")
def test_a_certificate_that_is_not_trusted_is_named_as_the_cause(store, mirror, monkeypatch):
    line = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out own.pem -subj /CN=mirror"
    line += " -addext subjectAltName=IP:127.0.0.1"
    if subprocess.run(line.split(), capture_output=True).returncode:
        pytest.skip("this openssl cannot make a certificate")
    both = write("both.pem", Path("key.pem").read_text() + Path("own.pem").read_text())
    with Mirror(certificate=both) as secure:
        secure.publish([5])
        (failure,) = store.import_from(secure.url).failures
        assert "certificate could not be verified (self" in failure
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", "missing.pem")
        assert "missing.pem" in store.import_from(secure.url).failures[0]
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", "own.pem")
        assert store.import_from(secure.url).tuples == 1
    (failure,) = store.import_from(mirror.url.replace("http:", "https:")).failures
    assert "no secure connection" in failure


@pytest.mark.slow
def test_a_site_out_of_reach_fails_only_when_it_is_named(store, monkeypatch):
    with Mirror() as gone:
        monkeypatch.setenv("BOUNDSDB_SOURCE_URL", gone.url)
    said = cli("import", "--no-tuples").stderr
    assert "out of reach" in said and "2026-11-27" in said
    (failure,) = store.import_from(gone.url).failures
    assert "no connection could be made (" in failure


def test_a_silent_site_times_out(store, mirror, notes, monkeypatch):
    monkeypatch.setattr(site_client, "_TIME_OUT", 0.1)
    mirror.pages["/"] = lambda: threading.Event().wait(1) or b""
    assert not store.import_bundled(tuples=False, refresh=True).failures
    assert "does not answer" in notes.text


@pytest.mark.parametrize(
    ("reply", "requests"),
    [
        ((403, {}, b""), 1),
        ((429, {"Retry-After": 3600}, b""), 1),
        ((503, {}, b""), 4),
        ((404, {}, b""), 5),
    ],
)
def test_an_import_stops_when_the_site_refuses_it(store, mirror, reply, requests):
    mirror.pages |= dict.fromkeys(mirror.publish(range(2, 200)).values(), reply)
    done = store.import_from(mirror.url)
    assert str(reply[0]) in done.failures[-1] and "import again later" in done.failures[-1]
    assert len(mirror.fetched()) == requests and len(done.failures) == len({*mirror.fetched()})
    assert store.status().published == 198


@posix
@pytest.mark.slow
def test_an_interrupted_import_resumes(store, mirror):
    paths = mirror.publish(range(2, 100))
    asked, released, content = threading.Event(), threading.Event(), mirror.pages[paths[60]]
    mirror.pages[paths[60]] = lambda: (asked.set(), released.wait(60), content)[-1]
    process = start("import", mirror.url)
    assert asked.wait(60)
    process.send_signal(signal.SIGINT)
    finish(process, 130)
    released.set()
    stored = {bound.k for bound in store.bounds() if bound.verified}
    assert 40 <= len(stored) < 60
    mirror.requests.clear()
    store.import_from(mirror.url)
    assert set(mirror.fetched()) == {path for k, path in paths.items() if k not in stored}


def test_when_the_site_improves_a_row_history_keeps_both(store, mirror):
    mirror.pages["/"] = index_page([(10, 36, "2013-06-27", "Erd\u00f6s", "")])
    store.import_from(mirror.url, write("ten.txt", lines(TEN)), tuples=False)
    store.import_from("ten.txt", by="us")
    assert [(b.improvement, b.by) for b in store.bounds(new=True)] == [(4, "us")]
    mirror.pages["/"] = index_page([(10, 32, "2020-01-01", "them", "")])
    store.import_from(mirror.url, tuples=False)
    assert store.bounds(new=True) == []
    assert [e.by for e in store.history(10) if e.origin == "claim"] == ["Erd\u00f6s", "them"]


def test_a_saved_copy_brings_the_tuples_beside_it(store, mirror):
    for path in list(mirror.publish([5, 6, 7]).values())[:2]:
        write(f"saved{path}", mirror.pages[path])
    done = store.import_from(write(Path("saved/index.html"), mirror.pages["/"]))
    assert (done.claims, done.tuples, done.failures, mirror.requests) == (3, 2, [], [])


def cut_short(body):
    return 200, {"Content-Length": len(body)}, body[:-40]


@pytest.mark.parametrize("pause", ["0.2", "soon", "Thu, 01 Jan 2015 00:00:00 GMT"])
def test_a_reply_that_is_cut_or_busy_is_asked_for_again(store, mirror, pause):
    mirror.publish([5])
    index = mirror.pages["/"]
    mirror.pages["/"] = [cut_short(index), (503, {"Retry-After": pause}, b""), index]
    assert store.import_from(mirror.url).tuples == 1


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (cut_short(index_page([(2, 2, "", "A", "")])), "cut short"),
        ((200, {"Transfer-Encoding": "chunked"}, b"ff\r\n<html>"), "does not answer"),
        ((503, {"Retry-After": 86400}, b""), "come back in 86400 s"),
    ],
)
def test_an_index_that_never_arrives_whole_is_out_of_reach(
    store, mirror, notes, monkeypatch, reply, cause
):
    monkeypatch.setattr(site_client, "_TIME_OUT", (4, 0.3))
    mirror.pages["/"] = reply
    assert not store.import_bundled(k=2, tuples=False, refresh=True).failures
    assert "out of reach" in notes.text and cause in notes.text


@pytest.mark.parametrize(
    "proxy",
    ["http://a:SECRET@127.0.0.1:port", "http://a:SECRET/@127.0.0.1", "http://a:SECRET@[::1"],
)
def test_a_malformed_proxy_is_named_without_its_password(store, mirror, monkeypatch, proxy):
    for name in ("NO_PROXY", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", proxy)
    (failure,) = store.import_from(mirror.url).failures
    assert "proxy" in failure and "SECRET" not in failure
