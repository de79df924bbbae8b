from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, Actor, authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.activity.transitions import Transition
from trunkline.billing.bank import same_money
from trunkline.billing.deposits.terms import DEPOSIT_TERMS, DepositRules
from trunkline.billing.events import DepositPaid, DepositReviewCame
from trunkline.billing.models import Deposit, DepositMovement, Document, Payment
from trunkline.billing.payments.operations import receive
from trunkline.billing.queries import live_deposits
from trunkline.core import formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, require_payable, rounded
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.core.plausible_days import days_past
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference

RECORD_PAYMENT = Transition(Permission.BILL, [Deposit.Status.DUE])
RECORD_REFUND = Transition(Permission.BILL, [Deposit.Status.IN_EXCESS])


@transaction.atomic
def ask_for_deposit(
    *, actor: Actor, agreement: Agreement, amount: Decimal | None = None
) -> Deposit:
    """`amount` counts only where the offer gives none."""
    authorize(actor, Permission.BILL, agreement)
    lock(agreement)
    terms = DEPOSIT_TERMS.get(agreement.offer_key)
    if terms is None:
        raise NotOffered(_("This offer provides for no deposit."), field="agreement")
    if earlier := live_deposits(agreement).first():
        message = _("%(deposit)s secures this agreement already.") % {"deposit": earlier}
        raise WrongState(message, field="agreement")
    terms.require_may_ask(agreement)
    amount = amount and require_payable(amount, agreement.offer.currency)
    rules, today = terms.rules(agreement), agreement.today
    deposit = Deposit(
        agreement=agreement, reference=next_reference("DEP", today.year), asked_on=today
    )
    if rules.months_between_reviews:
        deposit.next_review_on = add_months(today, rules.months_between_reviews)
    _require(actor, deposit, _at_first(terms.monthly_ordered(agreement), amount, rules))
    _watch(deposit)
    return deposit


@transaction.atomic
def record_payment(
    *,
    actor: Actor,
    deposit: Deposit,
    amount: Decimal,
    moved_on: date,
    is_another_payment: bool = False,
) -> DepositMovement:
    """`is_another_payment` says that it is not one like it which a bank statement has booked."""
    RECORD_PAYMENT.begin(actor, deposit)
    _require_plausible(deposit, moved_on)
    if not is_another_payment:
        same_money.require_not_from_bank(deposit, amount, moved_on)
    sentence = Phrase("{amount} paid in.", amount=Money(amount, deposit.currency))
    movement = _move(actor, deposit, amount, moved_on, sentence)
    if not is_another_payment:
        same_money.link_waiting_entries(movement)
    return movement


@transaction.atomic
def record_refund(*, actor: User, deposit: Deposit, amount: Decimal, moved_on: date) -> None:
    RECORD_REFUND.begin(actor, deposit)
    paid_in = deposit.movements.filter(amount__gt=0).first()
    _require_plausible(deposit, moved_on, since=paid_in.moved_on if paid_in else date.min)
    if amount > deposit.difference:
        most = formatting.money(deposit.difference, deposit.currency)
        raise InvalidInput(
            _("At most %(most)s is to be refunded.") % {"most": most}, field="amount"
        )
    sentence = Phrase("{amount} refunded.", amount=Money(amount, deposit.currency))
    _move(actor, deposit, -amount, moved_on, sentence)


def draw_for(actor: Actor, invoice: Document) -> None:
    """Pay what is overdue from the deposit, which is then to be made up again.

    The caller holds the account's lock, and has checked that the offer allows it.
    """
    deposit = live_deposits(invoice.agreement).select_for_update(no_key=True).get()
    amount, today = min(invoice.item.undisputed, deposit.held), invoice.agreement.today
    payment = receive(
        actor, invoice.account, amount, today, [invoice.item], kind=Payment.Kind.FROM_DEPOSIT
    )
    deposit.movements.create(amount=-amount, moved_on=today, drawn_as=payment)
    deposit.held -= amount
    sentence = Phrase(
        "{amount} taken for {number}.",
        amount=Money(amount, deposit.currency),
        number=invoice.reference,
    )
    _settle(actor, deposit, sentence)


def review_deposit(agreement: Agreement) -> None:
    """Adjust or release the agreement's deposit if it is time to, and set the next alarm."""
    deposit = live_deposits(agreement).select_for_update(no_key=True).first()
    if deposit is None:
        return
    terms, today = DEPOSIT_TERMS[agreement.offer_key], agreement.today
    rules, released_on = terms.rules(agreement), terms.released_on(agreement)
    figure, interval = None, max(rules.months_between_reviews, 1)
    while deposit.next_review_on and deposit.next_review_on <= today:
        figure = _as_billed(agreement, deposit.next_review_on, rules) or figure
        deposit.next_review_on = add_months(deposit.next_review_on, interval)
    if released_on and released_on <= today:
        step = Phrase(
            "Nothing is left to secure: released on {day}.", day=released_on, clause=rules.clause
        )
        figure = Figure(amount=ZERO, steps=[step])
    if figure and figure.amount != deposit.required:
        _require(SYSTEM, deposit, figure)
    deposit.save()
    _watch(deposit)


