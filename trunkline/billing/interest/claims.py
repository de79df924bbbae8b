"""What lateness has cost so far, worked out whole, less what staff have charged or waived."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, Prefetch, Q, QuerySet

from trunkline.accounts.models import Customer
from trunkline.billing.documents.models import Document
from trunkline.billing.interest.rules import LateStretch, Relief, interest_on, late_stretches
from trunkline.billing.ledger.ageing import DueDateConditions
from trunkline.billing.ledger.models import OpenItem
from trunkline.billing.models import (
    Account,
    Allocation,
    Dispute,
    InterestDecision,
    InterestRate,
    Payment,
)
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, rounded, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase

_Part = InterestDecision.Part
_ALWAYS = Span(date.min, date.max)


@dataclass(frozen=True)
class LateClaim:
    """The interest on one invoice, or its recovery fee."""

    item: OpenItem
    part: str
    days: Span
    owed: Figure
    charged: Decimal
    waived: Decimal
    lacks_rate: bool = False

    @property
    def label(self) -> Phrase:
        return Phrase.of(_Part(self.part).label)

    @property
    def undecided(self) -> Decimal:
        """Negative if more was charged than is owed, as after a credit note."""
        unpaid = self.owed.amount - self.charged
        return unpaid if unpaid < 0 else max(unpaid - self.waived, ZERO)

    @property
    def steps(self) -> list[Phrase]:
        steps, currency = list(self.owed.steps), self.item.currency
        if self.charged:
            steps.append(
                Phrase("Less {posted} already charged.", posted=rounded(self.charged, currency))
            )
        if self.waived and self.undecided >= 0:
            steps.append(
                Phrase("Less {waived} that was waived.", waived=rounded(self.waived, currency))
            )
        return steps


def late_invoices() -> QuerySet[OpenItem]:
    """Those that are late or were paid late, where the provider charges interest."""
    is_invoice = Q(document__kind=Document.Kind.INVOICE) | Q(
        payment__kind=Payment.Kind.FORMER_INVOICE, payment__reversal=None
    )
    paid_late = (
        Allocation.objects.filter(debit=OuterRef("pk"), credit__booked_on__gt=OuterRef("due_on"))
        .exclude(credit__payment__kind__in=Payment.WRITE_OFFS)
        .exclude(credit__document__corrects=OuterRef("document"))
    )
    is_late = (Q(balance__gt=0) & DueDateConditions().late_by_over(0)) | Q(Exists(paid_late))
    is_due = Q(is_invoice, is_late, due_on__gte=F("agreement__provider__charges_interest_from"))
    return OpenItem.objects.filter(is_due | Q(pk__in=InterestDecision.objects.values("item")))


def invoices_to_decide() -> QuerySet[OpenItem]:
    """The same, without those that are paid, decided, and have not been credited since."""
    credited_since = Document.objects.filter(
        corrects=OuterRef("item__document"), issued_at__gte=OuterRef("decided_at")
    )
    closed = InterestDecision.objects.filter(~Exists(credited_since), is_final=True)
    return late_invoices().exclude(balance=0, disputed=0, pk__in=closed.values("item"))


def with_history(items: QuerySet[OpenItem]) -> QuerySet[OpenItem]:
    """All that `claims_on` reads."""
    settled = Allocation.objects.select_related("credit__document", "credit__payment")
    return items.select_related(
        "agreement__provider", "account__payer", "document", "payment"
    ).prefetch_related(
        Prefetch("reduced_by", settled),
        "interest_decisions",
        "document__credit_notes",
        "document__disputes__credit_note",
    )


def claims_of(account: Account) -> list[LateClaim]:
    """Two for each late invoice, the oldest first."""
    if account.agreement.provider.charges_interest_from is None:
        return []
    items = with_history(late_invoices().filter(account=account)).order_by("due_on", "pk")
    rates = list(InterestRate.objects.filter(Q(agreement=None) | Q(agreement=account.agreement_id)))
    return [claim for item in items for claim in claims_on(item, rates)]


def claims_on(item: OpenItem, known_rates: Sequence[InterestRate]) -> list[LateClaim]:
    """Its interest up to today, and its recovery fee."""
    assert item.due_on is not None
    rates, late = _rates_for(item, known_rates), Span(item.due_on + DAY, item.agreement.today)
    is_undone = item.payment is not None and item.payment.is_reversed
    stretches = late_stretches(
        ZERO if is_undone else item.amount,
        late,
        [*_settlements(item), *_disputes(item)],
        {each.valid_from: each.rate for each in rates},
    )
    days = (
        Span(stretches[0].days.first, stretches[-1].days.last)
        if stretches
        else Span(late.first, late.first)
    )
    interest, lacks_rate = (
        interest_on(stretches, item.currency),
        any(each.rate is None for each in stretches),
    )
    fee = _recovery_fee(item, stretches, rates)
    return [
        LateClaim(
            item, _Part.INTEREST, days, interest, *_decided(item, _Part.INTEREST), lacks_rate
        ),
        LateClaim(item, _Part.FEE, Span(days.first, days.first), fee, *_decided(item, _Part.FEE)),
    ]


def _rates_for(item: OpenItem, known: Sequence[InterestRate]) -> list[InterestRate]:
    """In order of time: the country's, until the agreement has its own."""
    agreement, payer = item.agreement, item.account.payer
    is_customers = payer.pk == agreement.customer_id
    agreed = [each for each in known if is_customers and each.agreement_id == agreement.pk]
    until = min((each.valid_from for each in agreed), default=date.max)
    country = agreement.provider.country if payer.kind != Customer.Kind.PERSON else None
    statutory = [each for each in known if each.country == country and each.valid_from < until]
    if not (country or agreed):
        return [InterestRate(valid_from=date.min, rate=ZERO)]
    return sorted([*statutory, *agreed], key=lambda each: each.valid_from)


