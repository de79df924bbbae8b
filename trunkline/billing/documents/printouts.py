from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout
from trunkline.billing.documents.changes import changes_since_last
from trunkline.billing.documents.grouping import (
    MOST_LINES_PRINTED,
    LineGroup,
    charges_of,
    groups_of,
)
from trunkline.billing.documents.summaries import summary_of
from trunkline.billing.einvoices.formats import FORMATS, format_of, xml_of
from trunkline.billing.models import Document
from trunkline.billing.payments.sepa import transfer_code
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.pdf import qr_url


def printout_of(document: Document) -> Printout:
    """Made from the document's own copies alone, so it does not matter when.

    The PDF and the XML are made from one list of lines, and so cannot differ.
    """
    filename = f"{document.reference}.pdf"
    issued = Printout.objects.filter(subject_reference=document.reference, filename=filename)
    if printout := issued.first():
        return printout
    is_credit, lines = document.payable < 0, list(document.lines.all())
    summary = summary_of(document, lines)
    lines = summary.lines if summary else lines
    is_brief = not summary and len(lines) > MOST_LINES_PRINTED
    form, code = format_of(document), transfer_code(document, document.amount_due)
    return issue_printout(
        document,
        template="billing/print/document.html",
        title=Phrase.of(Document.Kind(document.kind).label),
        filename=filename,
        xml=xml_of(form, document, lines) if form else "",
        xml_filename=form.filename(document) if form else "",
        context={
            "document": document,
            "language": document.printed_language,
            "lines": lines,
            "summary": summary,
            "groups": [LineGroup(lines)] if summary else groups_of(lines, by_rate=is_brief),
            "charges": is_brief and charges_of(document),
            "changes": is_brief and changes_since_last(document),
            "allocations": document.set_off_at_issue,
            "seller": document.seller,
            "buyer": document.buyer,
            "contract_number": document.contract_number,
            "printed_on": document.issued_on,
            "qr_url": code and qr_url(code),
            "is_credit": is_credit,
            "has_e_invoices": document.seller.country in FORMATS,
            # A credit document states its amounts as positive.
            "sign": -1 if is_credit else 1,
        },
    )
