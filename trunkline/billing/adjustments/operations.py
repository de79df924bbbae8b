from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import Agreement
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.billing.adjustments import recurring
from trunkline.billing.adjustments.kept_shares import settle_kept_shares
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.models import Account, Adjustment
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, require_payable, total
from trunkline.core.periods import Span, add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.core.plausible_days import days_past
from trunkline.core.schemas import require, require_within
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference

MONTHS_AHEAD = 120
_Kind, _Status = Adjustment.Kind, Adjustment.Status

WITHDRAW = Transition(Permission.BILL, [_Status.STANDING], _Status.WITHDRAWN)
END = Transition(
    Permission.BILL,
    [_Status.STANDING],
    when=lambda adjustment: adjustment.kind not in (_Kind.CHARGE, _Kind.DISCOUNT),
    unless=_("A one-off amount has no end."),
)
CORRECT = Transition(
    Permission.BILL,
    [_Status.STANDING],
    when=lambda adjustment: adjustment.kind in Adjustment.RECURRING,
    unless=_("Only a recurring charge can be corrected. Withdraw this, and add another."),
)


@transaction.atomic
def add_adjustment(
    *,
    actor: Actor,
    agreement: Agreement,
    kind: str,
    description: str,
    reason: str,
    first_day: date,
    amount: Decimal | None = None,
    percent: Decimal | None = None,
    item_reference: str = "",
    last_day: date | None = None,
    vat: str = "",
    vat_reason: str = "",
) -> Adjustment:
    """`amount` is positive also for a discount. A percentage covers the months of its two days."""
    authorize(actor, Permission.BILL, agreement)
    lock(account := Account.of(agreement))
    require_within(first_day, _days_from(agreement.starts_on, agreement), "first_day")
    unused: dict[str, object] = (
        {"amount": amount} if kind == _Kind.PERCENTAGE else {"percent": percent}
    )
    if kind in (_Kind.CHARGE, _Kind.DISCOUNT):
        unused |= {"item_reference": item_reference, "last_day": last_day}
    if kind in Adjustment.MINIMUMS:
        unused["item_reference"] = item_reference
    if kind in (_Kind.PERCENTAGE, *Adjustment.MINIMUMS):
        unused["vat"] = vat
    _refuse_unused(unused | ({} if vat else {"vat_reason": vat_reason}))
    if vat and not vat_reason.strip():
        raise InvalidInput(_("The invoice must say why it carries no VAT."), field="vat_reason")
    adjustment = Adjustment(
        agreement=agreement,
        account=account,
        kind=kind,
        description=description,
        reason=reason,
        first_day=first_day,
        vat=vat,
        vat_reason=vat_reason.strip(),
    )
    if kind == _Kind.PERCENTAGE:
        adjustment.percent = require(percent, "percent")
        adjustment.item_reference = _known_item(account, item_reference)
        adjustment.first_day = first_day.replace(day=1)
        _set_end(adjustment, last_day)
    elif kind in Adjustment.RECURRING:
        adjustment.item_reference = item_reference.strip().upper()
        _set_recurring(adjustment, require(amount, "amount"), first_day, last_day)
    elif kind in Adjustment.MINIMUMS:
        adjustment.amount = require_payable(require(amount, "amount"), account.currency)
        _set_end_of_minimum(adjustment, last_day)
    else:
        amount = require_payable(require(amount, "amount"), account.currency)
        adjustment.amount = amount * (1 if kind == _Kind.CHARGE else -1)
    adjustment.reference = next_reference(Adjustment.SERIES, agreement.today.year)
    adjustment.save()
    _post(adjustment, adjustment.amount, adjustment.grounds)
    sentence = Phrase("{kind}: {terms}.", kind=adjustment.label, terms=terms_of(adjustment))
    timeline.record(
        adjustment, actor, sentence, remark=reason, tell=adjustment.customer_addresses()
    )
    return adjustment


