"""The one ledger of penalties. Clocks say what is owed; this moves it from accruing to set off."""

from dataclasses import dataclass, fields
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Agreement, User
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.billing.charges.operations import BilledItem
from trunkline.billing.differences.gate import Posting, may_post
from trunkline.billing.documents.issuing import issue_penalty_statement
from trunkline.catalog.models import PriceList
from trunkline.core import formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import WrongState
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Order, Service
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties import transitions
from trunkline.sla.penalties.events import ClaimDateNear, ClaimDatePassed, ClaimDecided

CLAIM_REMINDER = timedelta(days=14)

Status = Penalty.Status


@dataclass(frozen=True)
class Assessment:
    """What is owed for `source` as things stand. It `is_final` once it has stopped growing."""

    source: str
    kind: Penalty.Kind
    agreement: Agreement
    label: Phrase
    figure: Figure
    monthly_fee: Decimal
    price_list: PriceList
    arose_on: date
    is_final: bool
    claim_until: date | None = None
    order: Order | None = None
    service: Service | None = None
    ticket: Ticket | None = None

    @classmethod
    def of(cls, penalty: Penalty, figure: Figure) -> "Assessment":
        """Another, final amount for the same cause."""
        names = (field.name for field in fields(cls) if field.name not in ("figure", "is_final"))
        return cls(figure=figure, is_final=True, **{name: getattr(penalty, name) for name in names})


def assess(found: Assessment) -> None:
    """Bring the ledger in line. Safe to repeat; after a credit, only a difference is posted."""
    penalty = Penalty.objects.select_for_update().filter(source=found.source).first()
    if not _may_change(penalty, found):
        return
    if penalty is None:
        if not found.figure.amount:
            return
        reference = next_reference("PEN", found.arose_on.year)
        penalty = Penalty(reference=reference, source=found.source, status=Status.VOID, amount=0)
    previous_amount, previous_limit = penalty.amount, penalty.claim_until
    for field in fields(found):
        if field.name not in ("figure", "is_final"):
            setattr(penalty, field.name, getattr(found, field.name))
    penalty.amount, penalty.steps = found.figure.amount, found.figure.steps
    # Time to claim that has been given is never taken away.
    penalty.claim_until = max(filter(None, [found.claim_until, previous_limit]), default=None)
    penalty.save()
    has_grown = penalty.amount > previous_amount
    if penalty.status in (Status.APPROVED, Status.SET_OFF):
        if found.is_final and penalty.amount != penalty.credited:
            _credit(SYSTEM, penalty, Phrase("The penalty was corrected."))
    elif not penalty.amount:
        _void(penalty, previous_amount)
    elif not found.is_final:
        # A claim or a decision on it stands, also if the fault is then reopened.
        if penalty.status in (Status.VOID, Status.ACCRUING, Status.CLAIMABLE):
            _accrue(penalty, previous_amount)
    elif penalty.status in (Status.VOID, Status.ACCRUING) or (
        has_grown and penalty.status in (Status.LAPSED, Status.REJECTED)
    ):
        _finalize(penalty)
    elif penalty.amount != previous_amount:
        _tell_customer(
            SYSTEM,
            penalty,
            Phrase("The penalty was corrected to {amount}.", amount=_money(penalty)),
        )
    if penalty.status == Status.CLAIMABLE and penalty.claim_until != previous_limit:
        _watch_claim_date(penalty)


@transaction.atomic
def claim(*, actor: User, penalty: Penalty) -> None:
    transitions.CLAIM.begin(actor, penalty)
    penalty.save()
    sentence = Phrase("The customer claims {amount}.", amount=_money(penalty))
    timeline.record(penalty, actor, sentence, tell=penalty.staff_addresses())


@transaction.atomic
def approve(*, actor: User, penalty: Penalty, shown_amount: Decimal | None = None) -> None:
    transitions.APPROVE.begin(actor, penalty)
    if shown_amount not in (None, penalty.amount):
        amount = formatting.money(penalty.amount, penalty.currency)
        raise WrongState(
            _("The penalty is now %(amount)s. Nothing was approved.") % {"amount": amount}
        )
    _credit(actor, penalty, Phrase("The claim is approved."))
    publish(ClaimDecided(penalty_id=penalty.pk))


