"""Italy: FPR12 for companies and people, FPA12 for public bodies."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from anyascii import anyascii
from django.utils.http import int_to_base36
from django.utils.translation import gettext as _

from trunkline.accounts.models import Customer, VatTreatment
from trunkline.billing.copies import PartyCopy
from trunkline.billing.einvoices.base import Node, Tags, amount, one_line, wording_of
from trunkline.billing.models import Account, Document, Line, TaxRule
from trunkline.billing.tax.vat import Taxation, VatBand

_NAMESPACE = "http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2"
_TAX_CODE = re.compile(r"[0-9]{11}|[A-Z0-9]{16}")
_PEC = re.compile(r"[\w+-]+(\.[\w+-]+)*@[\w-]+(\.[\w-]{2,})+", re.ASCII)
_NO_CODE, _ABROAD = "0000000", "XXXXXXX"

it = Tags()


class FatturaPA:
    name = "FatturaPA"
    platform = "SdI"
    currency: str | None = None
    has_split_payment = True
    corrects_only_by_credit_note = False
    identifier_pattern = r"(?=.*[0-9])[0-9A-Za-z]{1,36}"

    def gaps(self, account: Account, tax: TaxRule) -> Iterator[str]:
        agreement, buyer = account.agreement, account.payer
        for party in (agreement.provider, buyer):
            if party.country == "IT" and not re.fullmatch("[0-9]{5}", party.postcode):
                yield _("The postcode of %(name)s must have five digits.") % {"name": party}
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
                _general(document, sign),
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


def _tax_code(party: PartyCopy | Customer) -> str:
    code = party.registration_number.replace(" ", "").upper()
    return code if party.country == "IT" and _TAX_CODE.fullmatch(code) else ""


def _serial(document: Document) -> str:
    return int_to_base36(document.pk).upper().zfill(5)


def _transmission(document: Document, version: str) -> Node:
    seller, address = document.seller, document.buyer.e_invoice_address.strip()
    code = address.upper() if _is_code(address, 6 if version == "FPA12" else 7) else _NO_CODE
    code = code if document.buyer.country == "IT" else _ABROAD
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
    prefix, number = party.vat_number[:2], party.vat_number[2:]
    if not (number or is_italian):
        prefix, number = party.country, _ascii(party.registration_number)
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


def _general(document: Document, sign: int) -> Node:
    stamp = [it.BolloVirtuale("SI"), it.ImportoBollo(amount(document.stamp_duty))]
    return it.DatiGenerali(
        it.DatiGeneraliDocumento(
            it.TipoDocumento("TD04" if document.is_credit_note else "TD01"),
            it.Divisa(document.currency),
            it.Data(document.issued_on.isoformat()),
            it.Numero(document.reference),
            document.stamp_duty and it.DatiBollo(stamp),
            it.ImportoTotaleDocumento(amount(sign * document.total)),
            document.reason and it.Causale(_latin(document.reason, 200)),
        ),
        it.DatiContratto(
            it.IdDocumento(_ascii(document.contract_number)),
            it.CodiceCUP(document.cup),
            it.CodiceCIG(document.cig),
        ),
        [
            it.DatiFattureCollegate(
                it.IdDocumento(cited.number), it.Data(cited.issued_on.isoformat())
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
    return it.DettaglioLinee(
        it.NumeroLinea(str(number)),
        it.Descrizione(_latin(wording_of(line), 1000)),
        it.DataInizioPeriodo(line.first_day.isoformat()),
        it.DataFinePeriodo(line.last_day.isoformat()),
        it.PrezzoUnitario(amount(sign * line.amount)),
        it.PrezzoTotale(amount(sign * line.amount)),
        _rate(document, line.taxation),
    )


def _band(document: Document, band: VatBand, sign: int) -> Node:
    is_split = document.vat_treatment == VatTreatment.SPLIT_PAYMENT
    purpose = "outside_vat" if band.rate is None else document.vat_treatment
    law = band.reason or document.wording_for(purpose)
    return it.DatiRiepilogo(
        _rate(document, band.taxation),
        it.ImponibileImporto(amount(sign * band.base)),
        it.Imposta(amount(sign * band.vat)),
        band.rate and it.EsigibilitaIVA("S" if is_split else "I"),
        law and it.RiferimentoNormativo(_latin(law, 100)),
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
