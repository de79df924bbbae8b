from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.deposits.operations import review_deposit
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.events import DepositReviewCame, DocumentIssued, EInvoiceMoved
from trunkline.billing.ksef.operations import wake
from trunkline.billing.ksef.queries import awaiting_number
from trunkline.billing.models import Document, Transmission
from trunkline.billing.transmissions.watching import watch
from trunkline.core.phrases import Money, Phrase


@subscribe(
    DocumentIssued, _("Send a document to the customer"), name="billing.send_document", slow=True
)
def send_document(event: DocumentIssued) -> None:
    """One that Trunkline sends to KSeF waits for its number, which the buyer's copy must show."""
    document = Document.objects.get(pk=event.document_id)
    transmissions = Transmission.objects.filter(document=document)
    if document.seller.country == "PL" and awaiting_number(transmissions).update(is_mail_held=True):
        timeline.record(document, document.issued_by or SYSTEM, _announcement(document))
    else:
        _mail(document, document.issued_by or SYSTEM, _announcement(document))
    for transmission in transmissions.select_related("provider"):
        watch(transmission)
        wake(transmission.provider)


@subscribe(EInvoiceMoved, _("Follow up an e-invoice"), name="billing.follow_e_invoice", slow=True)
def follow_e_invoice(event: EInvoiceMoved) -> None:
    transmissions = Transmission.objects.filter(document=event.document_id)
    transmission = transmissions.select_for_update().get()
    document, number = transmission.document, transmission.identifier
    numbered = Phrase(
        "Its KSeF number is {number}. {what}", number=number, what=_announcement(document)
    )
    if document.seller.country == "PL" and number and not timeline.has_recorded(document, numbered):
        _mail(document, SYSTEM, numbered)
        transmissions.update(is_mail_held=False)
    elif transmission.is_mail_held and not (
        transmission.status in Transmission.VOID or awaiting_number(transmissions).exists()
    ):
        _mail(document, SYSTEM, _announcement(document))
        transmissions.update(is_mail_held=False)
    watch(transmission)
    wake(transmission.provider)


def _mail(document: Document, actor: Actor, sentence: Phrase) -> None:
    timeline.record(
        document,
        actor,
        sentence,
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
