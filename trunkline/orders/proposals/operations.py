"""Changing an order's price. It never rises without the customer's yes."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.figures import PriceLine, total_of
from trunkline.core.money import require_payable
from trunkline.core.phrases import Money, Phrase, worded
from trunkline.orders.models import Order, Proposal, Status
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.orders.ordering.events import ProposalDecided
from trunkline.orders.ordering.items import plan_on, store_plan, with_works
from trunkline.orders.ordering.printouts import issue_order_form
from trunkline.orders.plans import Json, Plan
from trunkline.orders.quotes.pricing import plan_again


@transaction.atomic
def propose_works(*, actor: User, order: Order, description: str, amount: Decimal) -> None:
    transitions.REPRICE.begin(actor, order)
    if amount <= 0:
        raise InvalidInput(_("Give an amount above zero."), field="amount")
    amount = require_payable(amount, order.currency)
    works = PriceLine(
        key=f"works.{order.proposals.count() + 1}",
        label=Phrase("Non-standard works"),
        recurrence="one_off",
        amount=amount,
        steps=[Phrase("Priced by the provider: {description}", description=description)],
    )
    plan = with_works(order, plan_again(order, order.facts), [works])
    _propose(actor, order, plan, description, [works])


@transaction.atomic
def propose_facts(*, actor: User, order: Order, facts: Json, reason: str | Phrase) -> Proposal:
    """A new quote that needs the customer's yes, whatever it comes to."""
    transitions.REPRICE.begin(actor, order)
    plan = with_works(order, plan_again(order, order.facts | facts))
    return _propose(actor, order, plan, reason, [])


@transaction.atomic
def correct_facts(*, actor: User, order: Order, facts: Json, sentence: Phrase) -> None:
    """For an offer's own steps, such as confirming a distance. `sentence` says what was found."""
    transitions.REPRICE.begin(actor, order)
    plan = with_works(order, plan_again(order, order.facts | facts))
    totals = total_of(plan.lines, "one_off"), total_of(plan.lines, "monthly")
    agreed = order.one_off or 0, order.monthly or 0
    if totals[0] > agreed[0] or totals[1] > agreed[1]:
        _propose(actor, order, plan, sentence, [])
        return
    store_plan(order, plan)
    if totals == agreed:
        timeline.record(order, actor, sentence)
    else:
        _confirm_new_price(actor, order, sentence)


@transaction.atomic
def accept_proposal(*, actor: User, order: Order, proposal: int | None = None) -> None:
    """`proposal` is the one that the customer was shown."""
    decided = _decide(actor, order, Proposal.Decision.ACCEPTED)
    if proposal not in (None, decided.pk):
        raise WrongState(_("The provider has changed its proposal. Look at it again."))
    plan = with_works(order, plan_again(order, decided.facts))
    store_plan(order, AcceptedPrice(order, decided).hold(plan))
    _confirm_new_price(actor, order, Phrase("The customer accepted the proposal."))


@transaction.atomic
def decline_proposal(*, actor: User, order: Order, reason: str) -> None:
    _decide(actor, order, Proposal.Decision.DECLINED)
    order.save()
    sentence = Phrase("The customer declined the proposal.")
    timeline.record(order, actor, sentence, remark=reason, tell=order.staff_addresses())


def replan(*, actor: Actor, order: Order, facts: Json, sentence: Phrase) -> None:
    """For a change to a locked order that needs nobody's yes, and so cannot raise its price."""
    plan = with_works(order, plan_again(order, order.facts | facts))
    store_plan(order, AcceptedPrice(order).hold(plan))
    if pending := order.open_proposal:
        plan = with_works(order, plan_again(order, pending.facts | facts), pending.works)
        pending.facts, pending.lines = plan.facts, plan.lines
        pending.one_off, pending.monthly = (
            total_of(plan.lines, "one_off"),
            total_of(plan.lines, "monthly"),
        )
        pending.save()
    _confirm_new_price(actor, order, sentence)


def review_price(order: Order) -> None:
    """After a change in what a locked order that takes effect by itself rests on.

    If it now needs a yes, it waits for one. The provider's own order cannot, and keeps its price.
    """
    if order.is_providers_own or order.effective_on is None:
        return
    pending, plan = order.open_proposal, plan_on(order, order.effective_on)
    is_dearer = AcceptedPrice(order).needs_a_yes(plan)
    if pending and not (pending.is_condition and (not is_dearer or pending.lines != plan.lines)):
        return
    if pending:
        withdraw_pending(order)
        order.status = transitions.status_with_staff(order)
        order.save()
        publish(ProposalDecided(order_id=order.pk, proposal_id=pending.pk))
    if is_dearer:
        reason = Phrase(
            "What this order rests on has changed. It waits for a yes to the new price, and lapses"
            " at no cost if that is declined."
        )
        proposal = _propose(SYSTEM, order, plan, reason, [])
        proposal.is_condition = True
        proposal.save()
    elif pending:
        timeline.record(order, SYSTEM, Phrase("The accepted price holds again."))


def withdraw_pending(order: Order) -> None:
    pending = order.proposals.filter(decision=Proposal.Decision.PENDING)
    pending.update(decision=Proposal.Decision.WITHDRAWN)


def _propose(
    actor: Actor, order: Order, plan: Plan, reason: str | Phrase, works: list[PriceLine]
) -> Proposal:
    proposal = order.proposals.create(
        reason=worded(reason, order.agreement.document_language),
        works=works,
        facts=plan.facts,
        lines=plan.lines,
        one_off=total_of(plan.lines, "one_off"),
        monthly=total_of(plan.lines, "monthly"),
    )
    order.status = Status.PROPOSED
    order.save()
    sentence = Phrase(
        "A new price needs approval. It comes to {one_off} once and {monthly} a month.",
        one_off=Money(proposal.one_off, order.currency),
        monthly=Money(proposal.monthly, order.currency),
    )
    timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())
    return proposal


def _decide(actor: User, order: Order, decision: Proposal.Decision) -> Proposal:
    transitions.DECIDE.begin(actor, order)
    proposal = order.proposals.get(decision=Proposal.Decision.PENDING)
    proposal.decision = decision
    proposal.save()
    order.status = transitions.status_with_staff(order)
    publish(ProposalDecided(order_id=order.pk, proposal_id=proposal.pk))
    return proposal


def _confirm_new_price(actor: Actor, order: Order, cause: Phrase) -> None:
    assert order.one_off is not None
    assert order.monthly is not None
    sentence = Phrase(
        "{cause} The price is now {one_off} once and {monthly} a month.",
        cause=cause,
        one_off=Money(order.one_off, order.currency),
        monthly=Money(order.monthly, order.currency),
    )
    timeline.record(
        order, actor, sentence, tell=order.both_sides(), enclose=[issue_order_form(order, actor)]
    )
