import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boundsdb import NotAdmissibleError, check
from boundsdb._reports.check import tuple_fault
from boundsdb._verifier import verify
from tests.helpers import ROOT, TEN, is_admissible, lines, primes_past


@pytest.mark.parametrize(
    ("elements", "reason"),
    [
        ([0, 1], "modulo 2"),
        ([0, 2, 4], "modulo 3"),
        ([0, 2, 2], "2 is repeated"),
        ([0, 2, 6, 8, 14], "modulo 5"),
        ([7], "has 1"),
        (np.array([-(2**63), 2**63 - 2]), "limit"),
        (np.array([0.0, 2.0]), "integers"),
        (np.array([[0, 2], [6, 8]]), "integers"),
        (np.arange(10**6 + 1) * 102, "too long to check"),
        ([0, 2.0], "integers"),
        ([0, 2 * 10**18], "limit"),
    ],
)
def test_a_refusal_gives_the_reason(elements, reason):
    with pytest.raises(NotAdmissibleError, match=reason):
        verify(elements)


@pytest.mark.parametrize("stated", [{"k": 9}, {"diameter": 30}])
def test_the_stated_figures_must_match(stated):
    with pytest.raises(NotAdmissibleError, match="is stated as"):
        verify(TEN, **stated)


def test_order_sign_and_size_do_not_matter():
    assert check(10**300 - e for e in TEN) == check(np.array(TEN, np.uint8)) == (10, 32)


@settings(max_examples=400)
@given(st.sets(st.integers(0, 60), min_size=2, max_size=16), st.sampled_from([1, 2, 6, 30, 6006]))
def test_both_checkers_agree_with_the_definition(numbers, scale):
    elements = sorted(scale * (n - min(numbers)) for n in numbers)
    try:
        passed = check(elements) == (len(elements), elements[-1])
    except NotAdmissibleError:
        passed = False
    assert passed == is_admissible(elements)
    assert passed == (tuple_fault(lines(elements).encode(), len(elements), elements[-1], {}) == "")


def test_the_largest_prime_is_checked():
    with pytest.raises(NotAdmissibleError) as refusal:
        check(2 * 3 * 5 * 7 * 11 * n for n in range(13))
    assert refusal.value.prime == 13
    assert check(primes_past(1000)) == (1000, 8424)


def test_the_verifier_and_the_solver_share_no_code():
    for path in (ROOT / "boundsdb/_verifier").glob("*.py"):
        assert "solver" not in path.read_text().split('"""', 2)[2]
    for path in (ROOT / "solver").rglob("*.py"):
        assert "from boundsdb._" not in path.read_text()
