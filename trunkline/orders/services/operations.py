"""Starting, changing and ending a service, with its fees. Callers have checked their actor."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date, datetime

from trunkline.accounts.access import Actor
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.notifications.operations import unlink_news
from trunkline.billing.adjustments.recurring import follow_holder
from trunkline.billing.charges.fees import FeeTerms, follow_terms
from trunkline.billing.charges.operations import BilledItem, set_fees
from trunkline.billing.models import Fee
from trunkline.catalog.models import PriceList
from trunkline.core.figures import PriceLine, monthly_lines, total_of
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, OrderItem, Service, ServiceVersion, Status
from trunkline.orders.plans import Effect, Json, PlannedItem
from trunkline.orders.products.registry import has_own_billing
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.models import ReplacedVersion, heading
from trunkline.orders.services.suspensions import ended_before, paid_spans
from trunkline.web.schema_forms import flatten


@dataclass(frozen=True)
class ServiceTerms:
    """What a service is and costs from some day on."""

    specification: Json
    price_list: PriceList
    lines: list[PriceLine]
    starts_at: datetime | None = None
    is_renewal: bool = False


_NEVER = date.max - DAY
_is_reworking = ContextVar("is_reworking", default=False)


@contextmanager
def fees_postponed() -> Iterator[None]:
    """While a past is made anew. The caller then calls `follow_versions` for each service."""
    token = _is_reworking.set(True)
    try:
        yield
    finally:
        _is_reworking.reset(token)


def follow_versions(service: Service) -> None:
    """Make all of a locked service's fees follow its versions, whoever has paid them so far."""
    if not has_own_billing(service.product_key):
        versions = list(service.versions.select_related("agreement", "price_list"))
        fees = Fee.objects.filter(item_reference=service.reference)
        first = min([service.started_on, *fees.values_list("starts_on", flat=True)])
        item, payers = billed_item(service), fees.values("account__agreement")
        before = [
            FeeTerms(replace(item, agreement=agreement), [], first)
            for agreement in Agreement.objects.filter(pk__in=payers).order_by("pk")
        ]
        follow_terms([*before, *_fee_terms(service, versions)], item_since=service.started_on)
    follow_holder(item_reference=service.reference)


def billed_item(service: Service, price_list: PriceList | None = None) -> BilledItem:
    price_list = price_list or service.latest_version.price_list
    return BilledItem(service.agreement, service.reference, _invoiced_as(service), price_list)


def _invoiced_as(service: Service) -> Phrase:
    """With the customer's reference, and that of the last change which had one."""
    changes = Order.objects.filter(
        agreement=service.agreement_id,
        status=Status.DELIVERED,
        items__service=service,
        items__effect__in=(Effect.CHANGE, Effect.END),
    ).exclude(customer_reference="")
    last = changes.order_by("-delivered_on", "-pk").values_list("customer_reference", flat=True)
    references = dict.fromkeys(filter(None, [service.customer_reference, last.first()]))
    return heading(service.label, "; ".join(references))


def keywords_of(item: OrderItem | PlannedItem) -> str:
    texts = (text for text in flatten(item.specification).values() if isinstance(text, str))
    return " ".join(dict.fromkeys([str(item.label), *texts]))


def billed_order(order: Order) -> BilledItem:
    """For charges that belong to no service."""
    title = heading(order.label, order.customer_reference)
    return BilledItem(order.agreement, order.reference, title, order.price_list)


