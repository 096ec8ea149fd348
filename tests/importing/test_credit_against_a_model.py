"""Three users add, search, merge, retract and import a changing mirror, beside a plain model."""

import os
import random
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import count
from types import SimpleNamespace

import pytest

import boundsdb
from boundsdb._core import records
from tests.helpers import is_admissible, lines, slow
from tests.mirror import index_page
from tests.other_bundled_data import use_package

KS = range(6, 10)
BUNDLED = {6: 44, 7: 52, 8: 60, 9: 70}
NAMES = {"alice": "Alice", "bob": "Bob", "third": None}
SEEDS = int(os.environ.get("BOUNDSDB_TEST_SEEDS", 8))
SIEVES = ("primes", "eratosthenes")


@dataclass(frozen=True)
class Result:
    number: int
    elements: tuple
    by: str | None
    day: str
    how: str  # added, found or site
    was_record: bool = False
    merged: bool = False


@dataclass
class Model:
    """A claim is (k, diameter, by, day), with the set of sources that it needs."""

    name: str | None
    results: list = field(default_factory=list)
    claims: set = field(default_factory=set)
    sources: set = field(default_factory=set)
    retractions: set = field(default_factory=set)
    undone: set = field(default_factory=set)

    def counting(self):
        retracted = {source for source, _ in self.retractions - self.undone}
        return {claim for claim, needs in self.claims if not needs & retracted}

    def take(self, source):
        self.sources.add(source)
        self.undone |= {each for each in self.retractions if each[0] == source}

    def owns(self, result):
        if result.how == "site" or not self.name:
            return result.how != "site"
        return result.by == self.name if result.by else not result.merged

    def widths(self, k):
        return [(part(each.elements, k), each) for each in self.results if len(each.elements) >= k]

    def published(self, k):
        return min((d for size, d, *_ in self.counting() if size == k), default=None)

    def bound(self, k):
        claimed = [implied(k, size, d) for size, d, *_ in self.counting() if size >= k]
        return min([*claimed, *(width for width, _ in self.widths(k))], default=None)

    def first(self, k):
        """The earliest result that reached the bound."""
        tied = (each for width, each in self.widths(k) if width == self.bound(k))
        return min(tied, key=lambda each: each.day, default=None)

    def is_record(self, k):
        first, bound = self.first(k), self.bound(k)
        return bool(first and self.owns(first) and bundled(k) > bound != self.published(k))

    def standing(self, k):
        own = [each for each in self.results if self.owns(each) and len(each.elements) == k]
        reached = min((width for width, each in self.widths(k) if self.owns(each)), default=999)
        if not own or not (reached < bundled(k) or any(each.was_record for each in own)):
            return None
        if self.is_record(k) or reached > self.bound(k):
            return "record" if self.is_record(k) else "overtaken"
        best = min(own, key=lambda each: (each.elements[-1], each.day))
        listed = {by for size, d, by, _ in self.counting() if (size, d) == (k, reached)}
        site = {each.elements for each in self.results if each.how == "site"}
        is_theirs = listed & {self.name, best.by} or (not best.by and best.elements in site)
        return "published" if listed and is_theirs else "tied"


def part(elements, k):
    return min(last - first for first, last in zip(elements, elements[k - 1 :], strict=False))


def implied(k, size, diameter):
    """Here a larger claim is under twice as long, so it sheds gaps of 2."""
    return diameter - 2 * (size - k)


def bundled(k):
    return min(implied(k, size, d) for size, d in BUNDLED.items() if size >= k)


def turned(elements):
    return tuple(elements[-1] - e for e in reversed(elements))