@transaction.atomic
def withdraw(*, actor: Actor, adjustment: Adjustment, reason: str) -> None:
    lock(adjustment.account)
    WITHDRAW.begin(actor, adjustment)
    adjustment.save()
    _post(adjustment, ZERO, Phrase("Withdrawn: {reason}", reason=reason))
    sentence = Phrase("Withdrawn. The next run takes back what was billed of it.")
    timeline.record(
        adjustment, actor, sentence, remark=reason, tell=adjustment.customer_addresses()
    )


@transaction.atomic
def end(*, actor: Actor, adjustment: Adjustment, last_day: date, reason: str) -> None:
    lock(adjustment.account)
    END.begin(actor, adjustment)
    if adjustment.kind == _Kind.PERCENTAGE:
        _set_end(adjustment, last_day)
        sentence = Phrase("The discount ends on {day}.", day=adjustment.last_day)
    elif adjustment.kind in Adjustment.MINIMUMS:
        _set_end_of_minimum(adjustment, last_day)
        sentence = Phrase("The minimum ends on {day}.", day=last_day)
    else:
        days = _days_from(adjustment.first_day, adjustment.agreement)
        adjustment.last_day = require_within(last_day, days, "last_day")
        sentence = Phrase("The charge ends on {day}.", day=last_day)
    adjustment.save()
    _post(adjustment, adjustment.amount, adjustment.grounds)
    timeline.record(
        adjustment, actor, sentence, remark=reason, tell=adjustment.customer_addresses()
    )


@transaction.atomic
def correct(
    *,
    actor: Actor,
    adjustment: Adjustment,
    description: str,
    amount: Decimal,
    first_day: date,
    last_day: date | None,
    reason: str,
) -> None:
    """As if a recurring charge had had these terms from the start. Its timeline keeps the old."""
    lock(adjustment.account)
    CORRECT.begin(actor, adjustment)
    require_within(
        first_day, _days_from(adjustment.agreement.starts_on, adjustment.agreement), "first_day"
    )
    old = _with_text(adjustment)
    adjustment.description = description
    _set_recurring(adjustment, amount, first_day, last_day)
    recurring.settle(adjustment)
    sentence = Phrase(
        "Corrected. It was: {old}. It is: {new}.", old=old, new=_with_text(adjustment)
    )
    timeline.record(
        adjustment, actor, sentence, remark=reason, tell=adjustment.customer_addresses()
    )


def _with_text(charge: Adjustment) -> Phrase:
    return Phrase("{text}, {terms}", text=charge.description, terms=terms_of(charge))


def terms_of(adjustment: Adjustment) -> Phrase:
    if adjustment.amount is not None:
        amount = Money(adjustment.amount, adjustment.currency)
        if adjustment.kind in (*Adjustment.RECURRING, *Adjustment.MINIMUMS):
            return _recurring_terms(adjustment, amount)
        return Phrase("{amount} on {day}", amount=amount, day=adjustment.first_day)
    percent, first, last = adjustment.percent, adjustment.first_day, adjustment.last_day
    if last:
        return Phrase("{percent}% from {first} to {last}", percent=percent, first=first, last=last)
    return Phrase("{percent}% from {first}", percent=percent, first=first)


def _recurring_terms(charge: Adjustment, amount: Money) -> Phrase:
    price = Phrase("{amount} a year", amount=amount)
    if charge.kind in (_Kind.MONTHLY, _Kind.MONTHLY_MINIMUM):
        price = Phrase("{amount} a month", amount=amount)
    first, last = charge.first_day, charge.cut_off_on or charge.last_day
    if last is None:
        return Phrase("{price} from {first}", price=price, first=first)
    if last < first:
        return Phrase("{price}, never begun", price=price)
    return Phrase("{price} from {first} to {last}", price=price, first=first, last=last)


