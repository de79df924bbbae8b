from django.db import models

from trunkline.offers.interconnect.choices import TestGroup
from trunkline.orders.models import Order


class LaunchTest(models.Model):
    """One test of a new interconnection before it carries traffic, and how it went."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="launch_tests")
    group = models.CharField(max_length=20, choices=TestGroup)
    tested_on = models.DateField()
    has_passed = models.BooleanField()
    notes = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_group_display()
