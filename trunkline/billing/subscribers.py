from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.deposits.operations import review_deposit
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.events import DepositReviewCame, DocumentIssued
from trunkline.billing.models import Document
from trunkline.core.phrases import Money, Phrase


@subscribe(
    DocumentIssued, _("Send a document to the customer"), name="billing.send_document", slow=True
)
def send_document(event: DocumentIssued) -> None:
    document = Document.objects.get(pk=event.document_id)
    timeline.record(
        document,
        document.issued_by or SYSTEM,
        _announcement(document),
        tell=document.customer_addresses(),
        enclose=[printout_of(document)],
    )


def _announcement(document: Document) -> Phrase:
    kind = Document.Kind(document.kind).label
    amount = Money(abs(document.amount_due), document.currency)
    if document.amount_due > 0:
        return Phrase(
            "{kind} issued. {amount} is due by {day}.",
            kind=kind,
            amount=amount,
            day=document.due_on,
        )
    if document.amount_due < 0:
        return Phrase(
            "{kind} issued. {amount} is credited to the account.", kind=kind, amount=amount
        )
    return Phrase("{kind} issued. Nothing is left to pay.", kind=kind)


@subscribe(DepositReviewCame, _("Review the deposit"), name="billing.adjust_deposit")
def adjust_deposit(event: DepositReviewCame) -> None:
    review_deposit(Agreement.objects.get(pk=event.agreement_id))
