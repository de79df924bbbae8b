from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.billing.base_models import AccountSubject
from trunkline.core.fields import AnyMoneyField, ExactField
from trunkline.core.phrases import Phrase


class Adjustment(AccountSubject):
    """A manual charge or a negotiated discount.

    A one-off `amount` on `first_day`, or a `percent` off the monthly fees of whole months.

    A percentage is for one service if it has an `item_reference`, and else for all.
    """

    class Kind(models.TextChoices):
        CHARGE = "charge", _("One-off charge")
        DISCOUNT = "discount", _("One-off discount")
        PERCENTAGE = "percentage", _("Percentage off monthly fees")

    class Status(models.TextChoices):
        STANDING = "standing", _("In force")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    url_name = "adjustment"
    tones = {Status.STANDING: "green"}

    kind = models.CharField(max_length=12, choices=Kind)
    status = models.CharField(max_length=10, choices=Status, default=Status.STANDING)
    description = models.CharField(max_length=200)
    reason = models.TextField()
    amount = AnyMoneyField(null=True)
    percent = ExactField(null=True)
    item_reference = models.CharField(max_length=30, blank=True)
    first_day = models.DateField()
    last_day = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase.of(self.Kind(self.kind).label)

    @property
    def grounds(self) -> Phrase:
        return Phrase("Reason: {reason}", reason=self.reason)
