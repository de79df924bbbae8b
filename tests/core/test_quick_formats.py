"""What is written without the library's slow path is what the library would write."""

import re
from decimal import Decimal

import pytest
from babel.numbers import format_currency
from django.urls import reverse
from django.utils import translation
from hypothesis import example, given
from hypothesis import strategies as st

from trunkline.core import formatting
from trunkline.web.addresses import address


@given(
    amount=st.decimals(-(10**12), 10**12, places=3),
    currency=st.sampled_from(["EUR", "PLN", "JPY"]),
    language=st.sampled_from(["en", "it", "fr", "pl"]),
)
@example(Decimal("1257"), "PLN", "pl")
@example(Decimal("-0.00"), "EUR", "fr")
def test_an_amount_is_written_as_babel_writes_it(amount, currency, language):
    with translation.override(language):
        expected = format_currency(amount, currency, locale=formatting.locale())
        # Babel would run a code into its figure: PLN1,257.00.
        spaced = re.sub(r"(?<=[A-Z])(?=\d)", "\u00a0", expected)
        assert formatting.money(amount, currency) == spaced


@pytest.mark.parametrize(
    ("name", "key"), [("order", "ORD-2026-00001"), ("order", 'a "b"?'), ("customer", 7)]
)
def test_an_address_is_the_one_that_django_finds(name, key):
    assert address(name, key) == reverse(name, args=[key])
