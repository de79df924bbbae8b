"""The offers that an agreement can be for. Each offer registers itself at start-up."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core.calendars import Region
from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.web.pages import Link


class FeeTiming(models.TextChoices):
    """Whether a monthly fee is billed before its month or after it."""

    ARREARS = "arrears", _("In arrears")
    ADVANCE = "advance", _("In advance")


@dataclass(frozen=True)
class BillingDefaults:
    """What a new agreement starts with."""

    billing_months: int = 1
    fee_timing: FeeTiming = FeeTiming.ARREARS
    days_to_pay: int = 30
    usage_invoiced_apart: bool = False
    bills_at_once: bool = False
    # If true, no agreement can choose otherwise.
    ends_services: bool = False


@dataclass(frozen=True)
class Offer:
    """A carrier's published terms for one family of products, as an agreement knows them.

    `terms` are the choices that this offer leaves to each agreement.

    `applications` leads to where a company that has no agreement asks for one. An offer that
    `summarises_invoices` has too many lines to print each. A spreadsheet may call it by any of its
    `other_names`. A regulated one, whose prices are the same for all, `forbids_agreed_prices`.
    """

    key: str
    name: StrOrPromise
    language: str
    currency: str
    region: Region
    billing: BillingDefaults
    terms: type[Schema]
    other_names: tuple[str, ...] = ()
    summarises_invoices: bool = False
    menu: tuple[Link, ...] = ()
    applications: Link | None = None
    forbids_agreed_prices: bool = False

    @property
    def is_own(self) -> bool:
        """Entered by an admin, rather than shipped as code."""
        return self.key not in OFFERS.in_code()


OFFERS = Registry[Offer]()


def offer_choices() -> list[tuple[str, StrOrPromise]]:
    return [(offer.key, offer.name) for offer in OFFERS]
