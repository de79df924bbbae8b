"""Writing thousands of services at once, as delivery would write one."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import islice

from trunkline.accounts.access import author
from trunkline.accounts.audit.recording import Kind, audit_all
from trunkline.activity.events import publish
from trunkline.activity.models import Entry
from trunkline.billing.charges.operations import moved_in_fees
from trunkline.billing.models import Fee
from trunkline.core.figures import total_of
from trunkline.core.periods import term_end
from trunkline.core.phrases import Phrase
from trunkline.imports.custom_columns import custom_values
from trunkline.imports.importers import Upload
from trunkline.infrastructure.numbering import next_references
from trunkline.orders.models import MovedIn, Service, ServiceVersion
from trunkline.orders.moving_in.checks import digest_of, former_invoices
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.plans import PlannedItem
from trunkline.orders.products.registry import has_own_billing
from trunkline.orders.services.events import ServicesMovedIn
from trunkline.orders.services.operations import billed_item, keywords_of

BATCH = 500


def save_arrivals(upload: Upload, movers: Sequence[ServiceImporter]) -> None:
    arrivals = [arrival for mover in movers for arrival in mover.arrivals]
    _save_services(arrivals)
    for mover in movers:
        mover.settle()
        mover.settle_terms(mover.arrivals)
    batches = [arrivals[start : start + BATCH] for start in range(0, len(arrivals), BATCH)]
    for batch in upload.stepping(batches, 60, 100):
        _save_terms(upload, batch)
        _save_fees(batch)
        publish(ServicesMovedIn(service_ids=[s.pk for each in batch for s in each.services]))


def _save_services(arrivals: Sequence[ImportedService]) -> None:
    count, year = sum(len(each.items) for each in arrivals), arrivals[0].agreement.today.year
    references = iter(next_references("SRV", year, count))
    for arrival in arrivals:
        own = zip(arrival.items, islice(references, len(arrival.items)), strict=True)
        arrival.services = [_service(arrival, item, reference) for item, reference in own]
    wholes, parts = list[Service](), list[Service]()
    for arrival in arrivals:
        whole = (arrival.part_of or arrival).services[0]
        for service in arrival.services:
            if service is not whole:
                service.parent = whole
            (wholes if service is whole else parts).append(service)
    for services in (wholes, parts):
        Service.objects.bulk_create(services, BATCH)


def _service(arrival: ImportedService, item: PlannedItem, reference: str) -> Service:
    row = arrival.row
    return Service(
        agreement=arrival.agreement,
        reference=reference,
        product_key=item.product_key,
        label=item.label,
        keywords=f"{keywords_of(item)} {row['reference']}",
        customer_reference=row["customer_reference"] or "",
        custom_fields=custom_values(row),
        monthly=total_of(item.lines, "monthly"),
        started_on=arrival.started_on,
        committed_until=_committed_until(arrival, item),
        moved_in_on=arrival.agreement.today,
        billed_elsewhere_to=arrival.billed_up_to,
    )


def _committed_until(arrival: ImportedService, item: PlannedItem) -> date | None:
    months = item.commitment_months
    stated = item.committed_until or arrival.row["committed_until"]
    return stated or (term_end(arrival.started_on, months) if months else None)


def _save_terms(upload: Upload, arrivals: Sequence[ImportedService]) -> None:
    ServiceVersion.objects.bulk_create(
        ServiceVersion(
            service=service,
            valid_from=arrival.valid_from,
            agreement=arrival.agreement,
            specification=item.specification,
            price_list=arrival.price_list,
            lines=item.lines,
        )
        for arrival in arrivals
        for item, service in zip(arrival.items, arrival.services, strict=True)
    )
    MovedIn.objects.bulk_create(
        MovedIn(
            service=arrival.services[0],
            agreement=arrival.agreement,
            reference=arrival.row["reference"],
            monthly_fee=arrival.row["monthly_fee"],
            digest=digest_of(arrival.row),
        )
        for arrival in arrivals
    )
    Entry.objects.bulk_create(
        Entry(
            **service.filing,
            author=author(upload.actor),
            sentence=_sentence(arrival),
            subject_status=service.status,
        )
        for arrival in arrivals
        for service in arrival.services
    )
    audit_all(upload.actor, Kind.WORK, ((_sentence(each), each.services[0]) for each in arrivals))


def _sentence(arrival: ImportedService) -> Phrase:
    facts = {"reference": arrival.row["reference"], "first": arrival.started_on}
    if arrival.billed_up_to is None:
        return Phrase(
            "Moved in as {reference}: in service from {first}, and not billed yet.", **facts
        )
    return Phrase(
        "Moved in as {reference}: in service from {first}, and billed up to {last}.",
        last=arrival.billed_up_to,
        **facts,
    )


def _save_fees(arrivals: Sequence[ImportedService]) -> None:
    by_agreement = defaultdict(list)
    for arrival in arrivals:
        for item, service in zip(arrival.items, arrival.services, strict=True):
            if item.lines and not has_own_billing(item.product_key):
                billed = billed_item(service, arrival.price_list)
                by_agreement[arrival.agreement.pk].append((arrival, billed, item.lines))
    fees = []
    for _pk, own in sorted(by_agreement.items()):
        account = own[0][1].locked_account()
        for arrival, billed, lines in own:
            own_fees = moved_in_fees(
                account=account,
                item=billed,
                lines=lines,
                first_day=arrival.started_on,
                billed_up_to=arrival.billed_up_to,
            )
            for fee in own_fees:
                fee.former_invoices = former_invoices(arrival.row)
            fees += own_fees
    Fee.objects.bulk_create(fees, BATCH)
