"""Countries, time zones, and numbers with check digits."""

from functools import cache
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from stdnum import iban, vatin

from trunkline.core import formatting

# Babel lists these among its territories, but they are not countries.
_GROUPINGS = {"EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"}


def country_choices() -> list[tuple[str, str]]:
    names = {str(code): name for code, name in formatting.locale().territories.items()}
    countries = [(code, names[code]) for code in names if code.isalpha() and code not in _GROUPINGS]
    return sorted(countries, key=lambda country: country[1])


@cache
def time_zone_choices() -> list[tuple[str, str]]:
    return [(name, name.replace("_", " ")) for name in sorted(available_timezones()) if "/" in name]


def validate_vat_number(value: str) -> None:
    if not vatin.is_valid(value):
        raise ValidationError(_("This is not a valid VAT number. Check the prefix and digits."))


def validate_iban(value: str) -> None:
    if not iban.is_valid(value):
        raise ValidationError(_("This is not a valid IBAN. Check the digits."))
