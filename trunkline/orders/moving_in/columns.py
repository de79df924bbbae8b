"""The columns that the services of all offers have."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.imports.customers.columns import CONTRACT_HEADERS
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DATE, DayCell
from trunkline.spreadsheets.numbers import AnyAmountCell
from trunkline.spreadsheets.tables import plain

NEVER = date.min
PRODUCT_HEADERS = ("prodotto", "servizio", "produit", "produkt", "usługa")
TERM_HEADERS = ("commitment", "durata", "durata contrattuale", "engagement", "durée")
SPEED_HEADERS = ("velocità", "débit", "prędkość", "przepływność")
DISTANCE_HEADERS = ("distance", "km", "distanza", "odległość", "długość łącza")
CUSTOMER_REFERENCE_HEADERS = (
    *("customer's reference", "your reference", "riferimento cliente", "rif. cliente"),
    *("référence client", "réf. client", "numer klienta", "oznaczenie klienta"),
)


class _DayOrNever(DayCell):
    def read(self, text: str, way: str) -> date:
        is_never = plain(text) in ("never", "mai", "jamais", "nigdy")
        return NEVER if is_never else super().read(text, way)


COMMON_COLUMNS = [
    FileColumn(
        "contract",
        CONTRACT_HEADERS,
        required=True,
        help=_("The number of an agreement that is here already. It tells the offer."),
        example="C-2019-041",
    ),
    FileColumn(
        "reference",
        (
            *("id", "service id", "former reference", "riferimento", "codice", "codice servizio"),
            *("référence", "réf", "identifiant", "identyfikator", "numer usługi"),
        ),
        required=True,
        help=_("What your former system calls it. It is how a row is known again."),
        example="TD-004711",
    ),
    FileColumn(
        "started_on",
        (
            *("start date", "in service since", "data attivazione", "data di attivazione"),
            *("attivo dal", "mise en service", "date de mise en service"),
            *("data uruchomienia", "data aktywacji"),
        ),
        DATE,
        required=True,
        help=_("Its first day in service."),
        example="2019-03-31",
    ),
    FileColumn(
        "billed_up_to",
        (
            *("billed until", "billed to", "fatturato fino al", "fatturato fino a", "fatturato al"),
            *("facturé jusqu'au", "zafakturowano do", "rozliczono do"),
        ),
        _DayOrNever(),
        required=True,
        help=_(
            "The last day that your former system billed, or “never”. Billing goes on from there."
        ),
        example="2026-02-28",
    ),
    FileColumn(
        "monthly_fee",
        (
            *("agreed price", "price", "monthly", "canone", "canone mensile", "prezzo"),
            *("abonnement", "abonnement mensuel", "prix", "prix mensuel", "redevance mensuelle"),
            *("abonament", "opłata miesięczna", "cena"),
        ),
        AnyAmountCell(),
        help=_("Agreed for all of the row, before VAT. If empty, the price list of its first day."),
        example="1257.00",
    ),
    FileColumn(
        "committed_until",
        (
            *("end of commitment", "scadenza", "fine vincolo", "vincolato fino al"),
            *("fin d'engagement", "engagé jusqu'au", "zobowiązanie do"),
        ),
        DATE,
        help=_("If empty, the end of its term, counted from its first day."),
    ),
    FileColumn("customer_reference", CUSTOMER_REFERENCE_HEADERS, help=_("It goes on invoices.")),
    FileColumn(
        "last_invoice",
        ("ultima fattura", "dernière facture", "ostatnia faktura"),
        help=_("The number of your former system's last invoice. A credit of its days cites it."),
    ),
    FileColumn(
        "last_invoice_on",
        ("data ultima fattura", "date de la dernière facture", "data ostatniej faktury"),
        DATE,
        help=_("The date of that invoice."),
    ),
    FileColumn(
        "last_invoice_identifier",
        ("ksef number", "numer ksef", "numer ksef ostatniej faktury"),
        help=_("Its number on the state's platform, if a credit must cite that."),
    ),
]
