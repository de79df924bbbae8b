"""The text of the QR code that fills in a euro transfer (European Payments Council, EPC069-12)."""

from decimal import Decimal

from trunkline.accounts.countries import SEPA
from trunkline.billing.einvoices.base import one_line
from trunkline.billing.models import Document

MOST = Decimal("999999999.99")
LONGEST_NAME = 70


def transfer_code(document: Document, amount: Decimal) -> str:
    """Empty if no such code can be made."""
    seller = document.seller
    if document.currency != "EUR" or seller.compact_iban[:2] not in SEPA or not 0 < amount <= MOST:
        return ""
    # Version 2 needs no BIC, and character set 1 is UTF-8. Purpose and ISO reference stay empty.
    header = ["BCD", "002", "1", "SCT", ""]
    payee = [one_line(seller.name, LONGEST_NAME), seller.compact_iban]
    return "\n".join([*header, *payee, f"EUR{amount:.2f}", "", "", document.reference])
