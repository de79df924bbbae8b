"""Poland: FA(3). A credit note is a KOR, whose amounts are differences and keep their sign."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from django.utils.translation import gettext as _
from stdnum.eu.vat import MEMBER_STATES

from trunkline.accounts.models import VatTreatment
from trunkline.billing.copies import Citation, PartyCopy
from trunkline.billing.einvoices.base import Node, Tags, amount, one_line, wording_of
from trunkline.billing.models import Account, Document, Line, TaxRule
from trunkline.billing.tax.vat import Taxation
from trunkline.core.money import total

_NAMESPACE = "http://crd.gov.pl/wzor/2025/06/25/13775/"
_EU_PREFIXES = {state.upper() for state in MEMBER_STATES} - {"GR"} | {"EL"}
_YES, _NO, _TRANSFER = "1", "2", "6"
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


class Ksef:
    name = "KSeF FA(3)"
    platform = "KSeF"
    currency: str | None = "PLN"
    has_split_payment = False
    corrects_only_by_credit_note = True
    identifier_pattern = (
        r"[1-9]([0-9][1-9]|[1-9][0-9])[0-9]{7}-20[2-9][0-9](0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
        r"-[0-9A-F]{6}-?[0-9A-F]{6}-[0-9A-F]{2}"
    )

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        if not any(f"{tax.rate:f}" in codes for codes, _net, _vat in _TOTALS):
            yield _("FA(3) has no VAT rate of %(rate)s%%.") % {"rate": tax.rate}

    def filename(self, document: Document) -> str:
        return f"{document.reference}.xml"

    def tree(self, document: Document, lines: Sequence[Line]) -> Node:
        seller, buyer = document.seller, document.buyer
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
            pl.Podmiot2(_party(buyer), pl.JST(_NO), pl.GV(_NO)),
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
                [_corrected(cited) for cited in document.cites],
                [_line(document, number, line) for number, line in enumerate(lines, 1)],
                document.set_off and _set_off(document),
                document.amount_due > 0 and _payment(document),
                pl.WarunkiTransakcji(pl.Umowy(pl.NrUmowy(one_line(document.contract_number)))),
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


def _corrected(cited: Citation) -> Node:
    return pl.DaneFaKorygowanej(
        pl.DataWystFaKorygowanej(cited.issued_on.isoformat()),
        pl.NrFaKorygowanej(cited.number),
        [pl.NrKSeF(_YES), pl.NrKSeFFaKorygowanej(cited.identifier)]
        if cited.identifier
        else pl.NrKSeFN(_YES),
    )


def _line(document: Document, number: int, line: Line) -> Node:
    return pl.FaWiersz(
        pl.NrWierszaFa(str(number)),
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
