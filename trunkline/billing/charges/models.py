"""What is owed. Higher packages post it; billing runs turn it into invoices."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Customer, VatTreatment
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.billing.copies import CitationsField
from trunkline.catalog.models import PriceList
from trunkline.core.fields import AnyMoneyField, PhraseField, StepsField
from trunkline.core.money import ZERO, rounded
from trunkline.core.periods import DAY, Span, fee_for_span
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.seals import Seal


class Stream(models.TextChoices):
    """A kind of charge, such as subscriptions or usage.

    An agreement may ask for each on an invoice of its own.
    """

    SUBSCRIPTION = "subscription", _("Subscription")
    USAGE = "usage", _("Usage")


class Account(Subject):
    """One payer's ledger under an agreement. The payer is usually, not always, the customer."""

    url_name = "balance"
    changes_with = (*Subject.changes_with, "payer__name", "items")

    payer = models.ForeignKey(Customer, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["agreement", "payer"], name="one_account_per_payer")
        ]

    def __str__(self) -> str:
        return f"{self.payer} ({self.agreement})"

    @classmethod
    def of(cls, agreement: Agreement, payer: Customer | None = None) -> "Account":
        """Opened when first needed."""
        payer_id = payer.pk if payer else agreement.customer_id
        account, _created = cls.objects.get_or_create(
            reference=f"ACC-{agreement.pk}-{payer_id}",
            defaults={"agreement": agreement, "payer_id": payer_id},
        )
        return account

    @property
    def customer(self) -> Customer:
        return self.payer

    @property
    def label(self) -> Phrase:
        return Phrase("Account under {contract}", contract=self.agreement.reference)

    @property
    def vat_treatment(self) -> str:
        """Reverse charge and split payment follow from who the customer is, not an employee."""
        is_customers = self.payer_id == self.agreement.customer_id
        return self.agreement.vat_treatment if is_customers else VatTreatment.STANDARD

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(payer=user.customer_id)


class Described(models.Model):
    """An amount's description and working.

    `item_reference` and `heading` say what an amount is for, in its poster's own words.
    """

    item_reference = models.CharField(max_length=30, db_index=True)
    heading = PhraseField()
    description = PhraseField()
    steps = StepsField()
    price_list = models.ForeignKey(PriceList, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.description)


class Charge(Described):
    """A one-off amount, owed on `occurred_on` for the days that it `covers`.

    A correction is a further revision that holds the difference.
    """

    seals = (Seal("UPDATE"), Seal("DELETE"))

    account = models.ForeignKey(Account, models.PROTECT, related_name="charges")
    source = models.CharField(max_length=120)
    revision = models.PositiveSmallIntegerField(default=0)
    stream = models.CharField(max_length=20, choices=Stream, default=Stream.SUBSCRIPTION)
    amount = AnyMoneyField()
    is_outside_vat = models.BooleanField(default=False)
    occurred_on = models.DateField()

    covers_from = models.DateField()
    # For one that is owed before its days are over.
    covers_to = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "revision"], name="one_charge_per_revision")
        ]

    @property
    def covers(self) -> Span:
        return Span(self.covers_from, self.covers_to or self.occurred_on)


class Fee(Described):
    """A monthly amount over a span of days.

    Months up to `settled_through` are known to be billed as owed, so runs skip them. An item is
    first billed after the period of `item_since`; a fee that replaces another does not wait.
    Days up to `billed_elsewhere_to` were billed by the system from which the item was moved in.
    """

    account = models.ForeignKey(Account, models.PROTECT, related_name="fees")
    key = models.CharField(max_length=60)
    monthly = AnyMoneyField()
    item_since = models.DateField()
    starts_on = models.DateField()
    ends_on = models.DateField(null=True)
    settled_through = models.DateField(null=True)
    billed_elsewhere_to = models.DateField(null=True)
    # That system's last invoice, if it is known: a credit of those days cites it.
    former_invoices = CitationsField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["item_reference", "key"],
                condition=models.Q(ends_on=None),
                name="one_running_fee_per_key",
            )
        ]

    @property
    def span(self) -> Span:
        return Span(self.starts_on, self.ends_on or date.max)

    def reopen_from(self, day: date) -> None:
        """Have the next run look at that day's month, and the later ones, again."""
        if self.settled_through:
            self.settled_through = min(self.settled_through, day.replace(day=1) - DAY)

    def owed_for_days(self, days: Span) -> Decimal:
        return rounded(fee_for_span(self.monthly, days), self.account.currency)

    def owed_for(self, month: Span) -> Decimal:
        return self.owed_for_days(self.span.overlap(month))

    def billed_elsewhere_for(self, month: Span) -> Decimal:
        if self.billed_elsewhere_to is None:
            return ZERO
        days = Span(self.starts_on, self.billed_elsewhere_to).overlap(month)
        return self.owed_for_days(days)
