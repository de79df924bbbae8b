"""What was issued. Amounts are signed as the seller sees them: a credit is negative."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.countries import WITH_E_INVOICES
from trunkline.accounts.models import User, VatTreatment
from trunkline.billing.adjustments.models import Adjustment
from trunkline.billing.base_models import FINAL, AccountSubject
from trunkline.billing.charges.models import Charge, Described, Fee
from trunkline.billing.copies import CitationsField, NotesField, PartyField, VatBandsField
from trunkline.billing.runs.models import BillingRun
from trunkline.billing.tax.vat import Taxation
from trunkline.core import formatting
from trunkline.core.fields import AnyMoneyField, ExactField
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.seals import Seal


class Document(AccountSubject):
    """An issued invoice, credit note, or statement of penalties or interest. It never changes.

    `payable` is the total less any VAT that the buyer pays to the state instead.

    A credit note `cites` the invoices that it corrects. If that is only one, it is `corrects`. What
    is left to pay today is on the document's `item` in the ledger.
    """

    class Kind(models.TextChoices):
        INVOICE = "invoice", _("Invoice")
        CREDIT_NOTE = "credit_note", _("Credit note")
        PENALTY_STATEMENT = "penalty_statement", _("Penalty statement")
        INTEREST_STATEMENT = "interest_statement", _("Interest statement")

    # These bill no sale, so they have no VAT and no e-invoice.
    STATEMENTS = (Kind.PENALTY_STATEMENT, Kind.INTEREST_STATEMENT)

    SERIES: dict[str, str] = {
        Kind.INVOICE: "INV",
        Kind.CREDIT_NOTE: "CRN",
        Kind.PENALTY_STATEMENT: "PST",
        Kind.INTEREST_STATEMENT: "INT",
    }

    url_name = "invoice"
    changes_with = (*AccountSubject.changes_with, "item")
    seals = FINAL

    kind = models.CharField(max_length=20, choices=Kind)
    run = models.ForeignKey(BillingRun, models.PROTECT, null=True, related_name="documents")
    issued_on = models.DateField(db_index=True)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    due_on = models.DateField(null=True)
    seller = PartyField()
    buyer = PartyField()
    contract_number = models.CharField(max_length=40)
    cig = models.CharField(max_length=10, blank=True)
    cup = models.CharField(max_length=15, blank=True)
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="credit_notes")
    cites = CitationsField(default=list)
    reason = models.TextField(blank=True)
    currency = models.CharField(max_length=3)
    # Empty on those issued when every document was in its offer's language.
    language = models.CharField(max_length=2, blank=True)
    # Empty for VAT.
    tax_name = models.CharField(max_length=30, blank=True)
    vat_treatment = models.CharField(max_length=20, choices=VatTreatment)
    vat_bands = VatBandsField()
    legal_wording = NotesField()
    line_count = models.PositiveIntegerField()
    net = AnyMoneyField()
    vat = AnyMoneyField()
    total = AnyMoneyField()
    stamp_duty = AnyMoneyField()
    payable = AnyMoneyField()
    set_off = AnyMoneyField()
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["-issued_on", "-pk"]

    @property
    def amount_due(self) -> Decimal:
        """On the day of issue."""
        return self.payable - self.set_off

    @property
    def printed_language(self) -> str:
        return self.language or self.agreement.offer.language

    @property
    def is_without_tax(self) -> bool:
        """Then it shows no rates. An e-invoice's copy always does."""
        is_spared = self.vat_treatment in (VatTreatment.STANDARD, VatTreatment.NO_VAT)
        has_rates = any(band.rate or band.reason for band in self.vat_bands)
        return is_spared and not has_rates and self.seller.country not in WITH_E_INVOICES

    @property
    def unworded_treatment(self) -> str:
        """A special treatment is always named, even if the tax rule has no words for it."""
        special = self.vat_treatment in (VatTreatment.REVERSE_CHARGE, VatTreatment.SPLIT_PAYMENT)
        if not special or self.kind in self.STATEMENTS:
            return ""
        return "" if self.wording_for(self.vat_treatment) else self.get_vat_treatment_display()

    @property
    def is_invoice(self) -> bool:
        return self.kind == self.Kind.INVOICE

    @property
    def is_credit_note(self) -> bool:
        return self.kind == self.Kind.CREDIT_NOTE

    @property
    def is_for_another_payer(self) -> bool:
        return self.account.payer_id != self.agreement.customer_id

    @property
    def set_off_at_issue(self) -> models.QuerySet[models.Model]:
        """The ledger's allocations that reduced it as it was issued."""
        made = self.item.reduced_by.filter(at_issue=True)
        return made.select_related("credit__document", "credit__payment")

    @cached_property
    def cited_documents(self) -> "list[Document]":
        """Those of `cites` that were issued here."""
        numbers = [each.number for each in self.cites if not each.is_elsewhere]
        cited = Document.objects.filter(reference__in=numbers).select_related("transmission")
        return list(cited.order_by("pk"))

    def wording_for(self, purpose: str) -> str:
        return next((note.text for note in self.legal_wording if note.purpose == purpose), "")


