"""Ordering a project's chosen sites. A job places one order for each, at no more than its price."""

import hashlib
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import reduce

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.models import User
from trunkline.accounts.receipts import Receipt, as_received, time_of_receipt, way_of_receipt
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, subscribe
from trunkline.core.errors import InvalidInput, NotOffered, Refusal, WrongState
from trunkline.core.money import total
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, MonthCount, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.ordering.importers import sum_of
from trunkline.orders.ordering.models import STANDING, Order, Status
from trunkline.orders.ordering.operations import place_priced, require_no_rise
from trunkline.orders.ordering.places import blank_form
from trunkline.orders.plans import Json
from trunkline.orders.projects import transitions
from trunkline.orders.projects.models import OWN_TERM, Project, ProjectRow, TermPrice
from trunkline.orders.projects.pricing import answers_for, as_quote, work_out
from trunkline.orders.purchasing.rules import (
    approval_request,
    approvers_for,
    needs_colleague,
    require_order_number,
    rule_for,
)
from trunkline.orders.quotes.operations import hold_quote
from trunkline.orders.quotes.pricing import price
from trunkline.web.schema_forms import flatten

_Status = Project.Status


@transaction.atomic
def order_rows(
    *,
    actor: User,
    project: Project,
    months: int | None = None,
    rows: Collection[int] = (),
    customer_reference: str = "",
) -> None:
    """Without `rows`, all that are ready for that term."""
    transitions.ORDER.begin(actor, project)
    if months is None and len(project.terms) == 1:
        months = project.terms[0]
    if months is None or months not in project.terms:
        raise InvalidInput(_("Choose one of the quote's terms."), field="months")
    chosen, rule = _chosen(project, months, rows), rule_for(project.agreement, project.product)
    for row in chosen:
        require_order_number(rule, row.customer_reference or customer_reference)
    project.rows.filter(pk__in=[row.pk for row in chosen]).update(wanted_term=months)
    project.ordered_by, project.customer_reference = actor, customer_reference
    project.received_by = way_of_receipt(actor)
    project.received_at = time_of_receipt(project.agreement.zone) if project.received_by else None
    value = total(each.value for each in wanted_prices(project)) + _value_so_far(project)
    if needs_colleague(rule, actor, value):
        project.status = _Status.UNAPPROVED
        project.save()
        approvers = approvers_for(project.agreement, actor)
        timeline.record(project, actor, approval_request(rule, actor, value), tell=approvers)
    else:
        _start(actor, project, None)


def _chosen(project: Project, term: int, numbers: Collection[int]) -> list[ProjectRow]:
    rows = project.rows.select_related("order")
    if not numbers:
        ready = rows.filter(ProjectRow.IS_FREE, status=ProjectRow.Status.READY)
        if chosen := [row for row in ready if term in row.prices]:
            return chosen
        raise InvalidInput(_("No site is ready to be ordered for this term."), field="rows")
    chosen = [
        row for row in rows if row.number in numbers and row.can_be_chosen and term in row.bases
    ]
    if unfit := sorted(set(numbers) - {row.number for row in chosen}):
        message = _("These rows cannot be ordered for this term: %(rows)s.")
        raise InvalidInput(message % {"rows": ", ".join(map(str, unfit[:20]))}, field="rows")
    return chosen


def _value_so_far(project: Project) -> Decimal:
    """So that ordering a project in parts does not get round the limit."""
    standing = project.rows.filter(order__status__in=STANDING).values_list("prices", flat=True)
    return total(each.value for prices in standing for each in prices.values())


def wanted_prices(project: Project) -> list[TermPrice]:
    wanted = project.rows.exclude(wanted_term=None).values_list("wanted_term", "prices")
    return [prices[term] for term, prices in wanted if term in prices]


def what_is_wanted(project: Project) -> list[Phrase]:
    prices, said = wanted_prices(project), []
    wanted = project.rows.exclude(wanted_term=None)
    term = wanted.values_list("wanted_term", flat=True).first()
    if prices:
        said.append(Phrase("Orders to place: {count}.", count=len(prices)))
        said += [Phrase("The term is {months}.", months=MonthCount(term))] if term else []
        said.append(
            Phrase(
                "In all {one_off} once, and {monthly} a month, before VAT.",
                one_off=Money(total(each.one_off for each in prices), project.currency),
                monthly=Money(total(each.monthly for each in prices), project.currency),
            )
        )
    if unpriced := wanted.count() - len(prices):
        said.append(
            Phrase("Sites for which the provider is asked for a price: {count}.", count=unpriced)
        )
    return said


def effects_of_ordering(project: Project, take_step: Callable[[], None]) -> list[Phrase]:
    with transaction.atomic():
        take_step()
        effects = what_is_wanted(project)
        if project.status == _Status.UNAPPROVED:
            effects.append(Phrase("A colleague must approve this first."))
        transaction.set_rollback(True)
    return effects


@transaction.atomic
def approve(*, actor: User, project: Project, shown: str = "") -> None:
    """`shown` is the `request_key` of what the colleague saw."""
    transitions.APPROVE.begin(actor, project)
    if shown not in ("", request_key(project)):
        raise WrongState(_("Someone changed this after you read it. Read it again."))
    _start(actor, project, actor)


def request_key(project: Project) -> str:
    wanted = project.rows.exclude(wanted_term=None).values_list("number", "wanted_term", "prices")
    return hashlib.sha256(repr(list(wanted)).encode()).hexdigest()[:16]


@transaction.atomic
def send_back(*, actor: User, project: Project, reason: str = "") -> None:
    """By a colleague who says no, or by whoever asked."""
    transitions.WITHDRAW.begin(actor, project)
    _come_to_rest(project)
    sentence = Phrase("Not approved. Nothing is ordered.")
    timeline.record(project, actor, sentence, remark=reason, tell=[project.ordered_by.email])


class ProjectOrdered(Event, frozen=True):
    project_id: int
    row_ids: list[int]


def _start(actor: User, project: Project, approver: User | None) -> None:
    project.status, project.approved_by, project.is_shared = _Status.ORDERING, approver, True
    project.ordered_on = project.agreement.today
    project.save()
    rows = list(project.rows.exclude(wanted_term=None).values_list("pk", flat=True))
    sentence = Phrase("Sites to order: {count}.", count=len(rows))
    timeline.record(
        project, actor, Phrase("Approved. {what}", what=sentence) if approver else sentence
    )
    publish(ProjectOrdered(project_id=project.pk, row_ids=rows))


def _come_to_rest(project: Project) -> None:
    project.rows.exclude(wanted_term=None).update(wanted_term=None)
    project.status = project.status_at_rest
    project.save()


@subscribe(
    ProjectOrdered,
    gettext_lazy("Order a list of sites"),
    name="orders.order_project",
    external=True,
    slow=True,
)
def place_orders(event: ProjectOrdered) -> None:
    """Each order has a transaction of its own, so that nobody else waits for them all."""
    project = Project.objects.get(pk=event.project_id)
    with translation.override(project.language):
        while _place_next(project, event.row_ids):
            pass


@transaction.atomic
def _place_next(project: Project, row_ids: list[int]) -> bool:
    agreement = project.agreement
    lock(agreement)
    lock(project)
    project.agreement = agreement
    if project.status != _Status.ORDERING:
        return False
    row = project.rows.exclude(wanted_term=None).first()
    if row is None:
        _finish(project, row_ids)
        return False
    term, row.wanted_term = row.wanted_term or OWN_TERM, None
    receipt = Receipt(project.received_by, project.received_at) if project.received_by else None
    try:
        with transaction.atomic(), as_received(receipt), timeline.summed_up():
            row.order = _place(row, term)
        row.prices, row.problems = {t: each for t, each in row.prices.items() if t == term}, {}
    except Refusal as refusal:
        work_out(row)
        row.problems = refusal.by_field
    except PermissionDenied:
        row.problems = {"": str(_("This is not for you to do."))}
    row.save()
    return True


def _place(row: ProjectRow, term: int) -> Order:
    project, order = row.project, as_quote(row, term)
    actor, agreement = project.ordered_by, project.agreement
    authorize(actor, Permission.ORDER, agreement)
    if not agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))
    pricing = price(agreement, project.product, _with_proposals(row, term), order)
    order.reference, order.project = next_reference("ORD", agreement.today.year), project
    order.answers = pricing.request.model_dump(mode="json", exclude_defaults=True)
    order.price_list, order.negotiated = pricing.price_list, pricing.negotiated
    order.ordered_by, order.received_by = actor, project.received_by
    order.customer_reference = row.customer_reference or project.customer_reference
    order.site_contact, order.valid_until = row.site_contact, None
    if shown := row.prices.get(term):
        require_no_rise(order, pricing, shown.one_off, shown.monthly)
        place_priced(project.approved_by or actor, order, pricing, approver=project.approved_by)
    else:
        order.status = Status.QUOTED
        hold_quote(actor, order, pricing.plan, agreement.today + agreement.quote_days * DAY)
    return order


def _with_proposals(row: ProjectRow, term: int) -> Json:
    """What the order form would fill in by itself, such as a VLAN that is still free."""
    project = row.project
    given = flatten(answers_for(row, term))
    guide = project.product.guide(answers_for(row, term), project.agreement)
    proposed = {path: text for path, text in guide.suggested.items() if text}
    return blank_form(project.product).nested(proposed | given)


def _finish(project: Project, row_ids: list[int]) -> None:
    _come_to_rest(project)
    taken = (
        project.rows.filter(pk__in=row_ids)
        .exclude(ProjectRow.IS_FREE)
        .select_related("order__agreement")
    )
    orders = [row.order for row in taken.defer("bases") if row.order]
    placed = [order for order in orders if order.placed_at]
    said = [
        Phrase("Orders placed: {count}.", count=len(placed)),
        *([sum_of(placed)] if placed else []),
    ]
    if asked := len(orders) - len(placed):
        said.append(
            Phrase("Sites for which the provider is asked for a price: {count}.", count=asked)
        )
    if failed := len(row_ids) - len(orders):
        said.append(
            Phrase("Sites that could not be ordered: {count}. Their rows say why.", count=failed)
        )
    sentence = reduce(lambda first, then: Phrase("{first} {then}", first=first, then=then), said)
    timeline.record(
        project,
        SYSTEM,
        sentence,
        tell=project.both_sides() if orders else project.customer_addresses(),
    )
