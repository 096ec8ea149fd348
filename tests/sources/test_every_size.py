"""A long tuple is read as a short one is, in every form of table and of JSON."""

import json
from itertools import accumulate
from random import Random

import pytest

from boundsdb import InputError
from tests.helpers import slow
from tests.sources.reading import lists, read
from tests.sources.table_forms import LAYOUTS, PLACES, WRITERS, records

SIZES = [5, 5000, slow(50_000)]


def elements_of(k):
    return list(accumulate(Random(k).choices(range(2, 20, 2), k=k - 1), initial=0))


@pytest.mark.parametrize(
    ("layout", "k"),
    [
        slow(layout, k) if k > (5 if layout == "a row each" else 5000) else (layout, k)
        for layout in LAYOUTS
        for k in (5, 5000, 50_000)
    ],
)
@pytest.mark.parametrize("writer", WRITERS)
def test_the_tuple_may_be_in_any_column(writer, layout, k):
    elements = elements_of(k)
    for place in PLACES:
        (found,) = read(WRITERS[writer](records(layout, elements, place))).tuples
        assert (found.elements.tolist(), found.k) == (elements, k), place


@pytest.mark.parametrize("k", SIZES)
@pytest.mark.parametrize("layout", ["commas", "the only list", "numbered"])
def test_a_header_needs_no_k(layout, k):
    elements = elements_of(k)
    for place in PLACES:
        assert lists(WRITERS["CSV"](records(layout, elements, place, stated=False))) == [elements]


def test_a_long_cell_with_no_header_is_refused():
    with pytest.raises(InputError, match="line 1: "):
        read(f'"{str(elements_of(50_000))[1:-1]}",50000')


def _wrapped(elements):
    return "\n ".join(
        " ".join(map(str, elements[at : at + 3])) for at in range(0, len(elements), 3)
    )


@pytest.mark.parametrize("k", SIZES)
@pytest.mark.parametrize(
    "write",
    [
        lambda k, elements: f"k,tuple\n{k},{str(elements)[1:-1]}",
        lambda k, elements: f"k tuple\n{k} {' '.join(map(str, elements))}",
        lambda k, elements: f'run,tuple,seconds\n1,"[{_wrapped(elements)}]",2',
        lambda k, elements: f",{str([*range(k)])[1:-1]}\n0,{str(elements)[1:-1]}",
        lambda k, elements: f"{str([*range(k)])[1:-1]},k\n{str(elements)[1:-1]},{k}",
        lambda k, elements: f'"{str(elements)[1:-1]}"',
        lambda k, elements: json.dumps({k: elements}),
        lambda k, elements: json.dumps({"k": k, "xs": dict(enumerate(elements))}),
        lambda k, elements: json.dumps([elements]),
        lambda k, elements: f"[{tuple(elements)}]",
    ],
    ids=range(10),
)
def test_the_forms_that_have_no_choice_of_column(write, k):
    elements = elements_of(k)
    assert lists(write(k, elements)) == [elements]
