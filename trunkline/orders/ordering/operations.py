"""The customer's side, up to placing the order."""

from collections.abc import Sequence
from copy import copy
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from uuid import UUID, uuid4

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Min
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Agreement, Customer, User
from trunkline.accounts.receipts import (
    current_receipt,
    is_moving_in,
    time_of_receipt,
    way_of_receipt,
)
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.operations import attach
from trunkline.billing.queries import overdue_deposit
from trunkline.core import clock, formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import NotOffered, WrongState
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Order, ServiceVersion, Status
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.events import OrderPlaced
from trunkline.orders.ordering.handling import watch_time_to_query
from trunkline.orders.ordering.items import store_plan
from trunkline.orders.ordering.places import saved_contact
from trunkline.orders.ordering.printouts import issue_order_form
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS, Orderable
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.purchasing.models import Approval
from trunkline.orders.purchasing.rules import (
    approval_request,
    approvers_for,
    needs_colleague,
    require_order_number,
    rule_for,
)
from trunkline.orders.quotes.operations import hold_quote
from trunkline.orders.quotes.pricing import Pricing, price, quote_request, require_details
from trunkline.orders.services.changes import require_turn


class Intent(StrEnum):
    DRAFT = "draft"
    QUOTE = "quote"
    ORDER = "order"


@transaction.atomic
def submit(
    *,
    actor: User,
    agreement: Agreement,
    product: Orderable,
    answers: Json,
    intent: Intent,
    key: UUID | None = None,
    customer_reference: str = "",
    files: Sequence[UploadedFile] = (),
    shown_price_list: int | None = None,
    shown_one_off: Decimal | None = None,
    shown_monthly: Decimal | None = None,
    ordered_with: Decimal = ZERO,
) -> Order:
    """Save a draft, make a quote or place an order.

    Submissions with one `key` are about one order, so a double click cannot make two. No order is
    placed above the totals that were shown or, without those, above its quote.
    `ordered_with` is the value of other orders of the same purchase, for the limit of approval.
    """
    authorize(actor, Permission.ORDER, agreement)
    lock(agreement)
    is_its_own = product.key.partition(".")[0] == agreement.offer_key and not product.is_negotiated
    if not (is_its_own and agreement.is_in_force):
        raise NotOffered(_("No agreement for this product is in force today."))
    order = Order.objects.filter(agreement=agreement, submission_key=key).first() if key else None
    if order and order.placed_at and intent is Intent.ORDER:
        if order.product.schema.parse(answers) != quote_request(order):
            message = _("%(order)s was placed already, so these changes were not applied.")
            raise WrongState(message % {"order": order})
        return order
    if order and intent is Intent.ORDER and _was_asked(order, actor, answers, customer_reference):
        return order
    if order:
        transitions.EDIT.begin(actor, order)
        order.approval = Approval.WITHDRAWN if order.approval else ""
    else:
        order = Order(
            agreement=agreement,
            reference=next_reference("ORD", agreement.today.year),
            submission_key=key or uuid4(),
            product_key=product.key,
        )
    order.ordered_by, order.customer_reference = actor, customer_reference
    order.received_by = way_of_receipt(actor)
    if intent is Intent.DRAFT:
        _save_draft(actor, order, answers)
    else:
        pricing = price(agreement, order.product, answers, quote=order)
        if shown_price_list not in (None, pricing.price_list.pk):
            raise WrongState(_("Prices have changed since you last saw them. Check the new total."))
        if intent is Intent.ORDER:
            require_no_rise(order, pricing, shown_one_off, shown_monthly)
        order.answers = pricing.request.model_dump(mode="json", exclude_defaults=True)
        order.price_list, order.negotiated = pricing.price_list, pricing.negotiated
        if intent is Intent.ORDER:
            place_priced(actor, order, pricing, ordered_with=ordered_with)
        else:
            _quote(actor, order, pricing)
    attach(order, actor, files)
    return order


def _was_asked(order: Order, actor: User, answers: Json, customer_reference: str) -> bool:
    """Whether this very request waits for approval already, and still needs it."""
    return (
        order.awaits_approval
        and order.is_valid_quote
        and (order.ordered_by, order.customer_reference) == (actor, customer_reference)
        and order.product.schema.parse(answers) == quote_request(order)
        and needs_colleague(
            rule_for(order.agreement, order.product),
            actor,
            price(order.agreement, order.product, answers, order).value,
        )
    )


def lock_for_editing(order: Order) -> None:
    """In the order in which `submit` takes its locks."""
    lock(order.agreement)
    lock(order)


@transaction.atomic
def place(
    *,
    actor: User,
    order: Order,
    customer_reference: str = "",
    files: Sequence[UploadedFile] = (),
    shown_one_off: Decimal | None = None,
    shown_monthly: Decimal | None = None,
) -> Order:
    """Order a draft or a valid quote as it stands."""
    lock(order.agreement)
    transitions.PLACE.begin(actor, order)
    if order.status == Status.QUOTED and not order.is_valid_quote:
        raise WrongState(_("This quote has expired. Ask for it again to see today's prices."))
    return submit(
        actor=actor,
        agreement=order.agreement,
        product=order.product,
        answers=order.answers,
        intent=Intent.ORDER,
        key=order.submission_key,
        customer_reference=customer_reference or order.customer_reference,
        files=files,
        shown_one_off=shown_one_off,
        shown_monthly=shown_monthly,
    )