def set_terms(
    *,
    actor: Actor,
    service: Service,
    terms: ServiceTerms,
    day: date,
    sentence: Phrase,
    tell: Iterable[str] = (),
) -> ServiceVersion:
    """Give a locked service a version from that day up to its next one, and its fees with it."""
    earlier = list(service.versions.select_related("agreement"))
    day = max(day, earlier[0].valid_from) if earlier else day
    later = [version for version in earlier if version.valid_from > day]
    before = earlier[-len(later) - 1] if earlier else None
    version = ServiceVersion(
        service=service,
        valid_from=day,
        starts_at=terms.starts_at,
        valid_to=before.valid_to if before else None,
        agreement=before.agreement if before and later else service.agreement,
        specification=terms.specification,
        price_list=terms.price_list,
        lines=[line for line in terms.lines if line.recurrence != "one_off"],
        renewed_on=day if terms.is_renewal else before.renewed_on if before else None,
    )
    if before and before.valid_from == day:
        if terms.starts_at not in (None, before.starts_at):
            ReplacedVersion.keep(before)
        version.pk, version.starts_at = before.pk, terms.starts_at or before.starts_at
    elif before:
        service.versions.filter(pk=before.pk).update(valid_to=day - DAY)
    version.save()
    service.forget_versions()
    service.monthly = total_of([version, *later][-1].lines, "monthly")
    service.save()
    is_reworking = _is_reworking.get()
    if not (is_reworking or has_own_billing(service.product_key)):
        follow_terms(_fee_terms(service, [version, *later]), item_since=service.started_on)
    if before and before.agreement_id != version.agreement_id and not is_reworking:
        follow_holder(item_reference=service.reference)
    # A version that is made again on top of a back-dated one is no news.
    if not ((earlier or is_reworking) and timeline.has_recorded(service, sentence)):
        timeline.record(service.as_held_under(version.agreement), actor, sentence, tell=tell)
    publish(ServiceChanged(service_id=service.pk, since=day))
    return version


def _fee_terms(service: Service, versions: list[ServiceVersion]) -> list[FeeTerms]:
    own = billed_item(service, versions[-1].price_list)
    terms = []
    for version in versions:
        item = replace(own, price_list=version.price_list)
        if version.agreement_id != service.agreement_id:
            item = replace(item, agreement=version.agreement, heading=service.label)
        ramp, last = service.ramp_under(version.agreement_id), version.valid_to or date.max
        paid = list(paid_spans(Span(version.valid_from, last), service.suspensions))
        spans = [*(Span(each.first, each.last) for each in ramp), *paid]
        steps = {day for each in spans for day in (each.first, min(each.last, _NEVER) + DAY)}
        for day in sorted(
            {version.valid_from, *(d for d in steps if version.valid_from < d <= min(last, _NEVER))}
        ):
            lines = version.as_paid_on(day).lines if ramp else version.lines
            is_paid = any(each.first <= day <= each.last for each in paid)
            terms.append(FeeTerms(item, monthly_lines(lines) if is_paid else [], day))
    return [*terms, FeeTerms(own, [], service.ended_on + DAY)] if service.ended_on else terms


def hand_over(*, actor: Actor, service: Service, order: Order, day: date) -> None:
    """Close the books of a locked service's owner. The caller then sets the new one's terms."""
    if not _is_reworking.get():
        set_fees(item=billed_item(service), lines=[], first_day=day, item_since=service.started_on)
    is_takeover, name = order.customer != service.customer, order.customer.name
    if is_takeover:
        _record_once(
            service, actor, Phrase("Taken over by {customer} from {day}.", customer=name, day=day)
        )
    if is_takeover and not _is_reworking.get():
        unlink_news(service.reference, service.customer)
        service.customer_reference = order.customer_reference
        service.cost_centre = service.site_contact = ""
        service.suspensions = ended_before(day, service.suspensions)
    service.agreement = order.agreement


def _record_once(service: Service, actor: Actor, sentence: Phrase) -> None:
    if not (_is_reworking.get() and timeline.has_recorded(service, sentence)):
        timeline.record(service, actor, sentence)


def end_service(*, actor: Actor, service: Service, last_day: date, order_reference: str) -> None:
    """The caller holds the service's lock. Without an order, it ends with its contract."""
    service.status, service.ended_on = Service.Status.ENDED, last_day
    service.save()
    service.versions.filter(valid_from__gt=max(last_day, service.started_on)).delete()
    service.versions.filter(pk=service.latest_version.pk).update(valid_to=last_day)
    service.forget_versions()
    if not _is_reworking.get():
        item, since = billed_item(service), service.started_on
        set_fees(item=item, lines=[], first_day=last_day + DAY, item_since=since)
        follow_holder(item_reference=service.reference)
    sentence = Phrase("Ended after {day}, on order {order}.", day=last_day, order=order_reference)
    if not order_reference:
        sentence = Phrase("Ended with the contract, after {day}.", day=last_day)
    _record_once(service, actor, sentence)
    publish(ServiceChanged(service_id=service.pk, since=last_day + DAY))
