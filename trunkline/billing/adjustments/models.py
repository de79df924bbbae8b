from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.billing.base_models import AccountSubject
from trunkline.billing.tax.vat import Taxation
from trunkline.core.fields import AnyMoneyField, ExactField
from trunkline.core.phrases import Phrase


class Adjustment(AccountSubject):
    """A manual charge or a negotiated discount.

    An `amount` that is owed once, monthly or yearly from `first_day`, or a `percent` off the
    monthly fees of whole months. For a minimum, the `amount` is the least that the agreement is
    charged in each month or year.

    What recurs is for one service if it has an `item_reference`, and else for the agreement.
    """

    class Kind(models.TextChoices):
        CHARGE = "charge", _("One-off charge")
        MONTHLY = "monthly", _("Monthly charge")
        YEARLY = "yearly", _("Yearly charge")
        DISCOUNT = "discount", _("One-off discount")
        PERCENTAGE = "percentage", _("Percentage off monthly fees")
        MONTHLY_MINIMUM = "min_monthly", _("Minimum monthly spend")
        YEARLY_MINIMUM = "min_yearly", _("Minimum yearly spend")

    class Status(models.TextChoices):
        STANDING = "standing", _("In force")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Vat(models.TextChoices):
        USUAL = "", _("As the agreement says")
        EXEMPT = "exempt", _("Exempt")
        OUTSIDE = "outside", _("Outside VAT")

    SERIES = "ADJ"
    RECURRING = (Kind.MONTHLY, Kind.YEARLY)
    MINIMUMS = (Kind.MONTHLY_MINIMUM, Kind.YEARLY_MINIMUM)
    url_name = "adjustment"
    tones = {Status.STANDING: "green"}

    kind = models.CharField(max_length=12, choices=Kind)
    status = models.CharField(max_length=10, choices=Status, default=Status.STANDING)
    description = models.CharField(max_length=200)
    reason = models.TextField()
    amount = AnyMoneyField(null=True)
    percent = ExactField(null=True)
    vat = models.CharField(max_length=10, choices=Vat, blank=True, default="")
    vat_reason = models.CharField(max_length=100, blank=True, default="")
    item_reference = models.CharField(max_length=30, blank=True, db_index=True)
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    # The last day of a recurring charge's service or agreement, if that comes before its own.
    cut_off_on = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase.of(self.Kind(self.kind).label)

    @property
    def taxation(self) -> Taxation:
        """For one whose `vat` is not the usual."""
        return Taxation(Decimal(0) if self.vat == self.Vat.EXEMPT else None, self.vat_reason)

    @property
    def ending(self) -> Phrase | None:
        if self.cut_off_on is None:
            return None
        if self.cut_off_on < self.first_day:
            return Phrase("Nothing is owed: its service or agreement ends before it begins.")
        return Phrase("It ends with its service or agreement, on {day}.", day=self.cut_off_on)

    @property
    def grounds(self) -> Phrase:
        return Phrase("Reason: {reason}", reason=self.reason)
