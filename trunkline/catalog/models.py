from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Provider, Tracked
from trunkline.accounts.models.base import EVERYTHING
from trunkline.accounts.offers import OFFERS, Offer, offer_choices
from trunkline.accounts.queries import own_offers_closed_to
from trunkline.accounts.viewers import Viewer
from trunkline.catalog.tariff import LAYOUTS, Address, Layout
from trunkline.core import clock
from trunkline.core.fields import ExactField
from trunkline.infrastructure.seals import Seal

BUNDLED_NAME = gettext_noop("Published offer %(month)s")


class PriceList(Tracked):
    """A version of an offer's tables: a draft, then published from a date, then never changed.

    One that has a `provider` is that provider's own. From its first day on, that provider's
    customers buy on its own lists and no longer on the offer's. Nobody else sees it.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        PUBLISHED = "published", _("Published")

    tones = {Status.DRAFT: "orange", Status.PUBLISHED: "green"}
    changes_with = ("cells",)
    seals = (Seal("UPDATE", "OLD.status = 'published'"), Seal("DELETE", "OLD.status = 'published'"))

    uid = models.UUIDField(default=uuid4, unique=True, editable=False)
    offer_key = models.CharField(_("offer"), max_length=40, choices=offer_choices)
    provider = models.ForeignKey(
        Provider,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("only for"),
    )
    name = models.CharField(_("name"), max_length=100)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    valid_from = models.DateField(_("in force from"), null=True, blank=True)
    # Of the versions from one day, the one published last replaces the others.
    place_on_its_day = models.PositiveSmallIntegerField(
        _("place on its day"), default=0, editable=False
    )
    copied_from = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = [models.F("valid_from").desc(nulls_first=True), "-place_on_its_day", "-pk"]
        verbose_name = _("price list")

    def __str__(self) -> str:
        """A bundled version's name is ours, so it is given in the reader's language."""
        month = {"month": self.name[-len("2026-01") :]}
        return gettext(BUNDLED_NAME) % month if self.name == BUNDLED_NAME % month else self.name

    def get_absolute_url(self) -> str:
        return reverse("price-list", args=[self.pk])

    def further_state(self) -> list[object]:
        cells = self.cells.order_by("pk").values_list("pk", "value")
        return list(cells) if self.is_draft else []

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def offer(self) -> Offer:
        return OFFERS[self.offer_key]

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.offer_key]

    @property
    def today(self) -> date:
        return clock.today(self.offer.region.zone)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        is_published = Q(status=cls.Status.PUBLISHED)
        if user.serves_every_provider:
            return is_published
        is_theirs = Q(provider=None) | Q(provider__in=user.provider_ids)
        return is_published & is_theirs & ~Q(offer_key__in=own_offers_closed_to(user))

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        with_its_provider = Agreement.visible_to(user).filter(
            offer_key=OuterRef("offer_key"), provider=OuterRef("provider")
        )
        is_theirs = (Q(provider=None) & _of_their_offers(user)) | Q(Exists(with_its_provider))
        return Q(status=cls.Status.PUBLISHED) & is_theirs


def _of_their_offers(user: Viewer) -> Q:
    return Q(offer_key__in=Agreement.visible_to(user).values("offer_key"))


def _in_published_list(row: str) -> str:
    status = f"SELECT status FROM catalog_pricelist WHERE id = {row}.price_list_id"
    return f"({status}) = 'published'"


class Cell(Tracked):
    """One figure of a price list: a price, a number of days, a percentage."""

    changes_with = None
    seals = (
        Seal("INSERT", _in_published_list("NEW")),
        Seal("UPDATE", _in_published_list("OLD")),
        Seal("DELETE", _in_published_list("OLD")),
    )

    price_list = models.ForeignKey(PriceList, models.CASCADE, related_name="cells")
    table = models.CharField(max_length=60)
    row = models.CharField(max_length=60)
    column = models.CharField(max_length=60)
    value = ExactField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["price_list", "table", "row", "column"], name="one_figure_per_cell"
            )
        ]

    def __str__(self) -> str:
        return ".".join(self.address)

    @property
    def address(self) -> Address:
        return self.table, self.row, self.column


class AddedFigure(models.Model):
    """A figure that a price list got after it was published, for a cell that an upgrade added.

    It is kept beside the list's own cells, and like them it never changes.
    """

    seals = (Seal("UPDATE"), Seal("DELETE"))

    price_list = models.ForeignKey(PriceList, models.PROTECT, related_name="added_figures")
    table = models.CharField(max_length=60)
    row = models.CharField(max_length=60)
    column = models.CharField(max_length=60)
    value = ExactField()
    added_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["price_list", "table", "row", "column"], name="one_added_figure_per_cell"
            )
        ]

    def __str__(self) -> str:
        return f"{self.table}.{self.row}.{self.column}"


class BundledVersion(models.Model):
    """A dated folder of an offer's bundled figures, as it reached this installation.

    It outlives a discarded draft, which is therefore not made again.
    """

    offer_key = models.CharField(max_length=40)
    dated = models.DateField()
    price_list = models.OneToOneField(
        PriceList, models.SET_NULL, null=True, related_name="bundled_version"
    )
    # Table, row, column and figure, as text.
    rows = models.JSONField(default=list)

    class Meta:
        ordering = ["dated", "pk"]

    def __str__(self) -> str:
        return f"{self.offer_key} {self.dated}"

    @property
    def figures(self) -> Mapping[Address, Decimal]:
        stored = (((table, row, column), Decimal(text)) for table, row, column, text in self.rows)
        return LAYOUTS[self.offer_key].in_place(stored)

    @figures.setter
    def figures(self, figures: Mapping[Address, Decimal]) -> None:
        self.rows = [[*address, str(value)] for address, value in figures.items()]


class BundleCheck(models.Model):
    """The state of an offer's bundle when it was last installed. It spares each start the work."""

    offer_key = models.CharField(max_length=40, primary_key=True)
    fingerprint = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.offer_key


class ClosingDay(Tracked):
    """A local holiday, such as a patron saint's day, on top of the national ones."""

    offer_key = models.CharField(_("calendar of"), max_length=40, choices=offer_choices)
    day = models.DateField(_("day"))
    name = models.CharField(_("name"), max_length=100)
    is_observed = models.BooleanField(_("observed"), default=True)

    class Meta:
        ordering = ["-day"]
        verbose_name = _("closing day")
        constraints = [
            models.UniqueConstraint(fields=["offer_key", "day"], name="one_closing_per_day")
        ]

    def __str__(self) -> str:
        return f"{self.name} {self.day.year}"

    def get_absolute_url(self) -> str:
        return reverse("closing-day", args=[self.pk])

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return EVERYTHING

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return _of_their_offers(user)
