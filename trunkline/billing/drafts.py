"""From lines to a document with its parties, VAT and set-off. Nothing here writes."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.accounts.models import Customer, VatTreatment
from trunkline.billing.copies import PartyCopy
from trunkline.billing.models import Account, Allocation, Document, Line, TaxRule
from trunkline.billing.queries import open_credits
from trunkline.billing.vat import VatBand, vat_bands
from trunkline.core.errors import Refusal
from trunkline.core.money import ZERO, total


class MissingMasterData(Refusal):
    code = "missing_master_data"


@dataclass(frozen=True)
class Draft:
    document: Document
    lines: list[Line]
    allocations: list[Allocation]


class Drafter:
    """Drafts one account's documents for one day, using each open credit only once."""

    def __init__(self, account: Account, today: date) -> None:
        self.account, self.agreement, self.today = account, account.agreement, today
        self._credits = open_credits(account)
        self._tax = self._tax_rule()
        # Reverse charge and split payment follow from who the customer is, not an employee.
        is_customer = account.payer_id == self.agreement.customer_id
        self._treatment = self.agreement.vat_treatment if is_customer else VatTreatment.STANDARD

    def invoice(self, lines: list[Line]) -> Draft:
        """An invoice, or a credit note if the lines come to less than nothing."""
        self._require_master_data()
        treatment = self._treatment
        rate = Decimal(0) if treatment == VatTreatment.REVERSE_CHARGE else self._tax.rate
        for line in lines:
            line.vat_rate = None if line.charge and line.charge.is_outside_vat else rate
        is_credit = total(line.amount for line in lines) < 0
        wording: dict[str, str] = {
            VatTreatment.REVERSE_CHARGE: self._tax.reverse_charge_wording,
            VatTreatment.SPLIT_PAYMENT: self._tax.split_payment_wording,
        }
        kind = Document.Kind.CREDIT_NOTE if is_credit else Document.Kind.INVOICE
        return self._draft(kind, lines, [wording.get(treatment, ""), self._tax.invoice_wording])

    def penalty_statement(self, lines: list[Line]) -> Draft:
        return self._draft(Document.Kind.PENALTY_STATEMENT, lines, [self._tax.penalty_wording])

    def _draft(self, kind: str, lines: list[Line], wording: list[str]) -> Draft:
        bands = vat_bands((line.amount, line.vat_rate) for line in lines)
        net, vat = total(band.base for band in bands), total(band.vat for band in bands)
        is_split = self._treatment == VatTreatment.SPLIT_PAYMENT
        payable = net if is_split else net + vat
        allocations = self._set_off(payable)
        if stamp_duty := self._stamp_duty(bands):
            wording = [*wording, self._tax.stamp_wording]
        document = Document(
            kind=kind,
            agreement=self.agreement,
            account=self.account,
            issued_on=self.today,
            due_on=self.today + timedelta(self.agreement.days_to_pay) if payable > 0 else None,
            seller=PartyCopy.of(self.agreement.provider),
            buyer=PartyCopy.of(self.account.payer),
            contract_number=self.agreement.reference,
            currency=self.agreement.offer.currency,
            vat_treatment=self._treatment,
            vat_bands=bands,
            legal_wording=[text for text in wording if text],
            line_count=len(lines),
            net=net,
            vat=vat,
            total=net + vat,
            stamp_duty=stamp_duty,
            payable=payable,
            set_off=total(allocation.amount for allocation in allocations),
        )
        return Draft(document, lines, allocations)

    def _set_off(self, payable: Decimal) -> list[Allocation]:
        """Oldest credit first. What exceeds this document is carried forward."""
        allocations = []
        for credit, left in self._credits.items():
            if (used := min(left, payable)) > 0:
                allocations.append(Allocation(credit=credit, amount=used))
                self._credits[credit] -= used
                payable -= used
        return allocations

    def _stamp_duty(self, bands: list[VatBand]) -> Decimal:
        untaxed = abs(total(band.base for band in bands if not band.rate))
        threshold = self._tax.stamp_threshold
        return self._tax.stamp_duty if threshold is not None and untaxed > threshold else ZERO

    def _tax_rule(self) -> TaxRule:
        provider = self.agreement.provider
        rule = TaxRule.objects.filter(country=provider.country, valid_from__lte=self.today).first()
        if rule is None:
            message = _("There is no tax rule for %(country)s. An admin can add one.")
            raise MissingMasterData(message % {"country": provider.get_country_display()})
        return rule

    def _require_master_data(self) -> None:
        seller, buyer = self.agreement.provider, self.account.payer
        if not (seller.vat_number and seller.iban):
            message = _("%(name)s needs a VAT number and an IBAN before it can invoice.")
            raise MissingMasterData(message % {"name": seller})
        is_identified = buyer.vat_number or (
            buyer.kind != Customer.Kind.COMPANY and buyer.registration_number
        )
        if not is_identified:
            raise MissingMasterData(_("%(name)s has no VAT number.") % {"name": buyer})
