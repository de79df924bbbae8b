"""Making services' pasts anew, once the record of one of their orders has changed.

The order, and all that followed it on the same services, is taken back. Each is then carried out
again as it is now recorded. Fees and charges follow, so the next run bills the difference.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.billing.charges.operations import take_back_charges
from trunkline.billing.models import Charge
from trunkline.core import formatting
from trunkline.core.errors import NotOffered, Refusal
from trunkline.core.figures import total_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.corrections.checks import require_possible
from trunkline.orders.corrections.terms import correction_terms
from trunkline.orders.delivery.fulfilment import carry_out, take_terms_of
from trunkline.orders.details.specifications import with_details_of
from trunkline.orders.models import Order, OrderItem, Service, Status
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.items import plan_on, store_plan, stored_plan
from trunkline.orders.plans import Effect, Plan
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.events import ServiceChanged, ServicesCorrected
from trunkline.orders.services.operations import end_service, fees_postponed, follow_versions
from trunkline.orders.services.variations import vary


@contextmanager
def reworking(actor: Actor, order: Order, new_day: date | None) -> Iterator[None]:
    """Inside, the caller changes the locked order, so that it holds from `new_day` or not at all.

    The order's services are then as they were before it.
    """
    rework = _Rework(actor, order, new_day)
    with fees_postponed():
        rework.take_back()
        yield
        rework.carry_out_again()
    rework.settle()


def revive(service: Service) -> None:
    """Let a locked service that has ended run on. The caller makes its fees follow."""
    service.status, service.ended_on = Service.Status.ACTIVE, None
    service.save()
    service.versions.filter(pk=service.latest_version.pk).update(valid_to=None)
    service.forget_versions()


class _Rework:
    def __init__(self, actor: Actor, order: Order, new_day: date | None) -> None:
        self.actor, self.order, self.new_day = actor, order, new_day
        # When its billing began, for one that was cancelled after that.
        self.old_day = order.billed_from or order.delivered_on or date.max
        self.since = min(self.old_day, new_day or date.max)
        self.orders = self._chain()
        named = OrderItem.objects.filter(order__in=self.orders).values("service")
        rows = Service.objects.filter(pk__in=named).select_for_update(no_key=True).order_by("pk")
        # As they were, to compare with.
        self.before = {service.pk: service for service in rows}
        self.plans = {each: stored_plan(each) for each in self.orders}
        self.started = {
            each: [item.service_id for item in each.items.filter(effect=Effect.START)]
            for each in self.orders
        }
        self.moments = {each: self._moment_of(each) for each in self.orders}
        self._require_same_sequence()

    def _day_of(self, order: Order) -> date:
        return self.old_day if order == self.order else order.carried_out_on or date.max

    def _chain(self) -> list[Order]:
        """The order, and each that was carried out since on a service that one of these touches."""
        since = Q(billed_from=None, delivered_on__gte=self.since) | Q(billed_from__gte=self.since)
        delivered = Order.objects.filter(since, status=Status.DELIVERED)
        chain, fresh = [self.order], [self.order]
        while fresh:
            touched = OrderItem.objects.filter(order__in=fresh).values("service")
            theirs = OrderItem.objects.filter(service__in=touched).values("order")
            others = delivered.filter(pk__in=theirs).exclude(pk__in=[each.pk for each in chain])
            fresh = list(others.select_for_update(no_key=True).order_by("pk"))
            chain += fresh
        return sorted(chain, key=lambda each: (self._day_of(each), each.pk))

    def _moment_of(self, order: Order) -> datetime | None:
        """When on its day it began to count for faults."""
        for item in order.items.exclude(service=None).exclude(effect=Effect.END)[:1]:
            assert item.service is not None
            versions = item.service.versions.filter(valid_from=self._day_of(order))
            return versions.values_list("starts_at", flat=True).first()
        return None

    def _require_same_sequence(self) -> None:
        """Each order was priced on what those before it had left."""
        own, place = self._services_of(self.order), self.orders.index(self.order)
        is_notice = self.order.product.kind is OrderKind.TERMINATION
        for index, other in enumerate(self.orders):
            if other == self.order or not own & self._services_of(other):
                continue
            day = self._day_of(other)
            facts = {"order": other, "day": formatting.day(day)}
            if self.new_day is None and index > place and not is_notice:
                message = _("%(order)s has been carried out since. Undo or void that first.")
                raise NotOffered(message % facts)
            if self.new_day and (self.new_day < day if index < place else self.new_day > day):
                message = _("This would pass %(order)s, which took effect on %(day)s.")
                raise NotOffered(message % facts)

    def _services_of(self, order: Order) -> set[int | None]:
        changed = {item.service_id for item in self.plans[order].items}
        return {*changed, *self.started[order]} - {None}

    # Back

    def take_back(self) -> None:
        started = {pk for each in self.started.values() for pk in each}
        for service in Service.objects.filter(pk__in=self.before).order_by("pk"):
            if service.pk in started:
                _void(service)
            else:
                self._as_on_the_eve(service)
        # Until its turn, none must count as open or as delivered when another is planned.
        Order.objects.filter(pk__in=[each.pk for each in self.orders]).update(status=Status.DRAFT)
        for order in reversed(self.orders):
            correction_terms(order.agreement.offer_key).take_back(order)

    def _as_on_the_eve(self, service: Service) -> None:
        first = service.versions.earliest("valid_from")
        service.versions.filter(valid_from__gte=self.since).exclude(pk=first.pk).delete()
        if first.valid_from >= self.since and (came_with := first.replaced.first()):
            # It was moved in, and changed on its very first day.
            came_with.restore()
            first.replaced.all().delete()
        latest = service.latest_version
        service.monthly = total_of(latest.lines, "monthly")
        self._restore_terms(service)
        service.agreement = latest.agreement
        revive(service)

    def _restore_terms(self, service: Service) -> None:
        """Its label, term and ramp, from the orders that stay."""
        staying = service.order_items.filter(order__status=Status.DELIVERED).exclude(
            order__in=self.orders
        )
        items = list(staying.exclude(effect=Effect.END).select_related("order__agreement"))
        service.ramp, former = None, service.versions.earliest("valid_from").agreement
        if came_with := service.moved_in_with:
            service.label = Phrase.from_json(came_with["label"])
            last_day = came_with["committed_until"]
            service.committed_until = last_day and date.fromisoformat(last_day)
        elif not service.moved_in_on:
            service.committed_until = None
        for item in sorted(items, key=lambda each: (self._day_of(each.order), each.order_id)):
            take_terms_of(item, service, self._day_of(item.order), former)
            former = item.order.agreement

    # And forth

    def carry_out_again(self) -> None:
        for order in self.orders:
            if day := order.carried_out_on:
                self._carry_out(order, day)
            else:
                store_plan(order, order.as_accepted or self.plans[order])
                order.as_accepted = None
                order.save()
        for service in Service.objects.filter(pk__in=self.before, ended_on=None).order_by("pk"):
            vary(service, self.since - DAY)
            self._end_with_its_contract(service)

    def _carry_out(self, order: Order, day: date) -> None:
        is_moved = order == self.order and day != self.old_day
        changed = [item.service_id for item in self.plans[order].items]
        for service in Service.objects.filter(pk__in=changed).order_by("pk"):
            is_notice = order.product.kind is OrderKind.TERMINATION
            vary(service, self.since - DAY, until=day - DAY if is_notice else day)
        status, order.status = order.status, Status.ACCEPTED
        plan = self._plan(order, day)
        order.status = status
        store_plan(order, plan)
        new_status = Service.Status.ACTIVE if order.delivered_on else Service.Status.PENDING
        for item, pk in zip(
            order.items.filter(effect=Effect.START), self.started[order], strict=False
        ):
            if pk:
                _begin_anew(item, Service.objects.get(pk=pk), day, new_status)
        if is_moved:
            # So that an invoice names the right day, where none has named the wrong one yet.
            billed = self._charges(order).exclude(line=None).values("source")
            take_back_charges(self._charges(order).exclude(source__in=billed), _CORRECTED)
        carry_out(
            self.actor, order, day, new_status, None, None if is_moved else self.moments[order]
        )

    def _plan(self, order: Order, day: date) -> Plan:
        """Priced for that day. Another order keeps its plan, where it cannot have a like one."""
        if not order.product.is_priced_on_delivery:
            return (order.as_accepted if order == self.order else None) or self.plans[order]
        order.as_accepted = order.as_accepted or self.plans[order]
        store_plan(order, order.as_accepted)
        try:
            plan = AcceptedPrice(order).hold(plan_on(order, day))
        except Refusal:
            if order == self.order:
                raise
            return self.plans[order]
        is_alike = _shape(plan) == _shape(self.plans[order])
        return plan if is_alike or order == self.order else self.plans[order]

    def _end_with_its_contract(self, service: Service) -> None:
        """Again, for one that no order had ended."""
        last_day = self.before[service.pk].ended_on
        ended = (item for plan in self.plans.values() for item in plan.items)
        by_order = any(e.effect == Effect.END and e.service_id == service.pk for e in ended)
        ends_on = service.agreement.ends_on
        if last_day and ends_on and ends_on <= last_day and not by_order:
            day = max(ends_on, service.started_on)
            end_service(actor=self.actor, service=service, last_day=day, order_reference="")

    # The books

    def settle(self) -> None:
        for order in self.orders:
            owed = [
                f"{order}:{item.service}:{line.key}"
                for item in order.items.select_related("service")
                for line in item.lines
                if order.carried_out_on and line.recurrence == "one_off"
            ]
            take_back_charges(self._charges(order).exclude(source__in=owed), _CORRECTED)
            order.product.release(order)
            if not order.is_open:
                publish(OrderClosed(order_id=order.pk))
        services = list(Service.objects.filter(pk__in=self.before).order_by("pk"))
        for service in services:
            before = self.before[service.pk]
            require_possible(service, before, self.order)
            self._follow(service, before)
        for pk in sorted({each.agreement_id for each in (*services, *self.before.values())}):
            publish(ServicesCorrected(agreement_id=pk, since=self.since))

    def _follow(self, service: Service, before: Service) -> None:
        if service.is_void:
            service.circuit_id = ""
            sentence = Phrase(
                "Void: {order} did not bring it after all.", order=self.order.reference
            )
            timeline.record(service, self.actor, sentence)
        elif service.customer != before.customer:
            _give_back(service)
        service.save()
        follow_versions(service)
        publish(ServiceChanged(service_id=service.pk, since=self.since))

    def _charges(self, order: Order) -> QuerySet[Charge]:
        references = [each.reference for each in self.before.values()]
        return Charge.objects.filter(item_reference__in=references, source__startswith=f"{order}:")


_CORRECTED = Phrase("The order was corrected.")


def _shape(plan: Plan) -> list[tuple[str, int | None]]:
    return [(item.effect, item.service_id) for item in plan.items]


def _void(service: Service) -> None:
    """It ends before it begins, and keeps its first version to say what it was."""
    first = service.versions.earliest("valid_from")
    service.versions.exclude(pk=first.pk).delete()
    service.status, service.ended_on = Service.Status.ENDED, service.started_on - DAY
    service.agreement, service.committed_until, service.ramp = first.agreement, None, None
    service.save()
    service.versions.update(valid_to=service.ended_on)


def _begin_anew(item: OrderItem, service: Service, day: date, status: str) -> None:
    """It keeps its reference, and whatever was edited on it."""
    lock(service)
    if item.order.product.is_priced_on_delivery:
        item.specification = with_details_of(service, item.specification)
    item.service = service
    item.save()
    service.versions.all().delete()
    service.status, service.started_on, service.ended_on = status, day, None
    service.save()


def _give_back(service: Service) -> None:
    """After a takeover that is void: its former owner's reference, and nothing of the other's."""
    theirs = service.order_items.filter(order__agreement=service.agreement).exclude(
        effect=Effect.END
    )
    first = theirs.values_list("order__customer_reference", flat=True).first()
    came_with = (service.moved_in_with or {}).get("customer_reference")
    service.customer_reference = came_with or first or ""
    service.cost_centre = service.site_contact = ""
