from datetime import date

from django.db import models

from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.core.periods import DAY, Span
from trunkline.orders.models import Order
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DelayCause


class Delay(models.Model):
    """One move of a delivery date. It has a `new_due`, or else a start and, in time, an end."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="delays")
    cause_key = models.CharField(max_length=40)
    reason = models.TextField()
    new_due = models.DateField(null=True)
    started_on = models.DateField(null=True)
    ended_on = models.DateField(null=True)
    # Whether it ended only because its order did. It goes on if that is reinstated.
    is_cut_short = models.BooleanField(default=False)
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.cause.label)

    @property
    def cause(self) -> DelayCause:
        return DELIVERY_TERMS[self.order.product_key].causes[self.cause_key]

    @property
    def is_ongoing(self) -> bool:
        return self.started_on is not None and self.ended_on is None

    def days_lost(self, today: date) -> Span:
        """The day on which it ends is not lost: work can go on then."""
        assert self.started_on is not None
        return Span(self.started_on, (self.ended_on or today) - DAY)
