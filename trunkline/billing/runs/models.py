from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, Tracked, User
from trunkline.accounts.viewers import Viewer
from trunkline.billing.base_models import ProvidersOwn
from trunkline.billing.charges.models import Account
from trunkline.core import clock


class BillingRun(ProvidersOwn):
    """One billing of a provider's accounts on one day. Each account is a `RunStep`."""

    changes_with = ("steps",)

    started_at = models.DateTimeField(default=clock.now)
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.provider} {self.started_at:%Y-%m-%d}"

    def get_absolute_url(self) -> str:
        return reverse("billing-run", args=[self.pk])

    @property
    def set_aside(self) -> "models.QuerySet[RunStep]":
        steps = self.steps.filter(status=RunStep.Status.SET_ASIDE)
        return steps.select_related("account__payer", "account__agreement")


class RunStep(models.Model):
    """One account's part of a run."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        DONE = "done"
        SET_ASIDE = "set_aside"

    run = models.ForeignKey(BillingRun, models.CASCADE, related_name="steps")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.account)


class BillingSchedule(Tracked):
    """A provider's choice of what billing does by itself each morning.

    A provider without one does it all by hand.
    """

    class Runs(models.TextChoices):
        BY_HAND = "by_hand", _("By hand")
        MONTHLY = "monthly", _("Once a month")
        DAILY = "daily", _("Every day")

    provider = models.OneToOneField(
        Provider, models.PROTECT, related_name="billing_schedule", verbose_name=_("provider")
    )
    runs = models.CharField(_("billing runs"), max_length=10, choices=Runs, default=Runs.MONTHLY)
    day_of_month = models.PositiveSmallIntegerField(
        _("day of the month"), default=3, validators=[MinValueValidator(1), MaxValueValidator(28)]
    )
    reminder_days = models.CharField(
        _("reminders, in days after the due date"),
        max_length=40,
        blank=True,
        default="7 21 45",
        validators=[
            RegexValidator(
                r"^[1-9][0-9]{0,2}([ ,;]+[1-9][0-9]{0,2})*\Z",
                _("Give numbers from 1 to 999, such as: 7 21 45."),
            )
        ],
        help_text=_("Empty for no reminders."),
    )

    class Meta:
        ordering = ["provider__name"]
        verbose_name = _("billing schedule")

    def __str__(self) -> str:
        return str(self.provider)

    def get_absolute_url(self) -> str:
        return reverse("billing-schedule", args=[self.pk])

    @property
    def reminders_after(self) -> list[int]:
        words = self.reminder_days.replace(",", " ").replace(";", " ").split()
        return sorted({int(word) for word in words})

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)
