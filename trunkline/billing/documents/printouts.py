from trunkline.activity.models import Printout
from trunkline.activity.printouts import issue_printout
from trunkline.billing.documents.changes import changes_since_last
from trunkline.billing.documents.grouping import (
    MOST_LINES_PRINTED,
    LineGroup,
    charges_of,
    groups_of,
)
from trunkline.billing.documents.summaries import MOST_LINES_SHOWN, summary_of
from trunkline.billing.einvoices.formats import FORMATS, fitting_xml, format_of
from trunkline.billing.ksef.codes import codes_of
from trunkline.billing.models import Document, Line, Transmission
from trunkline.billing.payments.sepa import transfer_code
from trunkline.billing.transmissions.holding import awaited_by
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.pdf import qr_url


def printout_of(document: Document) -> Printout:
    """Made from the document's own copies alone, so it does not matter when.

    A Polish one is printed anew when it gets its KSeF number, or is given out offline.
    """
    return _printout(document, _edition_of(document))


def e_invoice_of(document: Document) -> str:
    """Its XML, which never changes. Empty for a Polish correction that waits for a number."""
    if not _waits_for_numbers(document):
        return _printout(document, "").xml
    # An earlier release fixed it at once, with the first printout.
    first = Printout.objects.filter(
        subject_reference=document.reference, filename=f"{document}.pdf"
    )
    stored = Transmission.objects.filter(document=document)
    if (
        xml := stored.values_list("xml", flat=True).get()
        or first.values_list("xml", flat=True).first()
    ):
        return xml
    fresh = Document.objects.get(pk=document.pk)
    if not awaited_by(fresh):
        stored.filter(xml="").update(xml=fitting_xml(FORMATS["PL"], fresh, list(fresh.lines.all())))
    return stored.values_list("xml", flat=True).get()


def _waits_for_numbers(document: Document) -> bool:
    return document.is_credit_note and document.seller.country == "PL"


def _cites_a_trial(note: Document) -> bool:
    """Then its XML is made anew for production, so no printout that stays in use may hold it."""
    cited = Transmission.objects.filter(document__in=note.cited_documents)
    return any(each.is_trial for each in cited)


def _edition_of(document: Document) -> str:
    if document.seller.country != "PL":
        return ""
    stages = Transmission.objects.filter(document=document).values_list("identifier", "is_offline")
    number, is_offline = stages.first() or ("", False)
    return f"-{number}" if number else "-OFFLINE" if is_offline else ""


def _lines_to_print(document: Document) -> list[Line]:
    """Of a very long one, no line's working is printed."""
    is_very_long = document.line_count > MOST_LINES_SHOWN
    return list((document.lines.defer("steps") if is_very_long else document.lines).iterator())


def _printout(document: Document, edition: str) -> Printout:
    filename = f"{document.reference}{edition}.pdf"
    issued = Printout.objects.filter(subject_reference=document.reference, filename=filename)
    if printout := issued.first():
        return printout
    kind = Phrase.of(Document.Kind(document.kind).label)
    is_credit, lines = document.payable < 0, _lines_to_print(document)
    form, xml = format_of(document), ""
    if form and (edition or (_waits_for_numbers(document) and not _cites_a_trial(document))):
        xml = e_invoice_of(document)
    elif form and not _waits_for_numbers(document):
        xml = fitting_xml(form, document, lines)
    is_polish = form is not None and document.seller.country == "PL"
    ksef = codes_of(document, xml or e_invoice_of(document)) if is_polish else None
    summary = summary_of(document, lines)
    lines = summary.lines if summary else lines
    is_brief = not summary and len(lines) > MOST_LINES_PRINTED
    # Of a very long one they are not printed, but are then ready for the first look at its page.
    changes = document.line_count > MOST_LINES_PRINTED and changes_since_last(document)
    code = transfer_code(document, document.amount_due)
    return issue_printout(
        document,
        template="billing/print/document.html",
        title=Phrase("{part}: {label}", part=kind, label=f"KSeF {edition[1:]}")
        if edition
        else kind,
        filename=filename,
        xml=xml,
        xml_filename=form.filename(document) if form and xml else "",
        context={
            "document": document,
            "language": document.printed_language,
            "lines": lines,
            "summary": summary,
            "groups": [LineGroup(lines)] if summary else groups_of(lines, by_rate=is_brief),
            "charges": is_brief and charges_of(document),
            "changes": is_brief and changes,
            "allocations": document.set_off_at_issue,
            "seller": document.seller,
            "buyer": document.buyer,
            "contract_number": document.contract_number,
            "printed_on": document.issued_on,
            "qr_url": code and qr_url(code),
            "title": kind,
            "ksef": ksef,
            "is_credit": is_credit,
            "has_e_invoices": document.seller.country in FORMATS,
            # A credit document states its amounts as positive.
            "sign": -1 if is_credit else 1,
        },
    )