class World:
    def __init__(self, seed, mirror, monkeypatch):
        self.chance, self.mirror, self.patch = random.Random(seed), mirror, monkeypatch
        self.numbers, self.now, self.table = count(), datetime(2020, 1, 1, tzinfo=UTC), {}
        monkeypatch.setattr(records, "datetime", SimpleNamespace(now=lambda _: self.now))
        self.sieved = {(m, k): boundsdb.search(k, method=m, workers=1) for m in SIEVES for k in KS}
        self.pool = [*self.sieved.values()]
        while len(self.pool) < 40:
            self.grow_pool()
        self.pool.sort(key=lambda each: each[-1] / len(each), reverse=True)
        self.models = {user: Model(name) for user, name in NAMES.items()}
        self.stores = {user: boundsdb.open_store(f"{user}.db") for user in NAMES}
        for user in NAMES:
            self.add(user, self.pool[0])

    def grow_pool(self):
        """With its parts, so that there are ties between tuples of different sizes."""
        elements = (0, *sorted(self.chance.sample(range(2, 62, 2), KS[-1] - 1)))
        while not is_admissible(elements):
            elements = (0, *sorted(self.chance.sample(range(2, 62, 2), KS[-1] - 1)))
        for k in KS:
            start = min(range(KS[-1] - k + 1), key=lambda i: elements[i + k - 1] - elements[i])
            piece = tuple(e - elements[start] for e in elements[start : start + k])
            self.pool += [] if {piece, turned(piece)} & {*self.pool} else [piece]

    @property
    def day(self):
        return self.now.date().isoformat()

    def sit(self, user, signs=True):
        self.now += timedelta(days=1)
        self.patch.setenv("BOUNDSDB_BY", (signs and NAMES[user]) or "")
        return self.stores[user], self.models[user], os.environ["BOUNDSDB_BY"] or None

    def result(self, model, elements, by, how):
        known = min(bundled(len(elements)), model.bound(len(elements)) or 999)
        return Result(next(self.numbers), elements, by, self.day, how, elements[-1] < known)

    def some_tuple(self):
        """The later it is, the narrower they may be."""
        return self.chance.choice(self.pool[: 6 + (self.now.date().toordinal() - 737425) // 2])

    def add(self, user, elements=None):
        store, model, by = self.sit(user, signs=self.chance.random() < 0.7)
        new = self.result(model, elements := elements or self.some_tuple(), by, "added")
        assert store.add(elements).record == new.was_record
        same = [each for each in model.results if each.elements == elements]
        own = [each for each in same if not each.merged and each.how != "site"]
        if unsigned := by and [each for each in own if not each.by and each.how == "added"]:
            model.results[model.results.index(unsigned[0])] = replace(unsigned[0], by=by)
        elif not (any(each.by == by for each in same) if by else own):
            model.results.append(new)

    def search(self, user):
        store, model, by = self.sit(user, signs=self.chance.random() < 0.7)
        method, k = self.chance.choice(SIEVES), self.chance.choice(KS)
        model.results.append(self.result(model, self.sieved[method, k], by, "found"))
        store.improve(k, method=method, workers=1)

    def merge(self, user):
        (store, model, _), other = self.sit(user), self.chance.choice([*NAMES])
        theirs, by = self.models[other], "Carol" if self.chance.random() < 0.15 else None
        if other == user:
            return
        assert not store.import_from(f"{other}.db", by=by).failures
        source = f"{other}.db", frozenset(claim for claim, _ in theirs.claims)
        model.retractions |= theirs.retractions
        model.undone |= theirs.undone
        model.take(source)
        model.claims |= {(claim, needs | {source}) for claim, needs in theirs.claims}
        for each in theirs.results:
            new = replace(each, merged=True, by=each.by or by)
            old = next((old for old in model.results if old.number == new.number), None)
            if old and old.merged and not old.by:
                model.results[model.results.index(old)] = new
            elif not old and not (new.how == "added" and self.is_told(model, new)):
                model.results.append(new)

    def is_told(self, model, new):
        alike = (old for old in model.results if (old.elements, old.by) == (new.elements, new.by))
        return bool(new.by) and any(old.day <= new.day for old in alike)

    def retract(self, user):
        store, model, _ = self.sit(user)
        if places := sorted({place for place, _ in model.sources}):
            place = self.chance.choice(places)
            store.retract(place)
            needed = {source for _, needs in model.claims for source in needs}
            named = model.sources | needed | {source for source, _ in model.retractions}
            active = named - {source for source, _ in model.retractions - model.undone}
            model.retractions |= {(s, next(self.numbers)) for s in active if s[0] == place}

    def publish(self, user):
        """A user's result or a rival's, if it is narrower than the table."""
        _, model, _ = self.sit(user)
        own = self.chance.choice([each for each in model.results if each.how != "site"])
        rival = self.chance.choice([own.elements, self.some_tuple()]), "Rival"
        elements, by = self.chance.choice([(own.elements, own.by or "Someone"), rival])
        if elements[-1] < self.table.get(len(elements), [[999]])[0][-1]:
            self.table[len(elements)] = elements, by, self.day
        self.mirror.pages = {
            f"/tuples/admissible_{len(t)}_{t[-1]}.txt": lines(t).encode()
            for t, *_ in self.table.values()
        } | {"/": index_page((len(t), t[-1], day, by, "") for t, by, day in self.table.values())}
        self.refresh(user)

    def refresh(self, user):
        store, model, _ = self.sit(user)
        if not self.table:
            return
        before = {k: model.standing(k) for k in KS}
        done = store.import_from(self.mirror.url)
        model.take(source := (self.mirror.url, self.mirror.pages["/"]))
        for elements, by, day in self.table.values():
            model.claims.add(((len(elements), elements[-1], by, day), frozenset([source])))
            model.results.append(Result(elements, elements, by, day, "site"))
        changed = {k: now for k in KS if before[k] not in (None, now := model.standing(k))}
        assert {each.k: each.state for each in done.standings} == changed and not done.failures

    def check(self, user):
        store, model, name = self.sit(user)
        entries = [each for k in KS for each in store.history(k) if each.digest]
        assert earliest((store.tuple_of(e), e.by, e.date) for e in entries) == earliest(
            (each.elements, each.by, each.day) for each in model.results
        )
        rows, status = store.bounds(KS), store.status()
        assert {b.k: b.diameter for b in rows} == {k: model.bound(k) for k in KS if model.bound(k)}
        mine = store.bounds(KS, mine=True)
        assert [b.k for b in mine] == [k for k in KS if model.is_record(k)]
        assert not name or {b.by for b in mine} <= {name, None}
        stands = {k: state for k in KS if (state := model.standing(k))}
        assert {each.k: each.state for each in status.standings} == stands
        with boundsdb.open_store(store.path) as anew:
            assert (anew.bounds(KS), anew.status()) == (rows, status)
        return stands.values()


def earliest(findings):
    return {(elements, by): day for elements, by, day in sorted(findings, key=last, reverse=True)}


def last(finding):
    return finding[-1]


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, SEEDS))])
def test_credit_and_standing_agree_with_the_model(seed, mirror, monkeypatch):
    use_package(monkeypatch, published=BUNDLED)
    world, seen = World(seed, mirror, monkeypatch), set()
    steps = [world.add] * 4 + [world.merge] * 3
    steps += [world.search, world.retract, world.publish, world.refresh]
    for _ in range(45):
        user = world.chance.choice([*NAMES])
        world.chance.choice(steps)(user)
        seen.update(world.check(user))
    for store in world.stores.values():
        assert store.verify().problems == ()
        store.close()
    assert "record" in seen and len(seen) > 1
