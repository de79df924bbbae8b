from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout
from trunkline.billing.models import Document
from trunkline.billing.summaries import summary_of
from trunkline.core.phrases import Phrase


def printout_of(document: Document) -> Printout:
    """Made from the document's own copies alone, so it does not matter when."""
    is_credit, lines = document.payable < 0, list(document.lines.all())
    summary = summary_of(document, lines)
    return issue_printout(
        document,
        template="billing/print/document.html",
        title=Phrase.of(Document.Kind(document.kind).label),
        filename=f"{document.reference}.pdf",
        context={
            "document": document,
            "lines": summary.lines if summary else lines,
            "summary": summary,
            "allocations": document.reduced_by.select_related("credit"),
            "seller": document.seller,
            "buyer": document.buyer,
            "contract_number": document.contract_number,
            "printed_on": document.issued_on,
            "is_credit": is_credit,
            # A credit document states its amounts as positive.
            "sign": -1 if is_credit else 1,
        },
    )
