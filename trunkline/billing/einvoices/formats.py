from collections.abc import Sequence

from django.utils import translation

from trunkline.accounts.models import Provider
from trunkline.billing.einvoices.base import Format, serialized
from trunkline.billing.einvoices.factur_x import FacturX
from trunkline.billing.einvoices.fattura_pa import FatturaPA
from trunkline.billing.einvoices.ksef import Ksef
from trunkline.billing.models import Document, Line

# By the seller's country. A seller elsewhere issues PDFs alone.
FORMATS: dict[str, Format] = {"IT": FatturaPA(), "FR": FacturX(), "PL": Ksef()}


def format_of(document: Document) -> Format | None:
    """A statement of penalties or interest is no invoice, and has none."""
    if document.kind in Document.STATEMENTS:
        return None
    return FORMATS.get(document.seller.country)


def language_of(provider: Provider) -> str:
    """That of its offices' files, which decides between code pages."""
    return provider.country.lower() if provider.country in FORMATS else "en"


def xml_of(form: Format, document: Document, lines: Sequence[Line]) -> str:
    with translation.override(document.printed_language):
        return serialized(form.tree(document, lines))
