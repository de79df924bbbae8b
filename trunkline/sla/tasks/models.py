from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Tracked
from trunkline.accounts.models.base import EVERYTHING, NOTHING
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import AssignedSubject
from trunkline.activity.topics import Topic
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order
from trunkline.orders.products.registry import PRODUCTS, full_name
from trunkline.sla.tasks.plans import name_of, worded


class DeliveryPlan(Tracked):
    """An admin's own steps for delivering a product, in place of those that we ship."""

    product_key = models.CharField(_("product"), max_length=60, unique=True)
    # None once an admin has gone back to the shipped plan.
    steps = models.JSONField(_("steps"), null=True, blank=True)

    class Meta:
        verbose_name = _("delivery plan")

    def __str__(self) -> str:
        product = PRODUCTS.get(self.product_key)
        return full_name(product) if product else self.product_key

    def get_absolute_url(self) -> str:
        return reverse("delivery-plan", args=[self.product_key])

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING


class Task(AssignedSubject):
    """One step of one order's delivery. The customer sees only its name and day, if a milestone.

    `forecast_on` is when it is expected to be done, or was. It follows from `expected_on`, which
    its owner may give, or else from its `days` after those that it waits for.
    """

    class Status(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("task", "Waiting")
        READY = "ready", pgettext_lazy("task", "To do")
        DONE = "done", pgettext_lazy("task", "Done")
        SKIPPED = "skipped", pgettext_lazy("task", "Not needed")
        CLOSED = "closed", pgettext_lazy("task", "Closed with its order")

    url_name = "task"
    is_internal = True
    tones = {Status.READY: "blue", Status.DONE: "green"}
    LEFT = (Status.WAITING, Status.READY)

    order = models.ForeignKey(Order, models.PROTECT, related_name="tasks")
    number = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=60)
    team = models.CharField(max_length=60)
    days = models.PositiveSmallIntegerField()
    waits_for = models.JSONField(default=list)
    is_milestone = models.BooleanField(default=False)
    is_customers = models.BooleanField(default=False)
    is_visit = models.BooleanField(default=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    begins_on = models.DateField()
    expected_on = models.DateField(null=True)
    forecast_on = models.DateField()
    done_on = models.DateField(null=True)
    supplier_reference = models.CharField(max_length=60, blank=True)

    class Meta:
        ordering = ["order_id", "number"]
        indexes = [models.Index(fields=["status", "forecast_on"], name="tasks_to_do")]
        constraints = [
            models.UniqueConstraint(fields=["order", "number"], name="one_task_per_step")
        ]

    @property
    def label(self) -> Phrase:
        return name_of(self.name)

    @property
    def team_name(self) -> str:
        return worded(self.team)

    @property
    def topic(self) -> Topic:
        return Topic.ORDER

    @property
    def is_left(self) -> bool:
        return self.status in self.LEFT

    @property
    def locked_after(self) -> Order:
        return self.order

    def customer_addresses(self) -> list[str]:
        return []

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return NOTHING
