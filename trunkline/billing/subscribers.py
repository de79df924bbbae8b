from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.deposits.operations import review_deposit
from trunkline.billing.events import DepositReviewCame, DocumentIssued
from trunkline.billing.models import Document
from trunkline.billing.printouts import printout_of
from trunkline.core.phrases import Money, Phrase


@subscribe(DocumentIssued)
def send_document(event: DocumentIssued) -> None:
    document = Document.objects.get(pk=event.document_id)
    kind, amount = Document.Kind(document.kind).label, abs(document.amount_due)
    if document.due_on:
        sentence = Phrase(
            "{kind} issued. {amount} is due by {day}.",
            kind=kind,
            amount=Money(amount, document.currency),
            day=document.due_on,
        )
    else:
        sentence = Phrase(
            "{kind} issued. {amount} will be set off on the next invoice.",
            kind=kind,
            amount=Money(amount, document.currency),
        )
    timeline.record(
        document,
        document.issued_by or SYSTEM,
        sentence,
        tell=document.customer_addresses(),
        enclose=[printout_of(document)],
    )


@subscribe(DepositReviewCame)
def adjust_deposit(event: DepositReviewCame) -> None:
    review_deposit(Agreement.objects.get(pk=event.agreement_id))
