"""What differs between countries in an address, a tax number and a bank account."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from babel.core import get_global
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from stdnum import exceptions, vatin
from stdnum.au import abn
from stdnum.ca import bn
from stdnum.ch import vat as swiss_vat
from stdnum.in_ import gstin
from stdnum.jp import cn
from stdnum.us import ein

from trunkline.accounts.identifiers import validate_vat_number


def _codes(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


EU = _codes("AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK")
# By the first two letters of an IBAN.
SEPA = EU | _codes("AD AL CH GB GI IS LI MC MD ME MK NO RS SM VA")
# Where a VAT number is written after the country's letters.
WITH_VAT_PREFIX = EU | _codes("CH GB NO")
# Where a seller's invoices go to a state's platform, which knows buyers by an address.
WITH_E_INVOICES = _codes("FR IT PL")

# A pattern and an example. In any other country a postcode is optional, and taken as it is typed.
_POSTCODES = {
    **dict.fromkeys(_codes("DE EE ES FI FR IT MX"), (r"[0-9]{5}", "12345")),
    **dict.fromkeys(_codes("AT AU BE BG CH DK HU NO NZ"), (r"[0-9]{4}", "1234")),
    **dict.fromkeys(_codes("CZ GR SE SK"), (r"[0-9]{3} ?[0-9]{2}", "123 45")),
    "CA": (r"[A-Z][0-9][A-Z] ?[0-9][A-Z][0-9]", "K1A 0B1"),
    "GB": (r"[A-Z]{1,2}[0-9][A-Z0-9]? ?[0-9][A-Z]{2}", "EC1A 1BB"),
    "JP": (r"[0-9]{3}-?[0-9]{4}", "100-0001"),
    "NL": (r"[0-9]{4} ?[A-Z]{2}", "1234 AB"),
    "PL": (r"[0-9]{2}-?[0-9]{3}", "12-345"),
    "PT": (r"[0-9]{4}-[0-9]{3}", "1234-567"),
    "US": (r"[0-9]{5}(-[0-9]{4})?", "12345"),
}
_POSTCODE_LAST = _codes("AU CA GB IE IN JP NZ US")
_TAX_NUMBERS: dict[str, Any] = {"AU": abn, "CA": bn, "IN": gstin, "JP": cn, "US": ein}
_WRITTEN_WITH_MARKS: dict[str, Any] = {"CH": swiss_vat, "US": ein}


def needs_postcode(country: str) -> bool:
    return country in _POSTCODES


def validate_postcode(postcode: str, country: str) -> None:
    if not needs_postcode(country):
        return
    if not postcode:
        raise ValidationError(_("This field is required."))
    pattern, example = _POSTCODES[country]
    if not re.fullmatch(pattern, postcode.upper()):
        raise ValidationError(_("Write it as in %(example)s") % {"example": example})


def validate_tax_number(number: str, country: str) -> None:
    """A valid VAT number of any country will do, since a company may be registered abroad."""
    if not number or vatin.is_valid(number):
        return
    if country in WITH_VAT_PREFIX:
        validate_vat_number(number)
    # Japan's number for invoices is a T and the corporate number.
    digits = number.removeprefix("T") if country == "JP" else number
    national = _TAX_NUMBERS.get(country)
    if not (national.is_valid(digits) if national else re.fullmatch(r"[\w&/ .-]+", number)):
        raise ValidationError(_("This is not a valid tax number. Check the digits."))


def written_tax_number(number: str, country: str) -> str:
    if national := _WRITTEN_WITH_MARKS.get(country):
        with suppress(exceptions.ValidationError):
            return national.format(national.validate(number))
    return number


def locality(postcode: str, city: str, province: str, country: str) -> str:
    """The line of an address that follows the street."""
    if country in _POSTCODE_LAST:
        return f"{city}{f', {province}' if province else ''} {postcode}".strip()
    return f"{postcode} {city}{f' ({province})' if province else ''}".strip()


def time_zone_of(country: str, usual: str) -> str:
    """Empty if its clocks differ, unless some of them keep the `usual` time."""
    zones = sorted(get_global("territory_zones").get(country, ()))
    by_time = {_offsets(zone): zone for zone in reversed(zones)}
    if len(by_time) == 1:
        return zones[0]
    return usual if _offsets(usual) in by_time else ""


def _offsets(zone: str) -> tuple[object, ...]:
    return tuple(datetime(2026, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7))
