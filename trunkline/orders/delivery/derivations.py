"""What `verify` checks of delivered orders: each holds from its own day, at its accepted price."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, Max, OuterRef

from trunkline.activity.models import Printout
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.billing.differences.gate import Posting, may_post
from trunkline.billing.models import Fee
from trunkline.core.figures import total_of
from trunkline.core.money import smallest_unit, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.delivery.fulfilment import carry_out_again, charge_one_offs
from trunkline.orders.models import Order, OrderItem, ServiceVersion, Status
from trunkline.orders.ordering.accepted_prices import held_at
from trunkline.orders.plans import Effect
from trunkline.orders.products.registry import PRODUCTS

_TOTALS_ROW = re.compile(r'<tr class="grand"><td>[^<]*</td><td class="amount">([^<]*)</td>')


def _priced_on_delivery() -> list[str]:
    return [product.key for product in PRODUCTS if product.is_priced_on_delivery]


def _changes_without_a_version() -> Iterable[int]:
    versions = ServiceVersion.objects.filter(service=OuterRef("service"))
    day = OuterRef("order__delivered_on")
    items = OrderItem.objects.filter(
        ~Exists(versions.filter(valid_from=day)),
        Exists(versions.filter(valid_from__lt=day)),
        Exists(versions.filter(valid_from__gt=day)),
        effect=Effect.CHANGE,
        order__status=Status.DELIVERED,
        order__product_key__in=_priced_on_delivery(),
    )
    return items.order_by().values_list("order", flat=True).distinct()


def _put_on_its_day(order_id: int) -> None:
    order = Order.objects.select_for_update(no_key=True).get(pk=order_id)
    assert order.delivered_on is not None
    versions = ServiceVersion.objects.filter(service__in=order.items.values("service"))
    days = Span(order.delivered_on, versions.aggregate(last=Max("valid_from"))["last"])
    recorded = _fees_of(order, days)
    with transaction.atomic():
        carry_out_again(order)
        recomputed = _fees_of(order, days)
        transaction.set_rollback(True)
    label = Phrase("{part}: {label}", part=order.reference, label=Phrase("Monthly fees"))
    step = Phrase("The change holds from {day}, the day of its delivery.", day=order.delivered_on)
    if may_post(Posting(order.agreement, f"{order}:fees", label, recorded, recomputed, [step])):
        carry_out_again(order)


def _fees_of(order: Order, days: Span) -> Decimal:
    fees = Fee.objects.filter(item_reference__in=order.items.values("service__reference"))
    fees = fees.select_related("account__agreement")
    return total(fee.owed_for(month) for fee in fees for month in days.months())


def _orders_with_one_offs() -> Iterable[int]:
    delivered = Order.objects.filter(status=Status.DELIVERED, one_off__gt=0)
    return delivered.filter(product_key__in=_priced_on_delivery()).values_list("pk", flat=True)


def _hold_to_order_form(order_id: int) -> None:
    order = Order.objects.select_for_update(no_key=True).get(pk=order_id)
    accepted, charged = _one_off_on_order_form(order), order.one_off
    if accepted is None or charged is None or charged <= accepted:
        return
    step = Phrase("The order form states {amount} once.", amount=accepted)
    label = Phrase("{part}: {label}", part=order.reference, label=order.label)
    if not may_post(Posting(order.agreement, f"{order}:price", label, charged, accepted, [step])):
        return
    excess, day = charged - accepted, order.delivered_on or date.min
    for item in order.items.reverse():
        before = total_of(item.lines, "one_off")
        for position, line in reversed(list(enumerate(item.lines))):
            if line.recurrence == "one_off" and (cut := min(excess, line.amount)) > 0:
                item.lines[position], excess = held_at(line, line.amount - cut), excess - cut
        if total_of(item.lines, "one_off") != before:
            item.save()
            charge_one_offs(item, day - DAY if item.effect == Effect.END else day)
    order.one_off = accepted
    order.save()


def _one_off_on_order_form(order: Order) -> Decimal | None:
    """The sealed form is the one record of the accepted price that no planning can rewrite."""
    forms = Printout.objects.filter(
        subject_reference=order.reference, filename__startswith=f"{order.reference}-order-form"
    )
    revisions = sorted(forms.values_list("filename", "html"), key=lambda row: (len(row[0]), row[0]))
    printed = _TOTALS_ROW.search(revisions[-1][1]) if revisions else None
    # In every language, an amount is its smallest units with marks between them.
    units = re.sub(r"&#?\w+;|\D", "", printed[1]) if printed else ""
    return Decimal(units) * smallest_unit(order.currency) if units else None


DERIVATIONS.register("orders.days", Derivation(_changes_without_a_version, _put_on_its_day))
DERIVATIONS.register("orders.prices", Derivation(_orders_with_one_offs, _hold_to_order_form))
