"""A new e-invoice's deadline and, in Italy, the serial of its file's name."""

from datetime import date, timedelta

from django.db.models import Max
from django.utils.http import base36_to_int, int_to_base36
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.billing.drafting.master_data import tax_rule_for
from trunkline.billing.einvoices.base import Format
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.models import Document, TaxRule, Transmission
from trunkline.core.calendars import MONDAY_TO_FRIDAY, Calendar, Region
from trunkline.core.errors import WrongState
from trunkline.core.periods import DAY
from trunkline.infrastructure.models import Counter

SERIAL_LENGTH = 5


def open_transmission(document: Document, form: Format, tax: TaxRule | None = None) -> Transmission:
    provider, seller = document.agreement.provider, document.seller
    has_vat = document.is_invoice and any(band.rate for band in document.vat_bands)
    return Transmission.objects.create(
        provider=provider,
        document=document,
        due_on=last_day_to_send(document, form, tax),
        serial=next_serial(provider) if seller.country == "IT" else "",
        reports_payments=seller.country == "FR" and has_vat and not seller.vat_on_debits,
    )


def last_day_to_send(document: Document, form: Format, tax: TaxRule | None = None) -> date:
    tax = tax or tax_rule_for(document.account, document.issued_on)
    days = form.days_to_send if tax.days_to_send is None else tax.days_to_send
    return days_after(document.issued_on, days, document.agreement.provider)


def days_after(day: date, days: int, provider: Provider) -> date:
    """Working days, where the provider's platform counts those."""
    form = FORMATS.get(provider.country)
    if not (days and form and form.counts_working_days):
        return day + days * DAY
    weekdays = dict.fromkeys(MONDAY_TO_FRIDAY, (timedelta(0), DAY))
    return Calendar(Region(provider.zone, provider.country), weekdays).working_days_after(day, days)


def next_serial(provider: Provider) -> str:
    """SdI never takes a sender's file name twice."""

    def highest_used() -> int:
        used = Transmission.objects.aggregate(last=Max("serial"))["last"]
        return base36_to_int(used or "0")

    counter, _created = Counter.objects.select_for_update().get_or_create(
        series=f"SdI-{provider.vat_number}", defaults={"last": highest_used}
    )
    counter.last = max(counter.last + 1, first_serial(provider))
    if counter.last >= 36**SERIAL_LENGTH:
        raise WrongState(_("The serials for SdI's file names have run out at ZZZZZ."))
    counter.save(update_fields=["last"])
    return int_to_base36(counter.last).upper().zfill(SERIAL_LENGTH)


def first_serial(provider: Provider) -> int:
    return base36_to_int(provider.first_sdi_serial or "0")


def rename(transmission: Transmission) -> None:
    """For a file that goes to SdI once more. The caller saves it."""
    if transmission.serial:
        transmission.former_serials = f"{transmission.former_serials} {transmission.serial}".strip()
        transmission.serial = next_serial(transmission.provider)
