"""A party's details, or a document's copy of them, as its country writes them."""

from typing import Any

from django import template

from trunkline.accounts import countries
from trunkline.accounts.branding.colours import Shades

register = template.Library()


@register.filter
def locality(party: Any) -> str:
    return countries.locality(party.postcode, party.city, party.province, party.country)


@register.filter
def tax_number(party: Any) -> str:
    return countries.written_tax_number(party.vat_number, party.country)


@register.filter
def has_vat(party: Any) -> bool:
    return party.vat_number[:2] in {*countries.WITH_VAT_PREFIX, "EL", "XI"}


@register.filter
def shades(colour: str) -> Shades:
    return Shades.of(colour)
