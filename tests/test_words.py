"""Numbers as reports write them."""

import pytest

from bristolbay.analysis.reporting.words import rounded


@pytest.mark.parametrize(
    ("amount", "text"),
    [(0, "0"), (0.2504, "0.25"), (450_400, "450k"), (999_600, "1M"), (-17_249_000, "-17.2M")],
)
def test_an_amount_keeps_three_digits_at_most(amount, text):
    assert rounded(amount) == text


def test_billions_can_stay_in_millions():
    assert (rounded(1.234e9), rounded(1.234e9, billions=False)) == ("1.23B", "1,230M")
