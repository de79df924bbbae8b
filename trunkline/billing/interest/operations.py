"""Staff decide. Nothing is charged by itself."""

from collections.abc import Callable, Collection
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.billing.documents.issuing import issue
from trunkline.billing.documents.models import Document
from trunkline.billing.drafting.drafts import Drafter
from trunkline.billing.interest.claims import LateClaim, claims_of, claims_on, late_invoices
from trunkline.billing.ledger.models import OpenItem
from trunkline.billing.models import Account, InterestDecision, InterestRate, Line
from trunkline.billing.payments.operations import credit_of
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import total
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock

DECIDE = Transition(
    Permission.BILL,
    None,
    when=lambda account: (
        account.agreement.provider.charges_interest_from is not None
        and late_invoices().filter(account=account).exists()
    ),
    unless=_("No interest waits for a decision on this account."),
)
WITHDRAW = Transition(
    Permission.BILL,
    None,
    when=lambda document: (
        document.kind == Document.Kind.INTEREST_STATEMENT and _standing(document).exists()
    ),
    unless=_("This charges no interest that still stands."),
)


@transaction.atomic
def charge_interest(*, actor: Actor, account: Account, invoices: Collection[str] = ()) -> Document:
    """Issue a statement for these invoices or, without any, for all that are late."""
    claims = _begin(actor, account, invoices)
    if any(claim.item.undisputed for claim in claims) and credit_of(account):
        raise WrongState(
            _("This account has credit, which lowers its interest. Set that off first.")
        )
    lines = [_line(claim, claim.undecided, claim.steps) for claim in claims if claim.undecided]
    statement = _issue(actor, account, lines)
    _record(claims, statement, lambda claim: {"charged": claim.undecided})
    return statement


@transaction.atomic
def waive_interest(
    *, actor: Actor, account: Account, reason: str, invoices: Collection[str] = ()
) -> None:
    """What has accrued until today. An invoice that stays unpaid goes on bearing interest."""
    claims = _begin(actor, account, invoices)
    if overcharged := next((claim for claim in claims if claim.undecided < 0), None):
        message = _("Too much was charged on %(number)s. Issue a statement, which gives it back.")
        raise WrongState(message % {"number": overcharged.item})
    _record(claims, None, lambda claim: {"waived": claim.undecided})
    sentence = Phrase(
        "{amount} of interest and fees is waived on {numbers}.",
        amount=Money(total(claim.undecided for claim in claims), account.currency),
        numbers=list(dict.fromkeys(str(claim.item) for claim in claims if claim.undecided)),
    )
    timeline.record(account, actor, sentence, remark=reason, private=True)


@transaction.atomic
def withdraw_interest(*, actor: Actor, document: Document, reason: str) -> Document:
    """A further statement gives back what this one charged, which then counts as waived."""
    lock(account := document.account)
    WITHDRAW.begin(actor, document)
    rates = list(InterestRate.objects.all())
    why = [Phrase("{number} is withdrawn.", number=document.reference)]
    lines, undoing = [], []
    for decision in _standing(document):
        claim = next(each for each in claims_on(decision.item, rates) if each.part == decision.part)
        # A later statement may have given some of it back already.
        if amount := min(decision.charged, claim.charged):
            lines.append(_line(claim, -amount, why))
            undoing.append(
                InterestDecision(
                    item=claim.item,
                    part=claim.part,
                    charged=-amount,
                    waived=amount,
                    withdraws=decision,
                )
            )
    if not lines:
        raise WrongState(WITHDRAW.unless)
    statement = _issue(actor, account, lines, reason)
    for decision in undoing:
        decision.statement = statement
    InterestDecision.objects.bulk_create(undoing)
    sentence = Phrase("Withdrawn with {number}.", number=statement.reference)
    timeline.record(document, actor, sentence, remark=reason)
    return statement


def _standing(statement: Document) -> QuerySet[InterestDecision]:
    return statement.interest_decisions.filter(charged__gt=0, withdrawal=None)


def _begin(actor: Actor, account: Account, invoices: Collection[str]) -> list[LateClaim]:
    """Those chosen, and those that have nothing to decide, which are closed along with them."""
    DECIDE.begin(actor, account)
    claims = claims_of(account)
    undecided = {claim.item.reference for claim in claims if claim.undecided}
    if not (undecided or any(claim.lacks_rate for claim in claims)):
        raise WrongState(DECIDE.unless)
    if not undecided >= set(invoices):
        raise InvalidInput(_("Choose invoices that have interest to decide on."), field="invoices")
    pending = undecided | {claim.item.reference for claim in claims if claim.lacks_rate}
    left_out = pending - set(invoices or pending)
    chosen = [claim for claim in claims if claim.item.reference not in left_out]
    if lacking := next((claim for claim in chosen if claim.lacks_rate), None):
        message = _(
            "No interest rate covers all the late days of %(number)s. An admin can add one."
        )
        raise WrongState(message % {"number": lacking.item})
    return chosen


def _line(claim: LateClaim, amount: Decimal, steps: list[Phrase]) -> Line:
    item = claim.item
    due = Phrase("Due on {day}", day=item.due_on)
    return Line(
        item_reference=item.reference,
        heading=Phrase("{part}: {label}", part=str(item), label=due) if item.former_number else due,
        description=claim.label,
        steps=steps,
        first_day=claim.days.first,
        last_day=claim.days.last,
        amount=amount,
    )


def _issue(actor: Actor, account: Account, lines: list[Line], reason: str = "") -> Document:
    draft = Drafter(account, clock.today(account.agreement.provider.zone)).interest_statement(lines)
    draft.document.reason = reason
    return issue(actor, draft)


def _record(
    claims: list[LateClaim],
    statement: Document | None,
    decided: Callable[[LateClaim], dict[str, Decimal]],
) -> None:
    InterestDecision.objects.bulk_create(
        InterestDecision(
            item=claim.item,
            part=claim.part,
            statement=statement if claim.undecided else None,
            is_final=not claim.item.balance,
            **decided(claim),
        )
        for claim in claims
        if claim.undecided
        or (claim.part == InterestDecision.Part.INTEREST and _is_newly_paid(claim.item))
    )


def _is_newly_paid(item: OpenItem) -> bool:
    return not (item.balance or any(each.is_final for each in item.interest_decisions.all()))
