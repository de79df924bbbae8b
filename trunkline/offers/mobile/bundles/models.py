from django.db import models

from trunkline.core.fields import ExactField, MoneyField, StepsField
from trunkline.orders.models import Service


class BundleUse(models.Model):
    """Messages that were sent against a bundle of bulk SMS."""

    service = models.OneToOneField(Service, models.PROTECT, related_name="bundle_use")
    size = ExactField()
    remaining = ExactField()
    notified_on = models.DateField(null=True)
    # The day by which that notice said that its share was used.
    notice_due_on = models.DateField(null=True)
    overflow = MoneyField()
    steps = StepsField()

    def __str__(self) -> str:
        return str(self.service)
