from collections.abc import Sequence
from decimal import Decimal

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.models import User, VatTreatment
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.operations import attach
from trunkline.activity.transitions import Transition
from trunkline.billing.documents.operations import CREDIT, credit_lines, require_creditable
from trunkline.billing.drafting.billed import billed_like
from trunkline.billing.drafting.credits import left_of_line
from trunkline.billing.drafting.discounts import shares_of_discounts
from trunkline.billing.models import Dispute, Document, OpenItem
from trunkline.billing.tax.vat import vat_on
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.money import minor_digits, require_payable, total
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference

_Status = Dispute.Status

DISPUTE = Transition(
    Permission.ORDER, None, when=CREDIT.when, unless=_("Nothing on this document can be disputed.")
)
ACCEPT = Transition(Permission.BILL, [_Status.OPEN], _Status.ACCEPTED)
REJECT = Transition(Permission.BILL, [_Status.OPEN], _Status.REJECTED)
WITHDRAW = Transition(Permission.ORDER, [_Status.OPEN], _Status.WITHDRAWN)


@transaction.atomic
def dispute_line(
    *,
    actor: User,
    document: Document,
    line: int,
    reason: str,
    amount: Decimal | None = None,
    files: Sequence[UploadedFile] = (),
) -> Dispute:
    """`line` is its position. Without an `amount`, all that is left of it is disputed."""
    lock(document.account)
    DISPUTE.begin(actor, document)
    disputed = document.lines.filter(position=line).first()
    if disputed is None:
        raise InvalidInput(_("Choose a line of this invoice."), field="line")
    if earlier := document.disputes.filter(line=disputed, status=_Status.OPEN).first():
        message = _("%(dispute)s is about this line already.") % {"dispute": earlier}
        raise InvalidInput(message, field="line")
    amount = require_creditable(disputed, billed_like([disputed])[disputed], amount, "line")
    net = amount + total(shares_of_discounts(document, {disputed: amount}).values())
    is_split = document.vat_treatment == VatTreatment.SPLIT_PAYMENT
    today = document.agreement.today
    dispute = document.disputes.create(
        agreement=document.agreement,
        account=document.account,
        reference=next_reference("DSP", today.year),
        line=disputed,
        amount=amount,
        withheld=net
        if is_split
        else net + vat_on(net, disputed.vat_rate, minor_digits(document.currency)),
        reason=reason,
        opened_on=today,
    )
    attach(dispute, actor, files)
    _tally(document)
    sentence = Phrase(
        "{what} is disputed. {amount} is not chased until there is an answer.",
        what=dispute.label,
        amount=Money(dispute.withheld, dispute.currency),
    )
    timeline.record(dispute, actor, sentence, remark=reason, tell=dispute.both_sides())
    timeline.record(document, actor, sentence)
    return dispute


@transaction.atomic
def accept(*, actor: Actor, dispute: Dispute, reason: str, amount: Decimal | None = None) -> None:
    """With an `amount`, only that much is credited."""
    _close(ACCEPT, actor, dispute, reason)
    amount = amount and require_payable(amount, dispute.currency)
    if amount is not None and amount > dispute.amount:
        most = formatting.money(dispute.amount, dispute.currency)
        raise InvalidInput(_("Only %(most)s is disputed.") % {"most": most}, field="amount")
    # A run may have credited some of the line meanwhile, as when its service ended.
    left = left_of_line(dispute.line, billed_like([dispute.line])[dispute.line])
    if not left:
        sentence = Phrase("The dispute is accepted. Its line has been credited already.")
        timeline.record(dispute, actor, sentence, remark=reason, tell=dispute.customer_addresses())
        return
    note = dispute.credit_note = credit_lines(
        actor=actor,
        document=dispute.invoice,
        lines=[dispute.line.position],
        amount=min(amount or dispute.amount, left),
        reason=reason,
    )
    dispute.save()
    sentence = Phrase(
        "The dispute is accepted. {number} credits {credited} of {disputed}, before VAT.",
        number=note.reference,
        credited=Money(-note.net, note.currency),
        disputed=Money(dispute.amount, note.currency),
    )
    timeline.record(dispute, actor, sentence, remark=reason, tell=dispute.customer_addresses())


@transaction.atomic
def reject(*, actor: Actor, dispute: Dispute, reason: str) -> None:
    _close(REJECT, actor, dispute, reason)
    sentence = Phrase("The dispute is rejected. The line stands as invoiced.")
    timeline.record(dispute, actor, sentence, remark=reason, tell=dispute.customer_addresses())


@transaction.atomic
def withdraw(*, actor: Actor, dispute: Dispute) -> None:
    _close(WITHDRAW, actor, dispute, "")
    sentence = Phrase("The dispute is withdrawn. The line stands as invoiced.")
    timeline.record(dispute, actor, sentence, tell=dispute.staff_addresses())


def _close(step: Transition, actor: Actor, dispute: Dispute, answer: str) -> None:
    lock(dispute.account)
    step.begin(actor, dispute)
    dispute.answer, dispute.closed_on = answer, dispute.agreement.today
    dispute.save()
    _tally(dispute.invoice)


def _tally(invoice: Document) -> None:
    withheld = invoice.disputes.filter(status=_Status.OPEN).values_list("withheld", flat=True)
    OpenItem.objects.filter(document=invoice).update(disputed=total(withheld))
