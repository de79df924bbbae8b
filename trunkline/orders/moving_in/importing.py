from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.queries import offer_keys_in_use
from trunkline.billing.models import Fee
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.money import minor_digits
from trunkline.core.phrases import Phrase
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.orders.models import MovedIn, Service
from trunkline.orders.moving_in.checks import (
    PriceLists,
    arrival_of,
    digest_of,
    faults_of_last_invoice,
    former_invoices,
    last_day_billed,
    priced,
)
from trunkline.orders.moving_in.corrections import as_corrected, save_corrections
from trunkline.orders.moving_in.preview import describe
from trunkline.orders.moving_in.reading import agreements_by_number, common_columns, read_services
from trunkline.orders.moving_in.saving import save_arrivals
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS, ImportedService
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record


class LiveServices(Importer):
    key = "services"
    title = _("Live services")
    intro = _(
        "Of any offer, with their agreed prices. Billing goes on from the day up to which each"
        " was billed. Import their customers first."
    )

    @property
    def sheets(self) -> Mapping[StrOrPromise, Sequence[FileColumn]]:
        common = common_columns()
        return {mover.title: [*common, *mover.columns] for mover in SERVICE_IMPORTERS}

    @property
    def shown_sheets(self) -> Mapping[StrOrPromise, Sequence[FileColumn]]:
        movers = filter(None, map(SERVICE_IMPORTERS.get, offer_keys_in_use()))
        common = common_columns()
        return {mover.title: [*common, *mover.columns] for mover in movers} or {self.title: common}

    def read(self, upload: Upload) -> FileTable:
        return read_services(upload)

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        table.require_unique("reference", _name_in_contract)
        report, by_offer = ImportReport(url=reverse("service-list")), defaultdict(list)
        arrivals, corrected, cited_anew = _sorted_out(upload, table, report)
        for arrival in arrivals:
            by_offer[arrival.agreement.offer_key].append(arrival)
        movers = {key: SERVICE_IMPORTERS[key](upload, table, own) for key, own in by_offer.items()}
        for arrival in upload.stepping(arrivals, end=100 if upload.is_preview else 50):
            mover = movers[arrival.agreement.offer_key]
            with table.checking(arrival.row):
                if items := mover.items(arrival):
                    arrival.items = priced(
                        items,
                        arrival.row["monthly_fee"],
                        minor_digits(arrival.agreement.offer.currency),
                    )
                    mover.check_terms(arrival)
        table.check()
        describe(report, arrivals, corrected)
        if not upload.is_preview:
            save_corrections(upload, corrected)
            for row, known in cited_anew:
                _prepaid_fees(known).update(former_invoices=former_invoices(row))
            if arrivals:
                save_arrivals(upload, list(movers.values()))
        return report


def _name_in_contract(row: Record) -> tuple[str, str] | None:
    names = row["contract"], row["reference"]
    return (names[0].casefold(), names[1].casefold()) if all(names) else None


def _names_another_invoice(row: Record, known: MovedIn) -> bool:
    if not (cited := former_invoices(row)):
        return False
    return any(
        each != cited for each in _prepaid_fees(known).values_list("former_invoices", flat=True)
    )


def _prepaid_fees(known: MovedIn) -> QuerySet[Fee]:
    services = Service.objects.filter(
        Q(pk=known.service_id) | Q(parent=known.service_id, moved_in=None)
    )
    return Fee.objects.filter(
        item_reference__in=services.values("reference"), billed_elsewhere_to__isnull=False
    )


def _sorted_out(
    upload: Upload, table: FileTable, report: ImportReport
) -> tuple[list[ImportedService], list[ImportedService], list[tuple[Record, MovedIn]]]:
    """The rows that are new, that correct a service, and that only name another last invoice."""
    agreements, price_lists = agreements_by_number(upload), PriceLists()
    earlier = MovedIn.objects.filter(agreement__provider=upload.provider).annotate(
        known_as=F("service__reference"), billed_up_to=F("service__billed_elsewhere_to")
    )
    here = {(each.agreement_id, each.reference.casefold()): each for each in earlier}
    new, corrected, cited_anew = [], [], list[tuple[Record, MovedIn]]()
    for row in table.records:
        agreement = agreements.get((row["contract"] or "").casefold())
        if row["contract"] and agreement is None:
            table.fault(row, "contract", _("The provider has no such agreement."))
        if row.is_faulty or agreement is None:
            continue
        known = here.get((agreement.pk, row["reference"].casefold()))
        with table.checking(row):
            if known is None:
                new.append(arrival_of(row, agreement, price_lists))
            elif known.digest != digest_of(row):
                message = _(
                    "This was moved in as %(service)s, with other details. A file can correct only"
                    " its price and the last day billed."
                )
                raise InvalidInput(message % {"service": known.known_as}, field="reference")
            elif (known.monthly_fee, known.billed_up_to) != (
                row["monthly_fee"],
                last_day_billed(row),
            ):
                arrival = arrival_of(row, agreement, price_lists)
                corrected.append(as_corrected(upload, arrival, known.service_id))
            elif faults := faults_of_last_invoice(row, agreement):
                raise InvalidFields(faults)
            elif _names_another_invoice(row, known):
                cited_anew.append((row, known))
                report.change(
                    row, Phrase("{part}: {label}", part=row["reference"], label=row["last_invoice"])
                )
            else:
                report.unchanged += 1
    return new, corrected, cited_anew


IMPORTS.register(LiveServices.key, LiveServices())
