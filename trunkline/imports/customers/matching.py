"""Which customer a row is about, and the digits that a spreadsheet dropped from their codes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from stdnum import vatin

from trunkline.accounts.countries import WITH_VAT_PREFIX
from trunkline.accounts.models import Customer
from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.cells import DigitsCell

_DIGITS = {
    "postcode": {"IT": 5, "FR": 5, "PL": 5, "DE": 5, "ES": 5, "FI": 5, "US": 5, "JP": 7},
    "vat_number": {"IT": 11, "US": 9},
    "registration_number": {"IT": 11, "FR": 9},
}
_NUMBERS = ("vat_number", "registration_number")


def completed(details: dict[str, Any], usual_country: str) -> dict[str, object]:
    prefix = details.get("vat_number", "")[:2]
    # Elsewhere a tax number may start with letters that name no country.
    has_prefix = prefix.isalpha() and (
        (details.get("country") or usual_country) in WITH_VAT_PREFIX
        or vatin.is_valid(details["vat_number"])
    )
    country = details.get("country") or (
        prefix.replace("EL", "GR") if has_prefix else usual_country
    )
    for name, lengths in _DIGITS.items():
        if country in lengths and name in details:
            digits = DigitsCell(lengths[country]).read(details[name], "")
            # Rome's 00100 has lost two of its five.
            details[name] = digits if digits.isdecimal() else details[name]
    if country == "PL" and len(code := details.get("postcode", "")) == 5 and code.isdecimal():
        details["postcode"] = f"{code[:2]}-{code[2:]}"
    if "vat_number" in details and not has_prefix and country in WITH_VAT_PREFIX:
        details["vat_number"] = country.replace("GR", "EL") + details["vat_number"]
    return details | ({"country": country} if has_prefix or "country" in details else {})


class Directory:
    """Customers by VAT number, by registration number and by name."""

    def __init__(self, customers: Iterable[Customer]) -> None:
        self._by = defaultdict[tuple[str, str], list[Customer]](list)
        for customer in customers:
            self.add(customer)

    def add(self, customer: Customer) -> None:
        for field in (*_NUMBERS, "name"):
            alike = self._by[field, getattr(customer, field).casefold()]
            if not any(customer is other for other in alike):
                alike.append(customer)

    def find(self, details: dict[str, Any]) -> Customer | None:
        for field in filter(details.get, (*_NUMBERS, "name")):
            found = [
                customer
                for customer in self._by[field, details[field].casefold()]
                if field == "vat_number" or _may_be(customer, details)
            ]
            if len(found) > 1:
                found = [
                    each for each in found if each.name.casefold() == details["name"].casefold()
                ]
                if len(found) != 1:
                    message = _("Several customers have this, and the name does not tell which.")
                    raise InvalidInput(message, field=field)
            if found:
                return found[0]
        return None


def _may_be(customer: Customer, details: dict[str, object]) -> bool:
    """A namesake with another number is another customer."""
    return all(
        getattr(customer, field) in ("", details[field]) for field in filter(details.get, _NUMBERS)
    )
