from django.utils.translation import gettext_lazy as _

from trunkline.imports.customers.columns import CONTRACT_HEADERS
from trunkline.spreadsheets.cells import ChoiceCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import AnyAmountCell, NumberCell

INVOICE, CREDIT, DEPOSIT = "invoice", "credit", "deposit"

COLUMNS = [
    FileColumn(
        "contract",
        CONTRACT_HEADERS,
        required=True,
        help=_("The number of an agreement that is here already."),
        example="C-2019-041",
    ),
    FileColumn(
        "kind",
        ("type", "tipo", "tipo documento", "nature", "typ", "rodzaj"),
        ChoiceCell(
            {
                INVOICE: ("Invoice", "fattura", "facture", "faktura"),
                CREDIT: (
                    *("Credit", "credit note", "overpayment", "credito", "nota di credito"),
                    *("avoir", "crédit", "trop-perçu", "korekta", "nadpłata"),
                ),
                DEPOSIT: (
                    "Deposit",
                    "deposito",
                    "deposito cauzionale",
                    "dépôt de garantie",
                    "dépôt",
                    "kaucja",
                ),
            }
        ),
        help=_("If empty, an invoice, or credit where the amount is negative."),
    ),
    FileColumn(
        "number",
        (
            *(
                "invoice",
                "invoice number",
                "document",
                "numero",
                "numero fattura",
                "n. fattura",
                "fattura",
            ),
            *(
                "facture",
                "n° de facture",
                "numéro de facture",
                "numer",
                "numer faktury",
                "nr faktury",
            ),
        ),
        required=True,
        may_be_empty=True,
        help=_("As the customer knows it. It is how a row is known again. A deposit needs none."),
        example="2025/0417",
    ),
    FileColumn(
        "issued_on",
        ("date", "invoice date", "data", "data fattura", "date de facture", "data wystawienia"),
        DATE,
        required=True,
        help=_("For a deposit, the day on which it was paid."),
        example="2026-01-31",
    ),
    FileColumn(
        "due_on",
        ("due", "due date", "scadenza", "échéance", "date d'échéance", "termin płatności"),
        DATE,
        help=_("If empty, by the agreement's days to pay."),
        example="2026-03-02",
    ),
    FileColumn(
        "open_amount",
        (
            *(
                "open",
                "unpaid",
                "outstanding",
                "balance",
                "left to pay",
                "residuo",
                "saldo",
                "da pagare",
            ),
            *("reste à payer", "restant dû", "solde", "do zapłaty", "pozostało do zapłaty"),
        ),
        AnyAmountCell(may_be_negative=True),
        required=True,
        help=_("What is still open of it, with VAT."),
        example="1533.54",
    ),
    FileColumn(
        "reminders_sent",
        ("reminders", "solleciti", "relances", "monity", "upomnienia"),
        NumberCell(places=0),
        help=_("The schedule goes on from there."),
    ),
]
