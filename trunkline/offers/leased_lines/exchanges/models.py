from decimal import ROUND_DOWN, Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from geographiclib.geodesic import Geodesic

from trunkline.accounts.models import ProviderRecord
from trunkline.core.fields import ExactField


class Exchange(ProviderRecord):
    """A provider's exchange (centrale). Circuits are priced on the distance between two."""

    code = models.SlugField(_("code"), max_length=20)
    name = models.CharField(_("name"), max_length=100)
    latitude = ExactField(
        _("latitude"),
        validators=[MinValueValidator(-90), MaxValueValidator(90)],
        help_text=_("In decimal degrees, as in 45.4642."),
    )
    longitude = ExactField(
        _("longitude"), validators=[MinValueValidator(-180), MaxValueValidator(180)]
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("exchange")
        constraints = [
            models.UniqueConstraint(fields=["provider", "code"], name="one_exchange_per_code")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("exchange", args=[self.pk])


def kilometres_between(here: tuple[Decimal, Decimal], there: tuple[Decimal, Decimal]) -> Decimal:
    """As the crow flies between two latitudes and longitudes, on the WGS 84 ellipsoid."""
    metres = Geodesic.WGS84.Inverse(*map(float, (*here, *there)))["s12"]
    # Cut, not rounded: the offer rounds to whole km, and rounding twice could gain one.
    return Decimal(metres / 1000).quantize(Decimal("0.01"), ROUND_DOWN)
