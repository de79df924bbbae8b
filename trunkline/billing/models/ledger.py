"""What was issued. Amounts are signed as the seller sees them: a credit is negative."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer, User, VatTreatment
from trunkline.activity.models import Subject
from trunkline.billing.copies import PartyField, VatBandsField
from trunkline.billing.models.owed import Account, Charge, Described, Fee
from trunkline.core import formatting
from trunkline.core.fields import ExactField, MoneyField
from trunkline.core.phrases import Phrase
from trunkline.core.seals import Seal

_FINAL = (Seal("UPDATE"), Seal("DELETE"))


class Document(Subject):
    """`payable` is the total less any VAT that the buyer pays to the state instead."""

    class Kind(models.TextChoices):
        INVOICE = "invoice", _("Invoice")
        CREDIT_NOTE = "credit_note", _("Credit note")
        PENALTY_STATEMENT = "penalty_statement", _("Penalty statement")

    SERIES: dict[str, str] = {
        Kind.INVOICE: "INV",
        Kind.CREDIT_NOTE: "CRN",
        Kind.PENALTY_STATEMENT: "PST",
    }

    url_name = "invoice"
    changes_with = (*Subject.changes_with, "account__payer__name", "reduced_by")
    seals = _FINAL

    kind = models.CharField(max_length=20, choices=Kind)
    account = models.ForeignKey(Account, models.PROTECT, related_name="documents")
    issued_on = models.DateField(db_index=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    due_on = models.DateField(null=True)
    seller = PartyField()
    buyer = PartyField()
    contract_number = models.CharField(max_length=40)
    currency = models.CharField(max_length=3)
    vat_treatment = models.CharField(max_length=20, choices=VatTreatment)
    vat_bands = VatBandsField()
    legal_wording = models.JSONField()
    line_count = models.PositiveIntegerField()
    net = MoneyField()
    vat = MoneyField()
    total = MoneyField()
    stamp_duty = MoneyField()
    payable = MoneyField()
    set_off = MoneyField()

    class Meta:
        ordering = ["-issued_on", "-pk"]

    @property
    def amount_due(self) -> Decimal:
        return self.payable - self.set_off

    @property
    def customer(self) -> Customer:
        return self.account.payer

    @property
    def is_for_another_payer(self) -> bool:
        return self.account.payer_id != self.agreement.customer_id

    @classmethod
    def customer_scope(cls, user: User) -> Q:
        return Q(account__payer=user.customer_id)


class Line(Described):
    """A line that bills a fee names its `month`; a later one for that month is a revision."""

    seals = (
        *_FINAL,
        Seal(
            "INSERT",
            "NEW.position >= (SELECT line_count FROM billing_document WHERE id = NEW.document_id)",
        ),
    )

    document = models.ForeignKey(Document, models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField()
    charge = models.OneToOneField(Charge, models.PROTECT, null=True, related_name="line")
    fee = models.ForeignKey(Fee, models.PROTECT, null=True, related_name="lines")
    month = models.DateField(null=True)
    revision = models.PositiveSmallIntegerField(default=0)
    first_day = models.DateField()
    last_day = models.DateField()
    amount = MoneyField()
    vat_rate = ExactField(null=True)

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["document", "position"], name="one_line_per_position"),
            models.UniqueConstraint(
                fields=["fee", "month", "revision"], name="one_line_per_month_and_revision"
            ),
        ]

    @property
    def item(self) -> tuple[str, Phrase]:
        return self.item_reference, self.heading

    @property
    def period(self) -> str:
        return formatting.span(self.first_day, self.last_day)


class Allocation(models.Model):
    """So much of a credit was set against a debit."""

    seals = _FINAL

    credit = models.ForeignKey(Document, models.PROTECT, related_name="set_against")
    debit = models.ForeignKey(Document, models.PROTECT, related_name="reduced_by")
    amount = MoneyField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="allocates_something")
        ]

    def __str__(self) -> str:
        return f"{self.credit} → {self.debit}"
