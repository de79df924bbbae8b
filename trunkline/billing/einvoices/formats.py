from collections.abc import Sequence

from django.utils import translation

from trunkline.accounts.models import Provider
from trunkline.billing.copies import PartyCopy
from trunkline.billing.documents.summaries import shorter_and_shorter
from trunkline.billing.einvoices.base import Format, serialized
from trunkline.billing.einvoices.factur_x import FacturX, PlainFacturX
from trunkline.billing.einvoices.fattura_pa import FatturaPA
from trunkline.billing.einvoices.ksef import Ksef
from trunkline.billing.models import Document, Line

# By the seller's country. A seller elsewhere issues PDFs alone, unless it chooses Factur-X.
FORMATS: dict[str, Format] = {"IT": FatturaPA(), "FR": FacturX(), "PL": Ksef()}
EN_16931 = PlainFacturX()


def format_for(seller: Provider | PartyCopy) -> Format | None:
    return FORMATS.get(seller.country) or (EN_16931 if seller.issues_factur_x else None)


def format_of(document: Document) -> Format | None:
    """A statement of penalties or interest is no invoice, and has none."""
    return None if document.kind in Document.STATEMENTS else format_for(document.seller)


def language_of(provider: Provider) -> str:
    """That of its offices' files, which decides between code pages."""
    return provider.country.lower() if provider.country in FORMATS else "en"


def xml_of(form: Format, document: Document, lines: Sequence[Line]) -> str:
    with translation.override(document.printed_language):
        return serialized(form.tree(document, lines))


def fitting_xml(form: Format, document: Document, lines: Sequence[Line]) -> str:
    """With as much detail as the format has room for. The shortest has a line for each rate."""
    xml = ""
    for told in shorter_and_shorter(document, lines):
        if len(told) <= form.most_lines:
            xml = xml_of(form, document, told)
            if len(xml.encode()) <= form.most_bytes:
                break
    return xml
