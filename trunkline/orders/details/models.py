import re
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Tracked
from trunkline.accounts.models.base import EVERYTHING
from trunkline.accounts.viewers import Viewer
from trunkline.orders.products.registry import PRODUCTS, full_name, product_choices

_PLACE = re.compile(r"\{(year|yy|number(?::([1-9]))?)\}")
CIRCUIT_ID = re.compile(r"[A-Z0-9][A-Z0-9 ./_:-]*")


class WithDetails(models.Model):
    """The notes that an order passes on to its services, and the carrier's own fields."""

    cost_centre = models.CharField(max_length=60, blank=True)
    site_contact = models.CharField(max_length=200, blank=True)
    custom_fields = models.JSONField(default=dict)

    class Meta:
        abstract = True


class CircuitPattern(Tracked):
    """How the circuit id of a product's new services is made, such as LL/{year}/{number:5}."""

    product_key = models.CharField(_("product"), max_length=60, unique=True)
    pattern = models.CharField(
        _("pattern"),
        max_length=40,
        help_text=_(
            "As in LL/{year}/{number:5}, where the number has five digits. {yy} is the short year."
        ),
    )
    next_number = models.PositiveIntegerField(
        _("next number"), default=1, help_text=_("One that is taken is skipped.")
    )
    is_active = models.BooleanField(_("in use"), default=True)

    class Meta:
        ordering = ["product_key"]
        verbose_name = _("pattern for circuit ids")

    def __str__(self) -> str:
        product = PRODUCTS.get(self.product_key)
        return full_name(product) if product else self.product_key

    def get_absolute_url(self) -> str:
        return reverse("circuit-pattern", args=[self.pk])

    def clean(self) -> None:
        if self.product_key and self.product_key not in dict(product_choices()):
            raise ValidationError(
                {"product_key": _("“%(name)s” is unknown here.") % {"name": self.product_key}}
            )
        if not self.pattern:
            return
        places = [found[1] for found in _PLACE.finditer(self.pattern)]
        if sum(place.startswith("number") for place in places) != 1:
            raise ValidationError({"pattern": _("It needs {number} once, to tell ids apart.")})
        if not CIRCUIT_ID.fullmatch(self.filled(1, date(2000, 1, 1))):
            message = _("Use letters, digits, spaces and . / _ : - and begin with no mark.")
            raise ValidationError({"pattern": message})

    def filled(self, number: int, day: date) -> str:
        def value(place: re.Match[str]) -> str:
            years = {"year": f"{day:%Y}", "yy": f"{day:%y}"}
            return years.get(place[1]) or str(number).zfill(int(place[2] or 1))

        return _PLACE.sub(value, self.pattern).upper()

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING
