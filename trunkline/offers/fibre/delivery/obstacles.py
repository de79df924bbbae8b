"""A DEC or extra cabling: the new quote, and what refusing it leads to (articles 5.2.2-3)."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.events import schedule, subscribe
from trunkline.activity.transitions import Transition
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Days, Phrase
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.delivery.queries import obstacle_in_quote, own_works_deadline
from trunkline.offers.fibre.delivery.terms import CONSTRUCTION, EXTRA_CABLING, REQUOTED
from trunkline.offers.fibre.models import Obstacle
from trunkline.offers.fibre.product_keys import NEW_LINES
from trunkline.offers.fibre.rules.hours import jours_ouvres
from trunkline.orders.delivery.fulfilment import bill_from
from trunkline.orders.models import Order, Proposal, Status
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.ordering.events import OrderEvent, ProposalDecided
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.proposals.operations import propose_facts
from trunkline.sla.delivery.operations import add_delay, close_delay, let_billing_wait
from trunkline.sla.models import Delay
from trunkline.web.forms import AmountField, LongTextField

_Kind = Obstacle.Kind


class CablingQuoteRanOut(OrderEvent, frozen=True):
    proposal_id: int


def _is_being_built(order: Order) -> bool:
    return order.product_key in NEW_LINES and order.due_on is not None


def _can_be_quoted(order: Order) -> bool:
    """Also in place of its own quote that is still open."""
    if order.status == Status.PROPOSED:
        return _is_being_built(order) and bool(obstacle_in_quote(order))
    return _is_being_built(order) and bool(Obstacle.standing_on(order))


def _awaits_own_works(order: Order) -> bool:
    obstacle = Obstacle.standing_on(order) if _is_being_built(order) else None
    return bool(obstacle and obstacle.own_works_until)


REPORT = transitions.REPRICE.only(
    lambda order: _is_being_built(order) and not Obstacle.standing_on(order)
)
REQUOTE = replace(transitions.REPRICE, sources=(*transitions.WITH_STAFF, Status.PROPOSED)).only(
    _can_be_quoted
)
WORKS_DONE = Transition(Permission.ORDER, (Status.ACCEPTED,), when=_awaits_own_works)


@transaction.atomic
def report_obstacle(*, actor: User, order: Order, kind: str, description: str) -> None:
    REPORT.begin(actor, order)
    sentence = Phrase(
        "The price and the date are void: {what}. A new quote follows.", what=_Kind(kind).label
    )
    timeline.record(order, actor, sentence, remark=description, tell=order.customer_addresses())
    cause = EXTRA_CABLING if kind == _Kind.CABLING else CONSTRUCTION
    delay = Delay(
        order=order, cause_key=cause, reason=description, started_on=order.agreement.today
    )
    order.obstacles.create(kind=kind, delay=add_delay(actor, delay))
    # The day on which billing was to start without delivery rested on the date that is now void.
    let_billing_wait(actor, order)


@transaction.atomic
def requote(*, actor: User, order: Order, amount: Decimal, lead_weeks: int) -> None:
    REQUOTE.begin(actor, order)
    if order.status == Status.PROPOSED:
        handling.end_wait(actor=actor, order=order)
    obstacle, today, tariff = _standing(order), order.agreement.today, order.tariff
    days = Days(tariff.limit("own_works_days"))
    if obstacle.kind == _Kind.CABLING:
        last_day = jours_ouvres(tariff).working_days_after(
            today, tariff.limit("cabling_quote_days")
        )
        otherwise = Phrase(
            "Accept by {day}, or have the cabling done within {days} from today.",
            day=last_day,
            days=days,
        )
    elif obstacle.is_free_to_refuse:
        otherwise = Phrase("If you decline, you can cancel at no fee.")
    else:
        otherwise = Phrase("If you decline, you have {days} to have the works done.", days=days)
    reason = Phrase(
        "{what}. Delivery would be {weeks} {weeks:week|weeks} after you accept. {otherwise}",
        what=_Kind(obstacle.kind).label,
        weeks=lead_weeks,
        otherwise=otherwise,
    )
    fact = "cabling_fee" if obstacle.kind == _Kind.CABLING else "access_fee"
    proposal = propose_facts(actor=actor, order=order, facts={fact: f"{amount:.2f}"}, reason=reason)
    obstacle.proposal, obstacle.quoted_on, obstacle.lead_weeks = proposal, today, lead_weeks
    obstacle.save()
    if obstacle.kind == _Kind.CABLING:
        alarm = CablingQuoteRanOut(order_id=order.pk, proposal_id=proposal.pk)
        schedule(alarm, at=start_of(last_day + DAY, order.agreement.zone))


@transaction.atomic
def report_works_done(*, actor: User, order: Order) -> None:
    WORKS_DONE.begin(actor, order)
    sentence = Phrase("The customer's own works are done.")
    timeline.record(order, actor, sentence, tell=order.staff_addresses())
    close_delay(actor, order, _standing(order).delay, order.agreement.today)


@subscribe(ProposalDecided, _("Act on the answer to a proposal"), name="fibre.follow_new_quote")
def follow_new_quote(event: ProposalDecided) -> None:
    order = locked_order(event)
    obstacle = Obstacle.standing_on(order)
    if not (
        order.is_under_way
        and obstacle
        and obstacle.proposal
        and obstacle.proposal_id == event.proposal_id
    ):
        return
    if obstacle.proposal.decision == Proposal.Decision.ACCEPTED:
        _carry_on(order, obstacle)
    elif not obstacle.is_free_to_refuse:
        _leave_to_customer(order, obstacle)


@subscribe(
    CablingQuoteRanOut, _("Withdraw an expired cabling quote"), name="fibre.withdraw_cabling_quote"
)
def withdraw_cabling_quote(event: CablingQuoteRanOut) -> None:
    order = locked_order(event)
    proposal, obstacle = order.open_proposal, Obstacle.standing_on(order)
    if obstacle and proposal and proposal.pk == event.proposal_id:
        handling.end_wait(actor=SYSTEM, order=order)
        _leave_to_customer(order, obstacle)


def _standing(order: Order) -> Obstacle:
    return order.obstacles.get(delay__ended_on=None)


def _carry_on(order: Order, obstacle: Obstacle) -> None:
    today = order.agreement.today
    bill_from(order, None)
    close_delay(SYSTEM, order, obstacle.delay, today)
    new_due = today + timedelta(weeks=obstacle.lead_weeks or 0)
    add_delay(SYSTEM, Delay(order=order, cause_key=REQUOTED, new_due=new_due))


def _leave_to_customer(order: Order, obstacle: Obstacle) -> None:
    obstacle.own_works_until = own_works_deadline(order, obstacle)
    obstacle.save()
    bill_from(order, obstacle.own_works_until)
    sentence = Phrase(
        "The customer has until {day} to have the works done. Billing starts then at the latest.",
        day=obstacle.own_works_until,
    )
    timeline.record(order, SYSTEM, sentence, tell=order.both_sides())


class ObstacleForm(ActionForm):
    kind = forms.ChoiceField(
        label=_("What was found"), choices=_Kind.choices, widget=forms.RadioSelect
    )
    description = LongTextField(
        label=_("Description"),
        help_text=_("Annexe 7 lists what counts as a DEC. The customer reads this."),
    )


class RequoteForm(ActionForm):
    amount = AmountField(label=_("The whole access fee (FAS), before VAT"))
    lead_weeks = forms.IntegerField(
        label=_("Weeks from acceptance to delivery"), min_value=1, max_value=104
    )
    prefilled = ("amount",)

    def prepare(self) -> None:
        order, amount = self.subject, self.fields["amount"]
        if _standing(order).kind == _Kind.CABLING:
            amount.label = _("The cabling with travel, before VAT")
            amount.initial = order.tariff.value(
                "access", "extra_cabling", str(CommitmentMonths.ONE_YEAR.value)
            )


ORDER_STEPS = [
    Action(
        "report-obstacle",
        _("Report a DEC or extra cabling"),
        REPORT,
        report_obstacle,
        _("The customer has been told."),
        ObstacleForm,
        intro=_("This voids the price and the date, and stops the clock."),
        place="menu",
    ),
    Action(
        "requote",
        _("Quote anew"),
        REQUOTE,
        requote,
        _("The price is with the customer."),
        RequoteForm,
        place="primary",
    ),
    Action(
        "works-done",
        _("Our works are done"),
        WORKS_DONE,
        report_works_done,
        _("The provider has been told."),
        place="primary",
    ),
]
