"""From lines to a document with its parties, VAT and set-off."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from trunkline.accounts.models import VatTreatment
from trunkline.billing.copies import Citation, Note, PartyCopy
from trunkline.billing.drafting.credits import credits_former_system
from trunkline.billing.drafting.master_data import (
    require_citation,
    require_master_data,
    tax_rule_for,
)
from trunkline.billing.models import Account, Allocation, Document, Line, OpenItem, TaxRule
from trunkline.billing.tax.vat import Taxation, VatBand, vat_bands
from trunkline.billing.write_offs.queries import standing_write_offs
from trunkline.core.money import ZERO, minor_digits, total

_Kind = Document.Kind
# French law gives these words.
_ON_DEBITS = "Option pour le paiement de la taxe d’après les débits."
_TERMS_OF_PAYMENT = ("late_payment", "recovery_fee", "discount")


@dataclass(frozen=True)
class DraftDocument:
    document: Document
    lines: list[Line]
    item: OpenItem
    allocations: list[Allocation]
    # The write-offs of what it credits, which it takes back as far as it reaches.
    write_offs: list[Allocation] = field(default_factory=list)
    tax: TaxRule | None = None

    @property
    def set_off(self) -> list[Allocation]:
        return [allocation for allocation in self.allocations if allocation.at_issue]


@dataclass
class _Open:
    """What would be left of an item if the drafts so far were issued."""

    item: OpenItem
    left: Decimal


class Drafter:
    """Drafts one account's documents for one day, to be issued in the same order."""

    def __init__(self, account: Account, today: date) -> None:
        self.account, self.agreement, self.today = account, account.agreement, today
        self._tax = tax_rule_for(account, today)
        self._places = minor_digits(account.currency)
        unsettled = account.items.exclude(balance=0).order_by("pk")
        self._open = [_Open(item, item.balance) for item in unsettled]
        self._credit_notes: list[Document] = []

    def rate_today(self, line: Line) -> Decimal | None:
        treatment = self.account.vat_treatment
        if treatment == VatTreatment.NO_VAT or (line.charge and line.charge.is_outside_vat):
            return None
        return Decimal(0) if treatment == VatTreatment.REVERSE_CHARGE else self._tax.rate

    def taxation_today(self, line: Line) -> Taxation:
        return line.taxation if line.vat_reason else Taxation(self.rate_today(line))

    def invoice(self, lines: list[Line]) -> DraftDocument:
        require_master_data(self.account, self._tax)
        bands = vat_bands(((line.amount, line.taxation) for line in lines), places=self._places)
        return self._draft(_Kind.INVOICE, lines, bands, self.account.vat_treatment)

    def credit_note(
        self, lines: list[Line], invoices: Sequence[Document], treatment: str, reason: str = ""
    ) -> DraftDocument:
        """It is set against the `invoices` that it corrects, as far as they are unpaid."""
        require_master_data(self.account, self._tax)
        sole = invoices[0] if len(invoices) == 1 else None
        earlier = [*sole.credit_notes.all(), *self._credit_notes] if sole else []
        bands = vat_bands(
            ((line.amount, line.taxation) for line in lines),
            after=[band for note in earlier if note.corrects == sole for band in note.vat_bands],
            places=self._places,
        )
        draft = self._draft(_Kind.CREDIT_NOTE, lines, bands, treatment, invoices)
        note = draft.document
        note.corrects, note.cites, note.reason = sole, list(map(_citation, invoices)), reason
        for line in filter(credits_former_system, lines):
            former = line.fee.former_invoices if line.fee else []
            note.cites += [each for each in former if each not in note.cites]
        require_citation(note)
        self._credit_notes.append(note)
        return draft

    def penalty_statement(self, lines: list[Line]) -> DraftDocument:
        bands = vat_bands((line.amount, None) for line in lines)
        return self._draft(_Kind.PENALTY_STATEMENT, lines, bands, self.account.vat_treatment)

    def interest_statement(self, lines: list[Line]) -> DraftDocument:
        """One that gives interest back is set against the earlier ones that are unpaid."""
        bands = vat_bands((line.amount, None) for line in lines)
        earlier = list(self.account.documents.filter(kind=_Kind.INTEREST_STATEMENT))
        treatment = self.account.vat_treatment
        return self._draft(_Kind.INTEREST_STATEMENT, lines, bands, treatment, earlier)

    def _draft(
        self,
        kind: str,
        lines: list[Line],
        bands: list[VatBand],
        treatment: str,
        corrected: Sequence[Document] = (),
    ) -> DraftDocument:
        for position, line in enumerate(lines, 1):
            line.position = position
        net, vat = total(band.base for band in bands), total(band.vat for band in bands)
        payable = net if treatment == VatTreatment.SPLIT_PAYMENT else net + vat
        due_on = self.today + timedelta(self.agreement.days_to_pay) if payable > 0 else None
        filed = {"agreement": self.agreement, "account": self.account, "due_on": due_on}
        item = OpenItem(**filed, booked_on=self.today, amount=payable, balance=payable)
        allocations = self._allocations(new := _Open(item, payable), corrected)
        write_offs = self._write_offs(new, corrected)
        stamp_duty = self._stamp_duty(bands)
        seller, buyer = self._parties
        if kind == _Kind.CREDIT_NOTE:
            buyer = _buyer_to_credit(buyer, lines, corrected)
        document = Document(
            **filed,
            kind=kind,
            issued_on=self.today,
            seller=seller,
            buyer=buyer,
            contract_number=self.agreement.reference,
            cig=self.agreement.cig if self._is_customers else "",
            cup=self.agreement.cup if self._is_customers else "",
            currency=self.agreement.offer.currency,
            language=self.agreement.document_language,
            tax_name=self._tax.tax_name,
            vat_treatment=treatment,
            vat_bands=bands,
            legal_wording=self._wording(kind, treatment, bands, stamp_duty, buyer),
            line_count=len(lines),
            net=net,
            vat=vat,
            total=net + vat,
            stamp_duty=stamp_duty,
            payable=payable,
            set_off=total(each.amount for each in allocations if each.at_issue),
        )
        return DraftDocument(document, lines, item, allocations, write_offs, self._tax)

    @cached_property
    def _parties(self) -> tuple[PartyCopy, PartyCopy]:
        return PartyCopy.of(self.agreement.provider), PartyCopy.of(self.account.payer)

    @property
    def _is_customers(self) -> bool:
        return self.account.payer_id == self.agreement.customer_id

    def _allocations(self, new: _Open, corrected: Sequence[Document]) -> list[Allocation]:
        """A debit takes the oldest credit first. Credit that is not used carries forward."""
        is_debit, corrected_ids = new.left > 0, {invoice.pk for invoice in corrected}
        allocations = []
        for other in self._open:
            credit, debit = (other, new) if is_debit else (new, other)
            applies = is_debit or other.item.document_id in corrected_ids
            if applies and (amount := min(-credit.left, debit.left)) > 0:
                credit.left += amount
                debit.left -= amount
                allocations.append(
                    Allocation(
                        credit=credit.item, debit=debit.item, amount=amount, at_issue=is_debit
                    )
                )
        self._open.append(new)
        return allocations

    def _write_offs(self, new: _Open, corrected: Sequence[Document]) -> list[Allocation]:
        """A debt that was given up and is then credited leaves the customer no credit."""
        if new.left >= 0 or not corrected:
            return []
        write_offs = list(standing_write_offs().filter(debit__document__in=corrected))
        new.left = min(new.left + total(each.amount for each in write_offs), ZERO)
        return write_offs

    def _stamp_duty(self, bands: list[VatBand]) -> Decimal:
        untaxed = abs(total(band.base for band in bands if not band.rate))
        threshold = self._tax.stamp_threshold
        return self._tax.stamp_duty if threshold is not None and untaxed > threshold else ZERO

    def _wording(
        self, kind: str, treatment: str, bands: list[VatBand], stamp_duty: Decimal, buyer: PartyCopy
    ) -> list[Note]:
        purposes = ["penalty" if kind == _Kind.PENALTY_STATEMENT else "outside_vat"]
        if kind not in Document.STATEMENTS:
            purposes = [] if treatment == VatTreatment.STANDARD else [str(treatment)]
            taxations = [band.taxation for band in bands]
            if treatment != VatTreatment.NO_VAT and Taxation(None) in taxations:
                purposes.append("outside_vat")
            purposes += ["invoice", *_TERMS_OF_PAYMENT]
        purposes += ["stamp"] if stamp_duty else []
        texts = {purpose: getattr(self._tax, f"{purpose}_wording") for purpose in purposes}
        if VatTreatment.REVERSE_CHARGE in texts:
            texts[VatTreatment.REVERSE_CHARGE.value] = self._tax.reverse_charge_wording_for(
                buyer.country
            )
        seller = self.agreement.provider
        if seller.country == "FR" and seller.vat_on_debits and any(band.rate for band in bands):
            texts["vat_on_debits"] = _ON_DEBITS
        return [Note(purpose=purpose, text=text) for purpose, text in texts.items() if text]


def _buyer_to_credit(
    today: PartyCopy, lines: list[Line], invoices: Sequence[Document]
) -> PartyCopy:
    """A credit goes to the taxpayer who was invoiced, even if the customer is another by now."""
    named = [line.corrects.document for line in lines if line.corrects]
    invoiced = next((each.buyer for each in [*named, *invoices]), today)
    return today if invoiced.tax_identity == today.tax_identity else invoiced


def _citation(invoice: Document) -> Citation:
    transmission = getattr(invoice, "transmission", None)
    return Citation(
        number=invoice.reference,
        issued_on=invoice.issued_on,
        identifier=transmission.identifier if transmission and not transmission.is_trial else "",
    )
