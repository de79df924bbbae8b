"""Italy: FPR12 for companies and people, FPA12 for public bodies."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from anyascii import anyascii
from django.utils.translation import gettext as _
from stdnum.it import codicefiscale

from trunkline.accounts.countries import EU, WITH_VAT_PREFIX
from trunkline.accounts.models import Customer, Party, VatTreatment
from trunkline.billing.copies import PartyCopy
from trunkline.billing.einvoices.base import (
    Format,
    Node,
    Tags,
    amount,
    one_line,
    order_numbers,
    pieces,
    wording_of,
)
from trunkline.billing.models import Account, Document, Line, TaxRule
from trunkline.billing.tax.vat import Taxation, VatBand
from trunkline.core.money import ZERO

_NAMESPACE = "http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2"
_TAX_CODE = re.compile(r"[0-9]{11}|[A-Z0-9]{16}")
_PEC = re.compile(r"[\w+-]+(\.[\w+-]+)*@[\w-]+(\.[\w-]{2,})+", re.ASCII)
_NO_CODE, _ABROAD, _SAN_MARINO = "0000000", "XXXXXXX", "2R4GTO8"
# VAT prefixes that are no country's code.
_COUNTRIES = {"EL": "GR", "XI": "GB"}
_LONGEST_CODE, _LONGEST_LAW = 20, 100

it = Tags()


class FatturaPA(Format):
    name = "FatturaPA"
    platform = "SdI"
    currency: str | None = None
    has_split_payment = True
    corrects_only_by_credit_note = False
    identifier_pattern = r"(?=.*[0-9])[0-9A-Za-z]{1,36}"
    most_bytes = 4_900_000  # SdI takes 5 MB, with the signature.
    days_to_send, days_to_send_again, days_to_answer = 12, 5, 5

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        agreement, buyer = account.agreement, account.payer
        for party in (agreement.provider, buyer):
            if party.country == "IT" and not re.fullmatch("[0-9]{5}", party.postcode):
                yield _("The postcode of %(name)s must have five digits.") % {"name": party}
            if (code := _tax_code(party)) and not codicefiscale.is_valid(code):
                yield _("The codice fiscale of %(name)s has a wrong character.") % {"name": party}
        if buyer.country != "IT":
            return
        address, facts = buyer.e_invoice_address.strip(), {"name": buyer, "contract": agreement}
        if buyer.registration_number and not (buyer.vat_number or _tax_code(buyer)):
            yield _("The registration number of %(name)s is no codice fiscale.") % facts
        if buyer.kind == Customer.Kind.PUBLIC_BODY:
            if not _is_code(address, 6):
                yield _("%(name)s needs its office's 6-character e-invoice address.") % facts
            if not agreement.cig:
                yield _("Agreement %(contract)s needs its CIG.") % facts
        elif address.upper() == _ABROAD:
            yield _("XXXXXXX is for buyers abroad, and %(name)s is in Italy.") % facts
        elif buyer.kind == Customer.Kind.COMPANY and not (
            _is_code(address, 7) or _PEC.fullmatch(address)
        ):
            yield _("%(name)s needs a 7-character code or a PEC as e-invoice address.") % facts

    def filename(self, document: Document) -> str:
        """As SdI wants it: the sender, and five characters that the sender never uses again."""
        return f"{document.seller.vat_number}_{_serial(document)}.xml"

    def tree(self, document: Document, lines: Sequence[Line]) -> Node:
        buyer, sign = document.buyer, -1 if document.is_credit_note else 1
        is_public = buyer.kind == Customer.Kind.PUBLIC_BODY and buyer.country == "IT"
        version = "FPA12" if is_public else "FPR12"
        return Tags(_NAMESPACE, {"p": _NAMESPACE}).FatturaElettronica(
            it.FatturaElettronicaHeader(
                _transmission(document, version),
                it.CedentePrestatore(_party(document.seller, it.RegimeFiscale("RF01"))),
                it.CessionarioCommittente(_party(buyer)),
            ),
            it.FatturaElettronicaBody(
                _general(document, lines, sign),
                it.DatiBeniServizi(
                    [_line(document, number, line, sign) for number, line in enumerate(lines, 1)],
                    [_band(document, band, sign) for band in document.vat_bands],
                ),
                document.amount_due > 0 and _payment(document),
            ),
            versione=version,
        )


def _latin(text: object, limit: int) -> str:
    """The schema knows only Latin-1, so Łódź is written Lódz and € is EUR."""
    letters = (letter if letter <= "ÿ" else anyascii(letter) for letter in one_line(text))
    return one_line("".join(letters), limit) or "-"


def _ascii(text: str) -> str:
    return one_line(anyascii(text), 20) or "-"


def _is_code(address: str, length: int) -> bool:
    return bool(re.fullmatch(f"[A-Za-z0-9]{{{length}}}", address))


def _tax_code(party: PartyCopy | Party) -> str:
    code = party.registration_number.replace(" ", "").upper()
    return code if party.country == "IT" and _TAX_CODE.fullmatch(code) else ""


def _serial(document: Document) -> str:
    return document.transmission.serial


def _tax_id(party: PartyCopy) -> tuple[str, str]:
    """The country that gave it, and the number without a prefix."""
    number = party.vat_number
    if party.country == "SM":
        return "SM", re.sub(r"\D", "", number or party.registration_number) or "-"
    country = _COUNTRIES.get(number[:2], number[:2])
    if country in EU or (country == party.country and country in WITH_VAT_PREFIX - {"CH"}):
        return country, number[2:]
    if party.country == "IT":
        return "", ""
    return party.country, one_line(anyascii(number or party.registration_number), 28) or "-"


def _recipient(buyer: PartyCopy, version: str) -> str:
    """A buyer abroad who has an Italian VAT number cannot have the code for abroad (00313)."""
    if buyer.country == "SM":
        return _SAN_MARINO
    if buyer.country != "IT" and _tax_id(buyer)[0] != "IT":
        return _ABROAD
    address = buyer.e_invoice_address.strip().upper()
    is_code = _is_code(address, 6 if version == "FPA12" else 7) and address != _ABROAD
    return address if is_code else _NO_CODE


def _transmission(document: Document, version: str) -> Node:
    seller, address = document.seller, document.buyer.e_invoice_address.strip()
    code = _recipient(document.buyer, version)
    return it.DatiTrasmissione(
        it.IdTrasmittente(
            it.IdPaese("IT"), it.IdCodice(_tax_code(seller) or seller.vat_number[2:])
        ),
        it.ProgressivoInvio(_serial(document)),
        it.FormatoTrasmissione(version),
        it.CodiceDestinatario(code),
        code == _NO_CODE and _PEC.fullmatch(address) and it.PECDestinatario(address),
    )


def _party(party: PartyCopy, *further: Node) -> list[Node]:
    is_italian, province = party.country == "IT", party.province.upper()
    prefix, number = _tax_id(party)
    return [
        it.DatiAnagrafici(
            it.IdFiscaleIVA(it.IdPaese(prefix), it.IdCodice(number)),
            it.CodiceFiscale(_tax_code(party)),
            it.Anagrafica(it.Denominazione(_latin(party.name, 80))),
            further,
        ),
        it.Sede(
            it.Indirizzo(_latin(party.street, 60)),
            it.CAP(party.postcode if is_italian else "00000"),
            it.Comune(_latin(party.city if is_italian else f"{party.postcode} {party.city}", 60)),
            is_italian and re.fullmatch("[A-Z]{2}", province) and it.Provincia(province),
            it.Nazione(party.country),
        ),
    ]


def _general(document: Document, lines: Sequence[Line], sign: int) -> Node:
    laws = [law for band in document.vat_bands if len(law := _law(document, band)) > _LONGEST_LAW]
    remarks = [
        each
        for text in [document.reason, *laws]
        if text
        for each in pieces(_latin(text, 4000), 200)
    ]
    stamp = [it.BolloVirtuale("SI"), it.ImportoBollo(amount(document.stamp_duty))]
    return it.DatiGenerali(
        it.DatiGeneraliDocumento(
            it.TipoDocumento("TD04" if document.is_credit_note else "TD01"),
            it.Divisa(document.currency),
            it.Data(document.issued_on.isoformat()),
            it.Numero(document.reference),
            document.stamp_duty and it.DatiBollo(stamp),
            it.ImportoTotaleDocumento(amount(sign * document.total)),
            [it.Causale(each) for each in remarks],
        ),
        [
            it.DatiOrdineAcquisto(
                len(places) < len(lines)
                and [it.RiferimentoNumeroLinea(str(each)) for each in places],
                it.IdDocumento(_ascii(number)),
                it.CodiceCUP(document.cup),
                it.CodiceCIG(document.cig),
            )
            for number, places in order_numbers(lines).items()
        ],
        it.DatiContratto(
            it.IdDocumento(_ascii(document.contract_number)),
            it.CodiceCUP(document.cup),
            it.CodiceCIG(document.cig),
        ),
        [
            it.DatiFattureCollegate(
                it.IdDocumento(_ascii(cited.number)), it.Data(cited.issued_on.isoformat())
            )
            for cited in document.cites
        ],
    )


def _rate(document: Document, taxation: Taxation) -> list[object]:
    rate = taxation.rate
    if taxation.reason:
        nature = "N4" if taxation.is_exempt else "N2.2"
    elif rate is None:
        nature = "N1"
    elif document.vat_treatment == VatTreatment.REVERSE_CHARGE:
        nature = "N6.9" if document.buyer.country == "IT" else "N2.1"
    else:
        nature = "" if rate else "N2.2"
    return [it.AliquotaIVA(amount(rate or Decimal(0))), it.Natura(nature)]


def _line(document: Document, number: int, line: Line, sign: int) -> Node:
    centre, is_reversed = (
        one_line(anyascii(line.cost_centre)),
        document.vat_treatment == VatTreatment.REVERSE_CHARGE,
    )
    owes_vat_at_home = (
        is_reversed and line.taxation == Taxation(ZERO) and document.buyer.country in EU - {"IT"}
    )
    return it.DettaglioLinee(
        it.NumeroLinea(str(number)),
        it.Descrizione(_latin(wording_of(line), 1000)),
        it.DataInizioPeriodo(line.first_day.isoformat()),
        it.DataFinePeriodo(line.last_day.isoformat()),
        it.PrezzoUnitario(amount(sign * line.amount)),
        it.PrezzoTotale(amount(sign * line.amount)),
        _rate(document, line.taxation),
        it.RiferimentoAmministrazione(centre[:_LONGEST_CODE].rstrip()),
        owes_vat_at_home and it.AltriDatiGestionali(it.TipoDato("INVCONT")),
        # Their own fields cut these short.
        [
            it.AltriDatiGestionali(it.TipoDato(kind), it.RiferimentoTesto(_latin(text, 60)))
            for kind, text in (("CDC", line.cost_centre), ("ORDINE", line.order_number))
            if len(text) > _LONGEST_CODE
        ],
    )


def _law(document: Document, band: VatBand) -> str:
    purpose = "outside_vat" if band.rate is None else document.vat_treatment
    return band.reason or document.wording_for(purpose)


def _band(document: Document, band: VatBand, sign: int) -> Node:
    is_split = document.vat_treatment == VatTreatment.SPLIT_PAYMENT
    # A longer one stands in full among the document's remarks.
    law = _law(document, band) and pieces(_latin(_law(document, band), 4000), _LONGEST_LAW)[0]
    return it.DatiRiepilogo(
        _rate(document, band.taxation),
        it.ImponibileImporto(amount(sign * band.base)),
        it.Imposta(amount(sign * band.vat)),
        band.rate and it.EsigibilitaIVA("S" if is_split else "I"),
        law and it.RiferimentoNormativo(law),
    )


def _payment(document: Document) -> Node:
    return it.DatiPagamento(
        it.CondizioniPagamento("TP02"),
        it.DettaglioPagamento(
            it.ModalitaPagamento("MP05"),
            it.DataScadenzaPagamento(str(document.due_on)),
            it.ImportoPagamento(amount(document.amount_due)),
            it.IBAN(document.seller.compact_iban),
            it.CodicePagamento(document.reference),
        ),
    )
