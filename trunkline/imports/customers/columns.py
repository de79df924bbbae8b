"""The columns of a list of customers, as Italian, French and Polish offices head them."""

import re
from collections.abc import Iterable
from functools import cache

from babel import Locale
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.identifiers import country_choices
from trunkline.accounts.models import Customer
from trunkline.accounts.models.agreements import VatTreatment
from trunkline.accounts.offers import OFFERS, FeeTiming, Offer
from trunkline.core.errors import InvalidInput
from trunkline.core.languages import language_choices
from trunkline.spreadsheets.cells import ChoiceCell, TextCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.tables import plain

CONTRACT_HEADERS = (
    *("contract number", "agreement", "contratto", "numero contratto", "n. contratto"),
    *("contrat", "n° de contrat", "n° contrat", "numéro de contrat"),
    *("umowa", "nr umowy", "numer umowy"),
)


@cache
def _countries() -> dict[str, str]:
    codes = [code for code, _name in country_choices()]
    names = [Locale(language).territories for language in ("en", "it", "fr", "pl")]
    by_name = {plain(named.get(code, code)): code for named in names for code in codes}
    return (
        by_name
        | {code.lower(): code for code in codes}
        | {"ita": "IT", "fra": "FR", "pol": "PL", "uk": "GB", "usa": "US"}
    )


def _country(text: str) -> str:
    if plain(text) not in _countries():
        raise InvalidInput(_("Write a country's name or its two letters, as in IT."))
    return _countries()[plain(text)]


def _code(text: str) -> str:
    return re.sub(r"[\s.-]", "", text).upper()


def _e_invoice_address(text: str) -> str:
    if set(text) == {"0"}:
        return "0000000"
    return text.upper() if text.isalnum() and len(text) <= 7 else text


CUSTOMER_COLUMNS = [
    FileColumn(
        "name",
        (
            *("customer", "company", "ragione sociale", "denominazione", "cliente", "nome"),
            *("raison sociale", "client", "nom", "nazwa", "klient", "firma", "kontrahent"),
        ),
        required=True,
        example="Esempio Reti S.p.A.",
    ),
    FileColumn(
        "street",
        ("address", "street and number", "indirizzo", "via", "adresse", "rue", "ulica", "adres"),
        required=True,
        example="Via del Campione 1",
    ),
    FileColumn(
        "postcode",
        ("postal code", "zip", "zip code", "plz", "cap", "code postal", "cp", "kod pocztowy"),
        required=True,
        may_be_empty=True,
        example="00100",
    ),
    FileColumn(
        "city",
        ("town", "città", "comune", "località", "ville", "commune", "miasto", "miejscowość"),
        required=True,
        example="Roma",
    ),
    FileColumn(
        "province",
        ("state", "county", "provincia", "prov", "département", "województwo"),
        example="RM",
    ),
    FileColumn(
        "country",
        ("paese", "nazione", "pays", "kraj"),
        TextCell(_country),
        help=_("If empty, that of the VAT number's prefix, or else the provider's."),
        example="IT",
    ),
    FileColumn(
        "vat_number",
        (
            "vat",
            "tax number",
            "tax id",
            "ust-idnr",
            "partita iva",
            "p. iva",
            "tva",
            "n° tva",
            "n° de tva",
            "numéro de tva",
            "nip",
        ),
        TextCell(_code),
        help=_("With or without its country prefix."),
        example="IT99999919998",
    ),
    FileColumn(
        "registration_number",
        ("company number", "codice fiscale", "cf", "siren", "krs"),
        TextCell(_code),
        help=_("Its number in the register of companies, or its tax code."),
    ),
    FileColumn(
        "email",
        ("e-mail address", "mail", "posta elettronica", "courriel", "adres e-mail"),
        required=True,
        example="ufficio@esempio.example",
    ),
    FileColumn(
        "e_invoice_address",
        (
            *("codice destinatario", "codice sdi", "sdi", "codice univoco", "codice ipa"),
            *("codice univoco ufficio", "adresse de facturation électronique"),
        ),
        TextCell(_e_invoice_address),
        help=_("In Italy, the SdI code of 7 characters (6 for a public body) or a PEC."),
        example="ABC1234",
    ),
    FileColumn(
        "kind",
        ("type", "tipo", "tipologia", "typ", "rodzaj"),
        ChoiceCell(
            {
                Customer.Kind.COMPANY.value: ("Company", "azienda", "società", "société", "firma"),
                Customer.Kind.PUBLIC_BODY.value: (
                    *("Public body", "PA", "ente pubblico", "pubblica amministrazione"),
                    *("organisme public", "podmiot publiczny"),
                ),
                Customer.Kind.PERSON.value: ("Private person", "privato", "particulier", "osoba"),
            }
        ),
        help=_("A company, if empty."),
    ),
]


