"""From rows to arrivals: what all offers check alike, and the agreed price."""

import hashlib
import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import islice

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.billing.copies import Citation
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import published, tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.money import ZERO, require_payable, round_half_up
from trunkline.core.periods import DAY, add_months
from trunkline.core.plausible_days import days_past
from trunkline.imports.custom_columns import PREFIX
from trunkline.orders.moving_in.columns import NEVER
from trunkline.orders.moving_in.service_importers import ImportedService
from trunkline.orders.plans import PlannedItem
from trunkline.orders.services.agreed_prices import at_agreed_price, unlisted_line
from trunkline.spreadsheets.columns import Record
from trunkline.spreadsheets.numbers import currency_in

CORRECTABLE = (
    "monthly_fee",
    "billed_up_to",
    "last_invoice",
    "last_invoice_on",
    "last_invoice_identifier",
)
LONGEST_REFERENCE = 60
# As FatturaPA allows.
LONGEST_INVOICE_NUMBER = 20
MOST_MONTHS_BILLED_AHEAD = 12
MOST_MONTHS_COMMITTED = 20 * 12
FIRST_YEAR_OF_SERVICE = 1970


class PriceLists:
    def __init__(self) -> None:
        self._of_offer = cache(self._published)

    def on(
        self, offer_key: str, day: date, provider_id: int | None = None
    ) -> tuple[PriceList, Tariff]:
        """The first version also stands for the time before it."""
        versions = self._of_offer(offer_key, provider_id)
        return next((each for each in versions if (each[0].valid_from or day) <= day), versions[-1])

    def _published(self, offer_key: str, provider_id: int | None) -> list[tuple[PriceList, Tariff]]:
        return [(each, tariff_of(each)) for each in published(offer_key, provider_id)]


def digest_of(row: Record) -> str:
    """The same for a row that says the same, however it is written. What can be corrected apart."""
    said = sorted(
        (name, str(value).casefold())
        for name, value in row.values.items()
        if value is not False and name not in CORRECTABLE and not name.startswith(PREFIX)
    )
    return hashlib.sha256(repr(said).encode()).hexdigest()


def last_day_billed(row: Record) -> date | None:
    return row["billed_up_to"] if row["billed_up_to"] >= row["started_on"] else None


def former_invoices(row: Record) -> list[Citation]:
    number, day = row["last_invoice"], row["last_invoice_on"]
    if not (number and day):
        return []
    identifier = row["last_invoice_identifier"] or ""
    return [Citation(number=number, issued_on=day, identifier=identifier, is_elsewhere=True)]


def arrival_of(row: Record, agreement: Agreement, price_lists: PriceLists) -> ImportedService:
    if faults := _faults(row, agreement):
        raise InvalidFields(faults)
    started_on = row["started_on"]
    price_list, tariff = price_lists.on(agreement.offer_key, started_on, agreement.provider_id)
    return ImportedService(
        row, agreement, price_list, tariff, last_day_billed(row), valid_from=started_on
    )


def _faults(row: Record, agreement: Agreement) -> dict[str, str]:
    today, started_on, billed_up_to = agreement.today, row["started_on"], row["billed_up_to"]
    too_early = _("This comes before the service's first day.")
    faults = {
        name: _("Give at most %(count)s characters.") % {"count": LONGEST_REFERENCE}
        for name in ("reference", "customer_reference")
        if len(row[name] or "") > LONGEST_REFERENCE
    }
    if not agreement.is_in_force:
        faults["contract"] = _("The agreement is not in force.")
    if started_on > today:
        faults["started_on"] = _("It is not in service yet. Order it instead.")
    if billed_up_to != NEVER and billed_up_to < started_on - DAY:
        faults["billed_up_to"] = too_early
    if billed_up_to > add_months(today, MOST_MONTHS_BILLED_AHEAD + 1):
        faults["billed_up_to"] = _("This is more than a year ahead.")
    elif max(billed_up_to, started_on) < days_past(today).first:
        faults.setdefault("billed_up_to", _("This leaves more than ten years to bill."))
    if started_on.year < FIRST_YEAR_OF_SERVICE:
        faults["started_on"] = _("Check the year.")
    if (row["committed_until"] or today) > add_months(today, MOST_MONTHS_COMMITTED):
        faults["committed_until"] = _("Check the year.")
    if (row["committed_until"] or started_on) < started_on:
        faults["committed_until"] = too_early
    currency = agreement.offer.currency
    try:
        require_payable(row["monthly_fee"] or ZERO, currency)
    except InvalidInput as fault:
        faults["monthly_fee"] = fault.message
    if currency_in(row.cells.get("monthly_fee", ""), currency) not in (None, currency):
        message = _("This offer's prices are in %(currency)s.")
        faults["monthly_fee"] = message % {"currency": currency}
    return faults | faults_of_last_invoice(row, agreement)


def faults_of_last_invoice(row: Record, agreement: Agreement) -> dict[str, str]:
    today, identifier = agreement.today, row["last_invoice_identifier"]
    if identifier and not row["last_invoice"]:
        return {"last_invoice": _("This field is required.")}
    if (
        identifier
        and (form := FORMATS.get(agreement.provider.country))
        and not form.is_identifier(identifier)
    ):
        message = _("This is no identifier of %(platform)s.") % {"platform": form.platform}
        return {"last_invoice_identifier": message}
    number, day = row["last_invoice"], row["last_invoice_on"]
    if bool(number) != bool(day):
        return {"last_invoice_on" if number else "last_invoice": _("This field is required.")}
    if number and not re.fullmatch(rf"[ -~]{{1,{LONGEST_INVOICE_NUMBER}}}", number):
        message = _("Give at most %(count)s characters, without accents.")
        return {"last_invoice": message % {"count": LONGEST_INVOICE_NUMBER}}
    if day and not (first := days_past(today).first) <= day <= today:
        message = _("Choose a day from %(day)s to today.")
        return {"last_invoice_on": message % {"day": formatting.day(first)}}
    return {}


def priced(items: list[PlannedItem], agreed: Decimal | None, places: int = 2) -> list[PlannedItem]:
    """Without one-off lines. The monthly ones come to the agreed price, if there is one."""
    agreed = agreed and round_half_up(agreed, places)
    monthly = [[line for line in item.lines if line.recurrence == "monthly"] for item in items]
    lines = [line for own in monthly for line in own]
    if agreed is not None and any(line.amount for line in lines):
        shared = iter(at_agreed_price(lines, agreed, places))
        monthly = [list(islice(shared, len(own))) for own in monthly]
    elif agreed:
        monthly[0].append(unlisted_line(agreed))
    return [
        replace(item, lines=[*own, *(line for line in item.lines if line.recurrence == "yearly")])
        for item, own in zip(items, monthly, strict=True)
    ]


def refuse_price(row: Record, why: object) -> None:
    """For a service that cannot bear a fee that the price list does not have."""
    if row["monthly_fee"]:
        raise InvalidInput(str(why), field="monthly_fee")
