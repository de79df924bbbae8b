"""Poland: FA(3). A credit note is a KOR, whose amounts are differences and keep their sign."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from django.utils.translation import gettext as _
from stdnum.eu.vat import MEMBER_STATES
from stdnum.pl import nip

from trunkline.accounts.models import VatTreatment
from trunkline.billing.copies import Citation, PartyCopy
from trunkline.billing.einvoices.base import (
    Format,
    Node,
    Tags,
    amount,
    one_line,
    order_numbers,
    wording_of,
)
from trunkline.billing.models import Account, Document, Line, TaxRule
from trunkline.billing.tax.vat import Taxation
from trunkline.core.money import total

_NAMESPACE = "http://crd.gov.pl/wzor/2025/06/25/13775/"
_EU_PREFIXES = {state.upper() for state in MEMBER_STATES} - {"GR"} | {"EL"}
_YES, _NO, _TRANSFER = "1", "2", "6"
# Any key will do that joins the buyer's former details to the present ones.
_BUYER = "1"
_MOST_ORDERS = 100
# The fields that take the net and the VAT of the lines with each rate code, in the schema's order.
_TOTALS = [
    (("23", "22"), "P_13_1", "P_14_1"),
    (("8", "7"), "P_13_2", "P_14_2"),
    (("5",), "P_13_3", "P_14_3"),
    (("zw",), "P_13_7", None),
    (("np I",), "P_13_8", None),
    (("np II",), "P_13_9", None),
    (("oo",), "P_13_10", None),
]

pl = Tags(_NAMESPACE, {None: _NAMESPACE})


class Ksef(Format):
    name = "KSeF FA(3)"
    platform = "KSeF"
    currency: str | None = "PLN"
    has_split_payment = False
    corrects_only_by_credit_note = True
    identifier_pattern = (
        r"[1-9]([0-9][1-9]|[1-9][0-9])[0-9]{7}-20[2-9][0-9](0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
        r"-[0-9A-F]{6}-?[0-9A-F]{6}-[0-9A-F]{2}"
    )

    credit_needs_citation = True
    most_bytes = 1_000_000
    # A line has up to three remarks, and an invoice has room for 10,000.
    most_lines = 3333
    days_to_send, counts_working_days, days_to_send_again, days_to_answer = 1, True, 1, 1

    def is_identifier(self, text: str) -> bool:
        # Imported late: few processes need it.
        from ksef_client.utils.ksef_number import is_valid_ksef_number

        return is_valid_ksef_number(text)

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        for party in (account.agreement.provider, account.payer):
            if party.vat_number.startswith("PL") and not nip.is_valid(party.vat_number):
                yield _("The NIP of %(name)s has a wrong digit.") % {"name": party}
        if not any(f"{tax.rate:f}" in codes for codes, _net, _vat in _TOTALS):
            yield _("FA(3) has no VAT rate of %(rate)s%%.") % {"rate": tax.rate}

    def filename(self, document: Document) -> str:
        return f"{document.reference}.xml"

    def tree(self, document: Document, lines: Sequence[Line]) -> Node:
        seller, buyer = document.seller, document.buyer
        originals = document.cited_documents if document.is_credit_note else []
        seller_then = _as_it_was(seller, [each.seller for each in originals])
        buyer_then = _as_it_was(buyer, [each.buyer for each in originals])
        numbers = {
            each.reference: each.transmission.identifier
            for each in originals
            if hasattr(each, "transmission")
        }
        orders, has_one_period = order_numbers(lines), len({line.period for line in lines}) == 1
        return pl.Faktura(
            pl.Naglowek(
                pl.KodFormularza("FA", kodSystemowy="FA (3)", wersjaSchemy="1-0E"),
                pl.WariantFormularza("3"),
                pl.DataWytworzeniaFa(f"{document.issued_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
                pl.SystemInfo("Trunkline"),
            ),
            pl.Podmiot1(
                _is_for_another_state(document) and pl.PrefiksPodatnika("PL"), _party(seller)
            ),
            pl.Podmiot2(
                _party(buyer), buyer_then and pl.IDNabywcy(_BUYER), pl.JST(_NO), pl.GV(_NO)
            ),
            pl.Fa(
                pl.KodWaluty(document.currency),
                pl.P_1(document.issued_on.isoformat()),
                pl.P_2(document.reference),
                pl.OkresFa(
                    pl.P_6_Od(min(line.first_day for line in lines).isoformat()),
                    pl.P_6_Do(max(line.last_day for line in lines).isoformat()),
                ),
                list(_totals(document)),
                pl.P_15(amount(document.total)),
                _annotations(document),
                pl.RodzajFaktury("KOR" if document.is_credit_note else "VAT"),
                pl.PrzyczynaKorekty(one_line(document.reason, 256)),
                [
                    _corrected(cited, numbers.get(cited.number, cited.identifier))
                    for cited in document.cites
                ],
                seller_then and pl.Podmiot1K(_party(seller_then)),
                buyer_then and pl.Podmiot2K(_party(buyer_then), pl.IDNabywcy(_BUYER)),
                [
                    _remarks(number, line, has_one_period, names_order=len(orders) > 1)
                    for number, line in enumerate(lines, 1)
                ],
                [
                    _line(document, number, line, has_one_period)
                    for number, line in enumerate(lines, 1)
                ],
                document.set_off and _set_off(document),
                document.amount_due > 0 and _payment(document),
                pl.WarunkiTransakcji(
                    pl.Umowy(pl.NrUmowy(one_line(document.contract_number))),
                    [pl.Zamowienia(pl.NrZamowienia(each)) for each in list(orders)[:_MOST_ORDERS]],
                ),
            ),
            pl.Stopka(pl.Informacje(pl.StopkaFaktury(one_line(seller.legal_footer)))),
        )


def _party(party: PartyCopy) -> list[Node]:
    prefix, number = party.vat_number[:2], party.vat_number[2:]
    if prefix == "PL":
        identity = [pl.NIP(number)]
    elif prefix in _EU_PREFIXES:
        identity = [pl.KodUE(prefix), pl.NrVatUE(number)]
    elif number:
        identity = [pl.KodKraju(party.country), pl.NrID(party.vat_number)]
    else:
        identity = [pl.BrakID(_YES)]
    return [
        pl.DaneIdentyfikacyjne(identity, pl.Nazwa(one_line(party.name, 512))),
        pl.Adres(
            pl.KodKraju(party.country),
            pl.AdresL1(one_line(party.street, 512)),
            pl.AdresL2(one_line(f"{party.postcode} {party.city}", 512)),
        ),
    ]


def _as_it_was(party: PartyCopy, on_originals: list[PartyCopy]) -> PartyCopy | None:
    """The same taxpayer's name and address on a corrected invoice, if they have changed since."""
    same = (each for each in on_originals if each.tax_identity == party.tax_identity)
    return next((each for each in same if each.name_and_address != party.name_and_address), None)