@transaction.atomic
def reject_claim(*, actor: User, penalty: Penalty, reason: str) -> None:
    transitions.REJECT_CLAIM.begin(actor, penalty)
    penalty.save()
    _tell_customer(actor, penalty, Phrase("The claim is rejected."), reason)
    publish(ClaimDecided(penalty_id=penalty.pk))


def _may_change(penalty: Penalty | None, found: Assessment) -> bool:
    """One that is still accruing is not on the books yet."""
    if not found.is_final or (penalty and penalty.is_accruing):
        return True
    recorded, figure = penalty.amount if penalty else ZERO, found.figure
    return may_post(
        Posting(found.agreement, found.source, found.label, -recorded, -figure.amount, figure.steps)
    )


def _accrue(penalty: Penalty, previous_amount: Decimal) -> None:
    if (penalty.status, penalty.amount) != (Status.ACCRUING, previous_amount):
        penalty.status = Status.ACCRUING
        penalty.save()
        timeline.record(
            penalty, SYSTEM, Phrase("It stands at {amount} so far.", amount=_money(penalty))
        )


def _void(penalty: Penalty, previous_amount: Decimal) -> None:
    if penalty.status != Status.VOID:
        penalty.status = Status.VOID
        penalty.save()
        lost = Money(previous_amount, penalty.currency)
        sentence = Phrase(
            "The penalty of {amount} is no longer due. {label}.", amount=lost, label=penalty.label
        )
        _tell_customer(SYSTEM, penalty, sentence)


def _finalize(penalty: Penalty) -> None:
    if penalty.agreement.credits_without_claim:
        _credit(SYSTEM, penalty, Phrase("The agreement credits penalties without a claim."))
        return
    penalty.status = Status.CLAIMABLE
    if not penalty.is_in_time:
        # Nobody can have missed a date that passed before there was anything to claim.
        penalty.claim_until = penalty.agreement.today + CLAIM_REMINDER
    penalty.save()
    sentence = Phrase(
        "A penalty of {amount} can be claimed. {label}.",
        amount=_money(penalty),
        label=penalty.label,
    )
    _tell_customer(SYSTEM, penalty, sentence)
    _watch_claim_date(penalty)


def _watch_claim_date(penalty: Penalty) -> None:
    if penalty.claim_until:
        end = start_of(penalty.claim_until + DAY, penalty.agreement.zone)
        reminder, lapse = (
            ClaimDateNear(penalty_id=penalty.pk),
            ClaimDatePassed(penalty_id=penalty.pk),
        )
        schedule(reminder, at=end - CLAIM_REMINDER, key=f"{penalty.reference}:reminder")
        schedule(lapse, at=end, key=f"{penalty.reference}:lapse")


def _credit(actor: Actor, penalty: Penalty, cause: Phrase) -> None:
    steps = list(penalty.steps)
    if penalty.credited:
        steps.append(Phrase("Less {credited} already credited.", credited=penalty.credited))
    statement = issue_penalty_statement(
        actor=actor,
        item=BilledItem(penalty.agreement, penalty.reference, penalty.label, penalty.price_list),
        description=Phrase("Service-level penalty"),
        figure=Figure(amount=penalty.amount - penalty.credited, steps=steps),
    )
    penalty.statements.add(statement)
    settled = Status.APPROVED if penalty.has_credit_left else Status.SET_OFF
    penalty.status, penalty.credited = settled if penalty.amount else Status.VOID, penalty.amount
    penalty.save()
    sentence = Phrase(
        "{cause} With statement {number}, {amount} is credited in all.",
        cause=cause,
        number=statement.reference,
        amount=_money(penalty),
    )
    # The statement goes out with a mail of its own.
    timeline.record(penalty, actor, sentence)


def _money(penalty: Penalty) -> Money:
    return Money(penalty.amount, penalty.currency)


def _tell_customer(actor: Actor, penalty: Penalty, sentence: Phrase, remark: str = "") -> None:
    timeline.record(penalty, actor, sentence, remark=remark, tell=penalty.customer_addresses())