def _settlements(item: OpenItem) -> Iterator[Relief]:
    """What was credited or written off was never late. Money is late up to its value date."""
    notes = list(item.document.credit_notes.all()) if item.document else []
    for note in notes:
        yield Relief(-note.payable, _ALWAYS)
    for allocation in item.reduced_by.all():
        credit = allocation.credit
        if credit.document in notes:
            continue
        cited = [each.number for each in credit.document.cites] if credit.document else []
        was_never_owed = credit.is_write_off or str(item) in cited
        yield Relief(
            allocation.amount, _ALWAYS if was_never_owed else Span(credit.booked_on + DAY, date.max)
        )


def _disputes(item: OpenItem) -> Iterator[Relief]:
    """Once it is answered, what stands bears interest for the days outside the dispute."""
    for dispute in item.document.disputes.all() if item.document else ():
        if dispute.status == Dispute.Status.OPEN:
            yield Relief(dispute.withheld, _ALWAYS)
        else:
            credited = -dispute.credit_note.payable if dispute.credit_note else ZERO
            days = Span(dispute.opened_on, dispute.closed_on or dispute.opened_on)
            yield Relief(max(dispute.withheld - credited, ZERO), days)


def _recovery_fee(
    item: OpenItem, stretches: Sequence[LateStretch], rates: Sequence[InterestRate]
) -> Figure:
    """That of the first day on which something was overdue."""
    day = stretches[0].days.first if stretches else None
    in_force = [each for each in rates if day and each.valid_from <= day]
    if not (in_force and in_force[-1].recovery_fee and in_force[-1].currency == item.currency):
        return Figure(amount=ZERO, steps=[])
    fee = rounded(in_force[-1].recovery_fee, item.currency)
    step = Phrase("A fixed {fee} for an invoice that was overdue on {day}.", fee=fee, day=day)
    return Figure(amount=fee, steps=[step])


def _decided(item: OpenItem, part: str) -> tuple[Decimal, Decimal]:
    decisions = [each for each in item.interest_decisions.all() if each.part == part]
    return total(each.charged for each in decisions), total(each.waived for each in decisions)
