"""Numbers as reports write them."""

import pytest

from bristolbay.analysis.reporting.words import in_unit, rounded


@pytest.mark.parametrize(
    ("amount", "text"),
    [(0, "0"), (0.2504, "0.25"), (450_400, "450k"), (999_600, "1M"), (-17_249_000, "-17.2M")],
)
def test_an_amount_keeps_three_digits_at_most(amount, text):
    assert rounded(amount) == text


def test_billions_can_stay_in_millions():
    assert (rounded(1.234e9), rounded(1.234e9, billions=False)) == ("1.23B", "1,230M")


def test_a_change_in_a_share_is_in_points():
    assert in_unit(0.536, "share", 0.043) == "53.6% ±4.3"
    assert in_unit(0.536 - 0.336, "share", 0.043, signed=True) == "+20.00 ±4.30 pts"
