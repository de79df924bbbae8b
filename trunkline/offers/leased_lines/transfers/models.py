from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Agreement, Customer
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.core.fields import StepsField
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order


class Transfer(Subject):
    """One customer's offer to pass services to another (Allegato A §2.1). Both can see it."""

    class Status(models.TextChoices):
        OFFERED = "offered", pgettext_lazy("takeover", "Offered")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", pgettext_lazy("takeover", "Withdrawn")

    url_name = "transfer"
    is_between_customers = True
    tones = {Status.OFFERED: "orange", Status.ACCEPTED: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OFFERED)
    to_agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="+")
    services = models.JSONField()
    # As they were when offered: neither side may look at the other's services.
    descriptions = StepsField()
    first_day = models.DateField()
    order = models.OneToOneField(Order, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> Phrase:
        return Phrase(
            "From {giver} to {taker}",
            giver=self.customer.name,
            taker=self.to_agreement.customer.name,
        )

    @property
    def customers(self) -> list[Customer]:
        return [self.customer, self.to_agreement.customer]

    def customer_who_sets(self, status: str | None) -> Customer:
        is_answer = status in (self.Status.ACCEPTED, self.Status.DECLINED)
        return self.to_agreement.customer if is_answer else self.customer

    @property
    def takes_comments(self) -> bool:
        return False

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return super().customer_scope(user) | Q(to_agreement__customer=user.customer_id)