class Line(Described):
    """One line of an invoice, credit note or penalty statement.

    A line that bills a fee or a discount names its `month`; a later one is a revision.

    One that takes back part of an earlier line `corrects` it. If that `is_granted`, the provider
    waives what was owed, and no run bills it again. Discounts follow what is left, unless the
    waiver does not have `affects_discounts`.
    """

    seals = (
        *FINAL,
        Seal(
            "INSERT",
            "NEW.position > (SELECT line_count FROM billing_document WHERE id = NEW.document_id)",
        ),
    )

    document = models.ForeignKey(Document, models.PROTECT, related_name="lines", db_index=False)
    position = models.PositiveIntegerField()
    charge = models.OneToOneField(Charge, models.PROTECT, null=True, related_name="line")
    fee = models.ForeignKey(Fee, models.PROTECT, null=True, related_name="lines", db_index=False)
    adjustment = models.ForeignKey(Adjustment, models.PROTECT, null=True, related_name="lines")
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    is_granted = models.BooleanField(default=False)
    affects_discounts = models.BooleanField(default=False)
    month = models.DateField(null=True)
    revision = models.PositiveSmallIntegerField(default=0)
    first_day = models.DateField()
    last_day = models.DateField()
    amount = AnyMoneyField()
    vat_rate = ExactField(null=True)
    # Why this line alone is exempt, at a rate of 0, or outside VAT, without one.
    vat_reason = models.CharField(max_length=100, blank=True, default="")
    # What its item was when it was issued. These sort and explain, and are in no digest.
    product_key = models.CharField(max_length=60, blank=True, default="")
    site = models.CharField(max_length=400, blank=True, default="")
    circuit_id = models.CharField(max_length=60, blank=True, default="")
    cost_centre = models.CharField(max_length=60, blank=True, default="")
    order_number = models.CharField(max_length=60, blank=True, default="")

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["document", "position"], name="one_line_per_position"),
            models.UniqueConstraint(
                fields=["fee", "month", "revision"], name="one_line_per_month_and_revision"
            ),
            models.UniqueConstraint(
                fields=["adjustment", "month", "revision"],
                condition=models.Q(adjustment__isnull=False),
                name="one_discount_per_month_and_revision",
            ),
        ]

    @property
    def item(self) -> tuple[str, Phrase]:
        return self.item_reference, self.heading

    @property
    def taxation(self) -> Taxation:
        return Taxation(self.vat_rate, self.vat_reason)

    @taxation.setter
    def taxation(self, taxation: Taxation) -> None:
        self.vat_rate, self.vat_reason = taxation

    @property
    def period(self) -> str:
        return formatting.span(self.first_day, self.last_day)