@transaction.atomic
def discard(*, actor: User, order: Order) -> None:
    transitions.DISCARD.begin(actor, order)
    if way := way_of_receipt(actor):
        order.ordered_by, order.received_by = actor, way
    order.save()
    timeline.record(order, actor, Phrase("Discarded."))


def require_no_rise(
    order: Order, pricing: Pricing, one_off: Decimal | None, monthly: Decimal | None
) -> None:
    if pricing.is_from_quote and one_off is None and monthly is None:
        one_off, monthly = order.one_off, order.monthly
    totals = (pricing.one_off, one_off), (pricing.monthly, monthly)
    if any(shown is not None and now > shown for now, shown in totals):
        message = _(
            "The price is now %(one_off)s once and %(monthly)s a month. No order was placed."
        )
        raise WrongState(
            message
            % {
                "one_off": formatting.money(pricing.one_off, order.currency),
                "monthly": formatting.money(pricing.monthly, order.currency),
            }
        )


def _save_draft(actor: User, order: Order, answers: Json) -> None:
    is_new_draft = order.pk is None or order.status != Status.DRAFT
    order.answers = PRODUCTS[order.product_key].schema.parse_draft(answers)
    order.status, order.label = Status.DRAFT, Phrase.of(order.product.name)
    order.price_list = order.one_off = order.monthly = order.valid_until = order.negotiated = None
    order.facts, order.checks, order.awaits_price = {}, [], False
    order.save()
    order.items.all().delete()
    if is_new_draft:
        timeline.record(order, actor, Phrase("Saved as a draft."))


def _quote(actor: User, order: Order, pricing: Pricing) -> None:
    order.status = Status.QUOTED
    if pricing.is_from_quote:
        store_plan(order, pricing.plan)
        return
    agreement = order.agreement
    hold_quote(actor, order, pricing.plan, agreement.today + timedelta(days=agreement.quote_days))


def place_priced(
    actor: User,
    order: Order,
    pricing: Pricing,
    *,
    ordered_with: Decimal = ZERO,
    approver: User | None = None,
) -> None:
    """Part of an operation that has checked the actor, and holds the agreement's lock.

    Where the customer's rule calls for an `approver` and there is none yet, it asks for one.
    """
    if order.customer.status == Customer.Status.APPLICANT:
        raise NotOffered(_("An applicant can ask for quotes, but cannot order yet."))
    if pricing.plan.awaits_price:
        raise NotOffered(_("The provider must price this first. Save it as a quote to ask them."))
    if order.product.kind is not OrderKind.TERMINATION and (
        deposit := overdue_deposit(order.agreement)
    ):
        message = _("No order can be placed until deposit %(deposit)s is paid.")
        raise NotOffered(message % {"deposit": deposit})
    require_details(pricing.request)
    rule, value = rule_for(order.agreement, order.product), pricing.value + ordered_with
    require_order_number(rule, order.customer_reference)
    order.site_contact = order.site_contact or saved_contact(order)
    if approver is None and needs_colleague(rule, actor, value):
        _ask_for_approval(actor, order, pricing, approval_request(rule, actor, value))
        return
    if approver:
        order.approval, order.approved_by = Approval.GIVEN, approver
    _take(order, pricing)
    timeline.record(
        order,
        actor,
        Phrase("Order received: {label}.", label=order.label),
        tell=order.both_sides(),
        enclose=[] if is_moving_in() else [issue_order_form(order)],
    )
    publish(OrderPlaced(order_id=order.pk))
    watch_time_to_query(order)


def _take(order: Order, pricing: Pricing) -> None:
    order.status, order.placed_at = Status.RECEIVED, time_of_receipt(order.agreement.zone)
    store_plan(order, pricing.plan)
    _require_possible_then(order)
    require_turn(order)
    order.product.reserve(order)


def _ask_for_approval(actor: User, order: Order, pricing: Pricing, request: Phrase) -> None:
    approvers = approvers_for(order.agreement, actor)
    # Nobody is asked to approve what could not be placed.
    with transaction.atomic():
        _take(copy(order), pricing)
        transaction.set_rollback(True)
    order.approval = Approval.ASKED
    _quote(actor, order, pricing)
    timeline.record(order, actor, request, tell=approvers)


def _require_possible_then(order: Order) -> None:
    """An order that is keyed in late is for a contract that still runs, and for what was there."""
    if (receipt := current_receipt()) is None:
        return
    agreement = order.agreement
    if agreement.ends_on and agreement.ends_on < clock.today(agreement.zone):
        raise NotOffered(_("No agreement for this product is in force today."))
    held = ServiceVersion.objects.filter(
        service__in=order.items.values("service"), agreement=agreement
    )
    firsts = held.order_by().values("service").annotate(first=Min("valid_from"))
    if since := max((each["first"] for each in firsts), default=None):
        receipt.require_since(start_of(since, agreement.zone), agreement.zone)
