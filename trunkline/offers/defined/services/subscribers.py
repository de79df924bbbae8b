"""Bringing a service up to today, whenever it changes and on each day that matters to it."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, schedule, subscribe, unschedule
from trunkline.activity.jobs import due_jobs
from trunkline.billing.differences.derivations import Derivation
from trunkline.catalog.events import PriceListPublished
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.rules.clocks import contract_year
from trunkline.offers.defined.services.indexation import next_indexation, repricing_days
from trunkline.offers.defined.services.yearly_fees import charge_years
from trunkline.offers.defined.versions.catalogue import catalogue, last_read, version_of
from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect
from trunkline.orders.renewals.product import renewal_key
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import set_terms
from trunkline.orders.services.variations import vary

_LABEL = _("Index, renew and charge a service of an own offer")
_FOLLOWING = ("defined.follow_service", "defined.follow_change")


class OwnServiceDue(Event, frozen=True):
    service_id: int


@subscribe(OwnServiceDue, _LABEL, name=_FOLLOWING[0])
def follow_service(event: OwnServiceDue) -> None:
    _follow(event.service_id)


@subscribe(
    ServiceChanged,
    _LABEL,
    name=_FOLLOWING[1],
    only_if=lambda event: _is_own(Service, event.service_id),
)
def follow_change(event: ServiceChanged) -> None:
    _follow(event.service_id)


@subscribe(
    OrderClosed,
    _LABEL,
    name="defined.follow_notice",
    only_if=lambda event: _is_own(Order, event.order_id),
)
def follow_withdrawn_notice(event: OrderClosed) -> None:
    ending = OrderItem.objects.filter(
        Q(effect=Effect.END) | Q(order__product_key__endswith=renewal_key("")),
        order=event.order_id,
        service__ended_on=None,
    )
    for service_id in ending.values_list("service", flat=True):
        _follow(service_id)


@subscribe(
    PriceListPublished,
    _LABEL,
    name="defined.follow_version",
    slow=True,
    only_if=lambda event: event.price_list_id in last_read().by_price_list,
)
def follow_version(event: PriceListPublished) -> None:
    """A new version may bring an index for the services of earlier ones."""
    version = version_of(event.price_list_id)
    if any(t.reaches_running_services for t in version.definition.document.tables.values()):
        running = Service.objects.filter(agreement__offer_key=version.offer_key, ended_on=None)
        for service_id in running.values_list("pk", flat=True):
            publish(OwnServiceDue(service_id=service_id))


def _is_own(model: type[Service | Order], pk: int) -> bool:
    """Whoever acts on a record of an own offer has read the catalogue."""
    keys = list(last_read().by_offer)
    return bool(keys) and model.objects.filter(pk=pk, agreement__offer_key__in=keys).exists()


def _follow(service_id: int) -> None:
    service = _locked(service_id)
    _index_days_before_moving_in(service)
    vary(service)
    _renew(service)
    charge_years(service)
    key = f"{service.reference}:own-offer"
    if not service.ended_on and (day := min(_days_ahead(service), default=None)):
        schedule(
            OwnServiceDue(service_id=service.pk), at=start_of(day, service.agreement.zone), key=key
        )
    else:
        unschedule(key)


def _locked(service_id: int) -> Service:
    return Service.objects.select_for_update(no_key=True).get(pk=service_id)


def _index_days_before_moving_in(service: Service) -> None:
    """Those that the former system left unbilled. `vary` begins only with the move."""
    day = max(service.started_on, (service.billed_elsewhere_to or date.min) + DAY)
    while day < service.watched_from:
        found = next_indexation(service.version_on(day), Span(day, service.watched_from - DAY))
        if found is None or service.version_on(found.day) != service.version_on(day):
            return
        set_terms(
            actor=SYSTEM, service=service, terms=found.terms, day=found.day, sentence=found.sentence
        )
        day = found.day + DAY


def _renew(service: Service) -> None:
    """A term does not renew itself past a notice or an agreed renewal that is about to hold."""
    is_renewal = Q(order__product_key=renewal_key(service.agreement.offer_key))
    notices = service.order_items.filter(Q(effect=Effect.END) | is_renewal, order__status__in=OPEN)
    last_days = [day - DAY for day in notices.values_list("order__effective_on", flat=True) if day]
    day = min([service.ended_on or date.max, service.agreement.today, *last_days])
    commitment = specification_of(service.latest_version.specification).commitment(
        service.started_on
    )
    end = commitment.end_at(day)
    before, service.committed_until = (
        service.committed_until,
        end if end >= service.started_on else None,
    )
    if before != service.committed_until:
        service.save(update_fields=["committed_until"])
        if before and end > max(before, commitment.first_end) and before >= service.watched_from:
            sentence = Phrase("The term has renewed itself, until {day}.", day=end)
            timeline.record(service, SYSTEM, sentence, tell=service.customer_addresses())


def _days_ahead(service: Service) -> Iterator[date]:
    version, today = service.latest_version, service.agreement.today
    yield from repricing_days(version, Span(today + DAY, today + 366 * DAY))
    commitment = specification_of(version.specification).commitment(service.started_on)
    if commitment.renews_for:
        yield commitment.end_at(today) + DAY
    if any(line.recurrence == "yearly" for line in version.lines):
        yield contract_year(service.started_on, today)[1].last + DAY


def _with_yearly_fees() -> list[int]:
    versions = catalogue().versions
    keys = {
        f"{version.offer_key}.{key}"
        for version in versions
        for key, product in version.definition.document.products.items()
        if any(line.billed == "yearly" for line in product.lines.values())
    }
    waiting = due_jobs().filter(subscriber__in=_FOLLOWING).values_list("event", flat=True)
    services = Service.objects.filter(product_key__in=keys)
    return list(
        services.exclude(pk__in=[each["service_id"] for each in waiting]).values_list(
            "pk", flat=True
        )
    )


YEARLY_FEES = Derivation(_with_yearly_fees, lambda service_id: charge_years(_locked(service_id)))
