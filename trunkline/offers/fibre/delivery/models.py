from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.orders.models import Order, Proposal
from trunkline.sla.models import Delay


class Obstacle(models.Model):
    """What voids a connection's price and date. It stands for as long as its delay goes on."""

    class Kind(models.TextChoices):
        PUBLIC = "public", _("DEC in the public domain")
        PRIVATE = "private", _("DEC in the private domain, before any works")
        PRIVATE_BEGUN = "private_begun", _("DEC in the private domain, after works have begun")
        CABLING = "cabling", _("Extra indoor cabling, found on site")

    order = models.ForeignKey(Order, models.PROTECT, related_name="obstacles")
    kind = models.CharField(max_length=15, choices=Kind)
    delay = models.OneToOneField(Delay, models.PROTECT, related_name="+")
    proposal = models.OneToOneField(Proposal, models.PROTECT, null=True, related_name="+")
    quoted_on = models.DateField(null=True)
    lead_weeks = models.PositiveSmallIntegerField(null=True)
    own_works_until = models.DateField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()

    @classmethod
    def standing_on(cls, order: Order) -> "Obstacle | None":
        return cls.objects.filter(order=order, delay__ended_on=None).first()

    @property
    def is_free_to_refuse(self) -> bool:
        return self.kind in (self.Kind.PUBLIC, self.Kind.PRIVATE)

    @property
    def voids_price(self) -> bool:
        """Until the new quote is accepted, or the works are left to the customer."""
        is_agreed = self.proposal and self.proposal.decision == Proposal.Decision.ACCEPTED
        return not (self.kind == self.Kind.CABLING or self.own_works_until or is_agreed)
