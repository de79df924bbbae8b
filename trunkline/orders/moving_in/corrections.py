"""Mending the price or the last day billed of a service that has not changed since it came."""

from django.utils.translation import gettext as _

from trunkline.activity import timeline
from trunkline.billing.charges.operations import correct_moved_in_fees
from trunkline.billing.models import Fee
from trunkline.catalog.queries import tariff_of
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import total_of
from trunkline.core.money import minor_digits
from trunkline.core.phrases import Money, Phrase
from trunkline.imports.importers import Upload
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import MovedIn, Service
from trunkline.orders.moving_in.checks import former_invoices, priced
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS, ImportedService
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import PlannedItem
from trunkline.orders.products.registry import has_own_billing
from trunkline.orders.services.agreed_prices import at_list_price
from trunkline.orders.services.operations import billed_item


def as_corrected(upload: Upload, arrival: ImportedService, service_id: int) -> ImportedService:
    """With the services that its row made, and their items as they are to be."""
    service = Service.objects.get(pk=service_id)
    arrival.services = [service, *service.children.filter(moved_in=None, moved_in_on__isnull=False)]
    items = []
    for each in arrival.services:
        if not upload.is_preview:
            lock(each)
        version, *later = each.versions.select_related("price_list")
        orders = each.order_items.filter(order__status__in=OPEN)
        if later or each.ended_on or each.agreement_id != arrival.agreement.pk or orders.exists():
            message = _("%(service)s has changed or is on order, so a file cannot correct it.")
            raise InvalidInput(message % {"service": each}, field="reference")
        lines = at_list_price(version.lines)
        items.append(
            PlannedItem(each.label, version.specification, lines, product_key=each.product_key)
        )
        arrival.price_list, arrival.tariff = version.price_list, tariff_of(version.price_list)
    arrival.items = priced(
        items, arrival.row["monthly_fee"], minor_digits(arrival.agreement.offer.currency)
    )
    SERVICE_IMPORTERS[arrival.agreement.offer_key].check_terms(arrival)
    return arrival


def save_corrections(upload: Upload, arrivals: list[ImportedService]) -> None:
    """The next run bills or credits the difference, also for months that it has billed."""
    for key in SERVICE_IMPORTERS.keys():  # noqa: SIM118
        SERVICE_IMPORTERS[key].settle_terms(
            [each for each in arrivals if each.agreement.offer_key == key]
        )
    for arrival in arrivals:
        MovedIn.objects.filter(service=arrival.services[0]).update(
            monthly_fee=arrival.row["monthly_fee"]
        )
        for service, item in zip(arrival.services, arrival.items, strict=True):
            _save(upload, arrival, service, item)


def _save(upload: Upload, arrival: ImportedService, service: Service, item: PlannedItem) -> None:
    service.versions.update(
        valid_from=arrival.valid_from, specification=item.specification, lines=item.lines
    )
    service.monthly = total_of(item.lines, "monthly")
    service.billed_elsewhere_to = arrival.billed_up_to
    service.save()
    if not has_own_billing(service.product_key):
        correct_moved_in_fees(
            item=billed_item(service, arrival.price_list),
            lines=item.lines,
            first_day=arrival.started_on,
            billed_up_to=arrival.billed_up_to,
        )
        if cited := former_invoices(arrival.row):
            Fee.objects.filter(item_reference=service.reference).update(former_invoices=cited)
    sentence = Phrase(
        "Corrected from a file: {monthly} a month, billed here from {day}.",
        monthly=Money(service.monthly, service.currency),
        day=arrival.first_unbilled,
    )
    timeline.record(service, upload.actor, sentence)