def agreement_columns(among: Iterable[Offer] = OFFERS) -> list[FileColumn]:
    """Made when needed, since the offers register later."""
    offers = {offer.key: (offer.key, offer.name, *offer.other_names) for offer in among}
    return [
        FileColumn(
            "contract",
            CONTRACT_HEADERS,
            help=_("The agreement's number. A customer with several has a row for each."),
            example="C-2019-041",
        ),
        FileColumn(
            "offer",
            ("offerta", "offre", "oferta"),
            ChoiceCell(offers),
            help=_("Needed for a new agreement."),
        ),
        FileColumn(
            "starts_on",
            (
                *("first day", "start date", "data inizio", "decorrenza", "date de début"),
                *("date d'effet", "data rozpoczęcia", "data zawarcia"),
            ),
            DATE,
            help=_("The agreement's first day. Needed for a new one."),
            example="2019-03-31",
        ),
        FileColumn(
            "ends_on",
            ("last day", "end date", "data fine", "scadenza", "date de fin", "data zakończenia"),
            DATE,
        ),
        FileColumn(
            "billing_months",
            ("billing period", "periodicità", "périodicité", "okres rozliczeniowy"),
            ChoiceCell(
                {
                    1: ("Monthly", 1, "mensile", "mensuel", "mensuelle", "miesięczny"),
                    2: ("Two-monthly", 2, "bimestrale", "bimestriel", "dwumiesięczny"),
                    3: ("Quarterly", 3, "trimestrale", "trimestriel", "trimestrielle", "kwartalny"),
                }
            ),
            help=_("If empty, this and the next two are as usual for the offer."),
        ),
        FileColumn(
            "fee_timing",
            ("monthly fees are billed", "fatturazione", "facturation", "fakturowanie"),
            ChoiceCell(
                {
                    FeeTiming.ARREARS.value: ("In arrears", "posticipata", "échu", "z dołu"),
                    FeeTiming.ADVANCE.value: ("In advance", "anticipata", "à échoir", "z góry"),
                }
            ),
        ),
        FileColumn(
            "days_to_pay",
            ("giorni di pagamento", "délai de paiement", "termin płatności"),
            NumberCell(places=0, units=("days", "giorni", "gg", "jours", "dni")),
            example=30,
        ),
        FileColumn(
            "vat_treatment",
            ("regime iva", "régime de tva", "rozliczenie vat"),
            ChoiceCell(
                {
                    VatTreatment.STANDARD.value: ("Standard", "ordinario", "normal"),
                    VatTreatment.REVERSE_CHARGE.value: (
                        *("Reverse charge", "inversione contabile"),
                        *("autoliquidation", "odwrotne obciążenie"),
                    ),
                    VatTreatment.SPLIT_PAYMENT.value: ("Split payment", "scissione dei pagamenti"),
                    VatTreatment.NO_VAT.value: ("No VAT", "senza IVA", "sans TVA", "bez VAT"),
                }
            ),
        ),
        FileColumn(
            "language",
            ("language of its documents", "lingua", "langue", "język"),
            ChoiceCell({code: (code, name) for code, name in language_choices()}),
            help=_("Empty for the offer's. Documents that are issued stay as they are."),
        ),
        FileColumn(
            "cig", ("codice cig",), TextCell(_code), help=_("An Italian public tender's code.")
        ),
        FileColumn(
            "cup", ("codice cup",), TextCell(_code), help=_("An Italian public project's code.")
        ),
    ]
