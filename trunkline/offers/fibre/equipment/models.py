from django.db import models

from trunkline.orders.models import Order, Service


class EquipmentReturn(models.Model):
    """The provider's equipment on the site of a line that is under notice or has ended."""

    line = models.OneToOneField(Service, models.PROTECT, related_name="equipment_return")
    order = models.ForeignKey(Order, models.PROTECT, related_name="+")
    due_on = models.DateField()
    units = models.PositiveSmallIntegerField(default=1)
    reminded_on = models.DateField(null=True)
    returned_on = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.line} {self.due_on}"