def _set_recurring(
    charge: Adjustment, amount: Decimal, first_day: date, last_day: date | None
) -> None:
    """It must begin on a day on which the agreement has its service."""
    agreement = charge.agreement
    if amount <= 0:
        raise InvalidInput(_("Give an amount above zero."), field="amount")
    if not (runs := recurring.days_held(agreement, charge.item_reference)):
        message = _("No service of this agreement has this reference.")
        raise InvalidInput(message, field="item_reference")
    held = next((span for span in runs if first_day <= span.last), runs[-1])
    latest = min(held.last, _days_from(first_day, agreement).last)
    charge.first_day = require_within(first_day, Span(held.first, latest), "first_day")
    if last_day:
        require_within(last_day, _days_from(first_day, agreement), "last_day")
    charge.amount, charge.last_day = require_payable(amount, charge.currency), last_day


def _refuse_unused(answers: dict[str, object]) -> None:
    if given := [name for name, value in answers.items() if value]:
        message = str(_("This kind of charge or discount has no use for this. Leave it empty."))
        raise InvalidFields(dict.fromkeys(given, message))


def _days_from(first: date, agreement: Agreement) -> Span:
    today = agreement.today
    return Span(max(first, days_past(today).first), add_months(today, MONTHS_AHEAD))


def _known_item(account: Account, typed: str) -> str:
    reference = typed.strip().upper()
    if reference and not account.fees.filter(item_reference=reference).exists():
        message = _("No service of this agreement with a monthly fee has this reference.")
        raise InvalidInput(message, field="item_reference")
    return reference


def _set_end(discount: Adjustment, last_day: date | None) -> None:
    if last_day:
        require_within(last_day, _days_from(discount.first_day, discount.agreement), "last_day")
        discount.last_day = Span.period_of(last_day).last
    overlapping = discount.account.adjustments.filter(
        Q(last_day=None) | Q(last_day__gte=discount.first_day),
        kind=_Kind.PERCENTAGE,
        status=_Status.STANDING,
        first_day__lte=discount.last_day or date.max,
    )
    others = list(overlapping.exclude(pk=discount.pk))
    for item in {discount.item_reference or other.item_reference for other in [discount, *others]}:
        applying = [discount, *(each for each in others if each.item_reference in ("", item))]
        if total(each.percent or ZERO for each in applying) > 100:
            raise InvalidInput(_("With the other discounts, this is over 100%."), field="percent")


def _set_end_of_minimum(minimum: Adjustment, last_day: date | None) -> None:
    """One at a time, or the same missing spend would be billed twice."""
    if last_day:
        require_within(last_day, _days_from(minimum.first_day, minimum.agreement), "last_day")
    minimum.last_day = last_day
    standing = minimum.account.adjustments.filter(
        kind__in=Adjustment.MINIMUMS, status=_Status.STANDING, first_day__lte=last_day or date.max
    )
    if other := standing.exclude(last_day__lt=minimum.first_day).exclude(pk=minimum.pk).first():
        message = _("%(other)s sets a minimum for some of these days. End or withdraw that first.")
        raise InvalidInput(
            message % {"other": other}, field="last_day" if minimum.pk else "first_day"
        )


def _post(adjustment: Adjustment, amount: Decimal | None, why: Phrase) -> None:
    """A percentage or a minimum is not posted: each run works it out from what is charged."""
    if adjustment.kind in Adjustment.MINIMUMS:
        return
    if adjustment.kind == _Kind.PERCENTAGE:
        settle_kept_shares(adjustment.pk)
    elif adjustment.kind in Adjustment.RECURRING:
        recurring.settle(adjustment)
    else:
        post_charge(
            item=BilledItem(adjustment.agreement, adjustment.reference, adjustment.label, None),
            source=adjustment.reference,
            description=Phrase.of(adjustment.description),
            figure=Figure(amount=amount or ZERO, steps=[why]),
            occurred_on=adjustment.first_day,
        )
