from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core.errors import InvalidInput
from trunkline.core.money import total
from trunkline.core.periods import add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.core.reading.columns import Column, Record, Table
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import Report
from trunkline.orders.models import MovedIn
from trunkline.orders.moving_in.checking import PriceLists, arrival_of, digest_of, priced
from trunkline.orders.moving_in.columns import COMMON_COLUMNS
from trunkline.orders.moving_in.movers import MOVERS, Arrival
from trunkline.orders.moving_in.reading import agreements_by_number, read_services
from trunkline.orders.moving_in.saving import save_arrivals

MONTHS_BEHIND_TO_WARN_OF = 4
# A price this many times the listed one, or this many times less, may be a slip.
FACTOR_TO_WARN_OF = 5


class LiveServices(Importer):
    key = "services"
    title = _("Live services")
    intro = _(
        "Of any offer, with their agreed prices. Billing goes on from the day up to which each"
        " was billed. Import their customers first."
    )

    @property
    def sheets(self) -> Mapping[StrOrPromise, Sequence[Column]]:
        return {mover.title: [*COMMON_COLUMNS, *mover.columns] for mover in MOVERS}

    def read(self, upload: Upload) -> Table:
        return read_services(upload)

    def run(self, upload: Upload, table: Table) -> Report:
        table.require_unique("reference", _name_in_contract)
        report, by_offer = Report(url=reverse("service-list")), defaultdict(list)
        arrivals = list(_new_arrivals(upload, table, report))
        for arrival in arrivals:
            by_offer[arrival.agreement.offer_key].append(arrival)
        movers = {key: MOVERS[key](upload, table, own) for key, own in by_offer.items()}
        for arrival in upload.stepping(arrivals, end=100 if upload.is_preview else 50):
            with table.checking(arrival.row):
                items = movers[arrival.agreement.offer_key].items(arrival)
                arrival.items = items and priced(items, arrival.row["monthly_fee"])
        table.check()
        _describe(report, arrivals)
        if arrivals and not upload.is_preview:
            save_arrivals(upload, list(movers.values()))
        return report


def _name_in_contract(row: Record) -> tuple[str, str] | None:
    names = row["contract"], row["reference"]
    return (names[0].casefold(), names[1].casefold()) if all(names) else None


def _new_arrivals(upload: Upload, table: Table, report: Report) -> Iterator[Arrival]:
    agreements, price_lists = agreements_by_number(upload), PriceLists()
    earlier = MovedIn.objects.filter(agreement__provider=upload.provider).values_list(
        "agreement", "reference", "digest", "service__reference"
    )
    here = {(pk, name.casefold()): (digest, service) for pk, name, digest, service in earlier}
    for row in table.records:
        agreement = agreements.get((row["contract"] or "").casefold())
        if row["contract"] and agreement is None:
            table.fault(row, "contract", _("The provider has no such agreement."))
        if row.is_faulty or agreement is None:
            continue
        digest, service = here.get((agreement.pk, row["reference"].casefold()), ("", ""))
        if digest == digest_of(row):
            report.unchanged += 1
            continue
        with table.checking(row):
            if service:
                message = _("This was moved in as %(service)s, with other details.")
                raise InvalidInput(message % {"service": service}, field="reference")
            yield arrival_of(row, agreement, price_lists)


def _monthly(arrival: Arrival, *, is_listed: bool = False) -> Decimal:
    return total(
        line.listed if is_listed and line.listed is not None else line.amount
        for item in arrival.items
        for line in item.lines
    )


def _describe(report: Report, arrivals: Sequence[Arrival]) -> None:
    by_offer, behind, odd = defaultdict(list), [], []
    for arrival in arrivals:
        agreement, name, monthly = arrival.agreement, arrival.row["reference"], _monthly(arrival)
        what = Phrase(
            "{reference}: {label}, for {customer}. {monthly} a month, to be billed from {day}.",
            reference=name,
            label=arrival.items[0].label,
            customer=agreement.customer.name,
            monthly=Money(monthly, agreement.offer.currency),
            day=arrival.first_unbilled,
        )
        report.add(arrival.row, what)
        by_offer[agreement.offer].append(arrival)
        if add_months(arrival.first_unbilled, MONTHS_BEHIND_TO_WARN_OF) < agreement.today:
            behind.append(name)
        low, high = sorted([monthly, _monthly(arrival, is_listed=True)])
        if high > FACTOR_TO_WARN_OF * low:
            odd.append(name)
    for offer, own in by_offer.items():
        report.totals.append(
            Phrase(
                "{offer}: {count} more, at {monthly} a month. The price list would ask {listed}.",
                offer=offer.name,
                count=len(own),
                monthly=Money(total(map(_monthly, own)), offer.currency),
                listed=Money(total(_monthly(each, is_listed=True) for each in own), offer.currency),
            )
        )
    if behind:
        warning = Phrase(
            "Services for which the next run bills more than {months} months: {count},"
            " such as {names}.",
            months=MONTHS_BEHIND_TO_WARN_OF,
            count=len(behind),
            names=behind[:5],
        )
        report.warnings.append(warning)
    if odd:
        warning = Phrase(
            "Prices more than {factor} times above or below the list: {count}, such as {names}.",
            factor=FACTOR_TO_WARN_OF,
            count=len(odd),
            names=odd[:5],
        )
        report.warnings.append(warning)


IMPORTS.register(LiveServices.key, LiveServices())