def _at_first(monthly: Decimal, named: Decimal | None, rules: DepositRules) -> Figure:
    if amount := monthly * rules.months_of_billing:
        step = Phrase(
            "{months} {months:month|months} × {monthly} = {result}.",
            months=rules.months_of_billing,
            monthly=monthly,
            result=amount,
            clause=rules.clause,
        )
        return Figure(amount=amount, steps=[step])
    if not named:
        raise InvalidInput(
            _("No amount follows from what is ordered, so give one."), field="amount"
        )
    return Figure(
        amount=named,
        steps=[Phrase("Set by the provider: {amount}.", amount=named, clause=rules.clause)],
    )


def _as_billed(agreement: Agreement, day: date, rules: DepositRules) -> Figure | None:
    """Nothing if there was no invoice to go by."""
    months = rules.months_between_reviews
    days = Span(add_months(day, -months), day - DAY)
    documents = Document.objects.filter(
        agreement=agreement, issued_on__range=(days.first, days.last)
    )
    billed = documents.exclude(kind__in=Document.STATEMENTS).aggregate(net=Sum("net"))["net"]
    if billed is None or billed <= 0:
        return None
    amount = rounded(Fraction(billed) * rules.months_of_billing / months, agreement.offer.currency)
    step = Phrase(
        "{billed} invoiced from {first} to {last}, before VAT, × {months} / {period} = {result}.",
        billed=billed,
        first=days.first,
        last=days.last,
        months=rules.months_of_billing,
        period=months,
        result=amount,
        clause=rules.clause,
    )
    return Figure(amount=amount, steps=[step])


def _require(actor: Actor, deposit: Deposit, figure: Figure) -> None:
    deposit.required, deposit.steps = figure.amount, figure.steps
    required = Phrase(
        "The deposit is set at {amount}.", amount=Money(figure.amount, deposit.currency)
    )
    _settle(actor, deposit, required)


def _require_plausible(deposit: Deposit, day: date, since: date = date.min) -> None:
    days = days_past(deposit.agreement.today, max(since, deposit.asked_on))
    if not days.first <= day <= days.last:
        message = _("Choose a day from %(day)s to today.")
        raise InvalidInput(message % {"day": formatting.day(days.first)}, field="moved_on")


def _move(
    actor: Actor, deposit: Deposit, amount: Decimal, day: date, what: Phrase
) -> DepositMovement:
    require_payable(amount, deposit.currency)
    movement = deposit.movements.create(amount=amount, moved_on=day)
    deposit.held += amount
    _settle(actor, deposit, what)
    return movement


def _settle(actor: Actor, deposit: Deposit, what: Phrase) -> None:
    agreement, gap = deposit.agreement, Money(deposit.difference, deposit.currency)
    was_due = deposit.due_on is not None
    if deposit.held < deposit.required:
        days = DEPOSIT_TERMS[agreement.offer_key].rules(agreement).days_to_pay
        # What was late stays late, whatever is added to it.
        deposit.due_on = deposit.due_on or agreement.today + days * DAY
        deposit.status = Deposit.Status.DUE
        what = Phrase("{what} {amount} is due by {day}.", what=what, amount=gap, day=deposit.due_on)
    elif deposit.held > deposit.required:
        deposit.status, deposit.due_on = Deposit.Status.IN_EXCESS, None
        what = Phrase("{what} {amount} is to be refunded.", what=what, amount=gap)
    else:
        deposit.status = Deposit.Status.HELD if deposit.held else Deposit.Status.RETURNED
        deposit.due_on = None
    deposit.save()
    timeline.record(deposit, actor, what, tell=deposit.both_sides())
    if was_due and deposit.due_on is None:
        publish(DepositPaid(deposit_id=deposit.pk))


def _watch(deposit: Deposit) -> None:
    agreement = deposit.agreement
    days = [deposit.next_review_on, DEPOSIT_TERMS[agreement.offer_key].released_on(agreement)]
    if ahead := [day for day in days if day and day > agreement.today]:
        at = start_of(min(ahead), agreement.zone)
        schedule(
            DepositReviewCame(agreement_id=agreement.pk), at=at, key=f"{deposit.reference}:review"
        )


def move_in(actor: Actor, agreement: Agreement, amount: Decimal, paid_on: date) -> None:
    """Make this what a former system held. Nobody is told. The caller has checked the actor."""
    deposit = live_deposits(agreement).select_for_update(no_key=True).first()
    if deposit is None:
        today, months = (
            agreement.today,
            DEPOSIT_TERMS[agreement.offer_key].rules(agreement).months_between_reviews,
        )
        deposit = Deposit(
            agreement=agreement,
            reference=next_reference("DEP", today.year),
            status=Deposit.Status.HELD,
            asked_on=paid_on,
            next_review_on=add_months(today, months) if months else None,
        )
    sentence = Phrase(
        "{amount} is moved in from the former system.", amount=Money(amount, deposit.currency)
    )
    added = amount - deposit.held
    deposit.required, deposit.held, deposit.steps = amount, amount, [sentence]
    deposit.save()
    deposit.movements.create(amount=added, moved_on=paid_on, is_moved_in=True)
    timeline.record(deposit, actor, sentence)
    _watch(deposit)