def _is_for_another_state(document: Document) -> bool:
    is_reversed = document.vat_treatment == VatTreatment.REVERSE_CHARGE
    return is_reversed and document.buyer.vat_number[:2] in _EU_PREFIXES - {"PL"}


def _code(document: Document, taxation: Taxation) -> str:
    if taxation.is_exempt:
        return "zw"
    if rate := taxation.rate:
        return f"{rate.normalize():f}"
    if rate is not None and _is_for_another_state(document):
        return "np II"
    return "oo" if rate is not None and document.buyer.country == "PL" else "np I"


def _totals(document: Document) -> Iterator[object]:
    for codes, net, vat in _TOTALS:
        if bands := [
            band for band in document.vat_bands if _code(document, band.taxation) in codes
        ]:
            yield getattr(pl, net)(amount(total(band.base for band in bands)))
            yield vat and getattr(pl, vat)(amount(total(band.vat for band in bands)))


def _annotations(document: Document) -> Node:
    law = one_line("; ".join(b.reason for b in document.vat_bands if b.taxation.is_exempt), 256)
    return pl.Adnotacje(
        pl.P_16(_NO),
        pl.P_17(_NO),
        pl.P_18(_YES if document.vat_treatment == VatTreatment.REVERSE_CHARGE else _NO),
        pl.P_18A(_NO),
        pl.Zwolnienie([pl.P_19(_YES), pl.P_19A(law)] if law else pl.P_19N(_YES)),
        pl.NoweSrodkiTransportu(pl.P_22N(_YES)),
        pl.P_23(_NO),
        pl.PMarzy(pl.P_PMarzyN(_YES)),
    )


def _corrected(cited: Citation, ksef_number: str) -> Node:
    return pl.DaneFaKorygowanej(
        pl.DataWystFaKorygowanej(cited.issued_on.isoformat()),
        pl.NrFaKorygowanej(cited.number),
        [pl.NrKSeF(_YES), pl.NrKSeFFaKorygowanej(ksef_number)] if ksef_number else pl.NrKSeFN(_YES),
    )


def _remarks(number: int, line: Line, has_one_period: bool, names_order: bool) -> list[Node]:
    """What a line has no field of its own for."""
    remarks = {
        "Okres": "" if has_one_period else f"{line.first_day} - {line.last_day}",
        "MPK": one_line(line.cost_centre),
        "Numer zamówienia": one_line(line.order_number) if names_order else "",
    }
    return [
        pl.DodatkowyOpis(pl.NrWiersza(str(number)), pl.Klucz(key), pl.Wartosc(text))
        for key, text in remarks.items()
        if text
    ]


def _line(document: Document, number: int, line: Line, has_one_period: bool) -> Node:
    return pl.FaWiersz(
        pl.NrWierszaFa(str(number)),
        not has_one_period and pl.P_6A(line.last_day.isoformat()),
        pl.P_7(one_line(f"{wording_of(line)}, {line.period}", 512)),
        pl.P_8A("usł."),
        pl.P_8B("1"),
        pl.P_9A(amount(line.amount)),
        pl.P_11(amount(line.amount)),
        pl.P_12(_code(document, line.taxation)),
    )


def _set_off(document: Document) -> Node:
    return pl.Rozliczenie(
        pl.Odliczenia(pl.Kwota(amount(document.set_off)), pl.Powod("Potrącenie")),
        pl.SumaOdliczen(amount(document.set_off)),
        pl.DoZaplaty(amount(document.amount_due)),
    )


def _payment(document: Document) -> Node:
    return pl.Platnosc(
        pl.TerminPlatnosci(pl.Termin(str(document.due_on))),
        pl.FormaPlatnosci(_TRANSFER),
        pl.RachunekBankowy(
            pl.NrRB(document.seller.compact_iban),
            pl.NazwaBanku(one_line(document.seller.bank, 256)),
        ),
    )
