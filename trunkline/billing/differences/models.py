from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import NOTHING
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.core.fields import AnyMoneyField, PhraseField, StepsField


class Difference(Subject):
    """An amount on the books that is not what the recorded facts come to.

    Both amounts are what the customer owes, so a penalty is negative. One that `is_held` was found
    by an upgrade or was waived before, and only staff can post it. Any other is also posted by the
    next event that bears on it.
    """

    class Status(models.TextChoices):
        OPEN = "open", _("To decide")
        POSTED = "posted", _("Posted")
        WAIVED = "waived", _("Waived")
        GONE = "gone", _("No longer differs")

    UNPOSTED = (Status.OPEN, Status.WAIVED)

    url_name = "difference"
    tones = {Status.OPEN: "orange", Status.POSTED: "green"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    derivation_key = models.CharField(max_length=60)
    scope_id = models.BigIntegerField()
    source = models.CharField(max_length=120)
    label = PhraseField()
    recorded = AnyMoneyField()
    recomputed = AnyMoneyField()
    steps = StepsField()
    found_on = models.DateField()
    is_held = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["source"],
                condition=Q(status__in=("open", "waived")),
                name="one_unposted_difference",
            )
        ]

    @property
    def amount(self) -> Decimal:
        """What posting it adds to the customer's bill."""
        return self.recomputed - self.recorded

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return NOTHING


class RulesEdition(models.Model):
    """An edition of the program's rules with which this home's amounts have been compared."""

    number = models.PositiveSmallIntegerField(unique=True)

    def __str__(self) -> str:
        return str(self.number)
