"""Credit notes that staff issue. Those that follow from a change come with the next run."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.billing.documents.issuing import issue
from trunkline.billing.drafting.billed import Billed, billed_like
from trunkline.billing.drafting.credits import left_of_invoice, left_of_line
from trunkline.billing.drafting.discounts import shares_of_discounts
from trunkline.billing.drafting.drafts import Drafter
from trunkline.billing.models import Charge, Dispute, Document, Fee, Line
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import require_payable, rounded, total
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock

CREDIT = Transition(
    Permission.BILL,
    None,
    when=lambda document: document.is_invoice and left_of_invoice(document) > 0,
    unless=_("Nothing on this document can be credited."),
)


@transaction.atomic
def credit_in_full(
    *, actor: Actor, document: Document, reason: str, invoice_again: bool = False
) -> Document:
    """With `invoice_again` the next run bills the same anew, with the master data of that day."""
    begin_credit(actor, document)
    billed = billed_like(_with_sources(document.lines.all()))
    _require_undisputed(document, billed)
    amounts = {line: left_of_line(line, billed[line]) for line in billed}
    amounts = {line: amount for line, amount in amounts.items() if amount}
    if total(amounts.values()) <= 0:
        raise WrongState(CREDIT.unless)
    return _credit(actor, document, amounts, billed, reason, invoice_again=invoice_again)


@transaction.atomic
def credit_lines(
    *,
    actor: Actor,
    document: Document,
    lines: Collection[int],
    reason: str,
    amount: Decimal | None = None,
) -> Document:
    """`lines` are positions. With an `amount`, only that much of a single line is credited.

    A fee gives up its share of the invoice's discounts, on the same credit note.
    """
    begin_credit(actor, document)
    chosen = _with_sources(document.lines.filter(position__in=lines))
    if not lines or len(chosen) != len(set(lines)):
        raise InvalidInput(_("Choose lines of this invoice."), field="lines")
    if amount and len(chosen) > 1:
        raise InvalidInput(_("A part can be credited of only one line at a time."), field="amount")
    billed = billed_like(chosen)
    _require_undisputed(document, billed)
    amounts = {line: require_creditable(line, billed[line], amount, "lines") for line in billed}
    shares = shares_of_discounts(document, amounts)
    return _credit(actor, document, amounts | shares, billed | billed_like(shares), reason)


def _with_sources(lines: QuerySet[Line]) -> QuerySet[Line]:
    return lines.select_related("charge", "adjustment", "fee").defer("steps")


def begin_credit(actor: Actor, document: Document) -> None:
    lock(document.account)
    CREDIT.begin(actor, document)


def require_creditable(line: Line, billed: Billed, amount: Decimal | None, field: str) -> Decimal:
    """The amount or, without one, all that is left of the line."""
    left = left_of_line(line, billed)
    facts = {"line": line.position, "left": formatting.money(left, line.document.currency)}
    if left <= 0:
        raise InvalidInput(_("Nothing of line %(line)s is left to credit.") % facts, field=field)
    if amount is not None and not 0 < amount <= left:
        message = _("At most %(left)s of line %(line)s is left to credit.")
        raise InvalidInput(message % facts, field="amount")
    return require_payable(amount, line.document.currency) if amount else left


def _require_undisputed(invoice: Document, lines: Collection[Line]) -> None:
    for dispute in invoice.disputes.filter(status=Dispute.Status.OPEN).select_related("line"):
        if dispute.line in lines:
            facts = {"line": dispute.line.position, "dispute": dispute}
            raise WrongState(_("Line %(line)s is disputed. Answer %(dispute)s first.") % facts)


def _credit(
    actor: Actor,
    invoice: Document,
    amounts: dict[Line, Decimal],
    billed: dict[Line, Billed],
    reason: str,
    *,
    invoice_again: bool = False,
) -> Document:
    if total(amounts.values()) > (left := left_of_invoice(invoice)):
        message = _("At most %(left)s of this invoice, before VAT, is left to credit.")
        raise InvalidInput(message % {"left": formatting.money(left, invoice.currency)})
    lines = [_mirror(line, amount, billed[line]) for line, amount in amounts.items()]
    months_of_fees = {line.month for line in amounts if line.fee_id}
    reopened = []
    for original, line in zip(amounts, lines, strict=True):
        line.is_granted = not invoice_again
        # To credit the taking back of a discount, without its fees, is to let the customer keep it.
        line.affects_discounts = original.amount < 0 or original.month in months_of_fees
        if invoice_again and original.fee and original.month:
            reopened.append((original.month, original.fee))
        elif invoice_again and original.charge:
            line.charge = _revision_of(original.charge, line.amount)
            _revision_of(original.charge, -line.amount)
    _reopen(reopened)
    drafter = Drafter(invoice.account, clock.today(invoice.agreement.provider.zone))
    note = issue(actor, drafter.credit_note(lines, [invoice], invoice.vat_treatment, reason))
    sentence = Phrase(
        "{amount} credited with {number}.",
        amount=Money(-note.total, note.currency),
        number=note.reference,
    )
    if invoice_again:
        sentence = Phrase("{what} The next run invoices it again.", what=sentence)
    timeline.record(invoice, actor, sentence, remark=reason)
    return note


def _mirror(line: Line, amount: Decimal, billed: Billed) -> Line:
    step = Phrase(
        "{amount} of line {position} of {number}, which was {billed}.",
        amount=rounded(amount, line.document.currency),
        position=line.position,
        number=line.document.reference,
        billed=rounded(line.amount, line.document.currency),
    )
    same = ("item_reference", "heading", "description", "price_list_id", "fee", "adjustment")
    return Line(
        **{name: getattr(line, name) for name in same},
        corrects=line,
        steps=[step],
        month=line.month,
        revision=len(billed.lines),
        first_day=line.first_day,
        last_day=line.last_day,
        amount=-amount,
        vat_rate=line.vat_rate,
        vat_reason=line.vat_reason,
    )


def _reopen(months_of_fees: list[tuple[date, Fee]]) -> None:
    """Each fee from the first of its months."""
    fees: dict[int, Fee] = {}
    for month, fee in months_of_fees:
        fees.setdefault(fee.pk, fee).reopen_from(month)
    Fee.objects.bulk_update(fees.values(), ["settled_through"], 500)


def _revision_of(charge: Charge, amount: Decimal) -> Charge:
    copy = Charge.objects.get(pk=charge.pk)
    copy.pk, copy.amount = None, amount
    copy.revision = Charge.objects.filter(source=charge.source).count()
    copy.save(force_insert=True)
    return copy
