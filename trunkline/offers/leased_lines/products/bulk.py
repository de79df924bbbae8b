"""Orders about a list of services, which take effect by themselves on a day."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import one_off
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.plants.exits import premium_exit_fees
from trunkline.offers.leased_lines.plants.holdings import holdings_named
from trunkline.offers.leased_lines.plants.plant import ROOT
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT_SITE,
    NETWORK,
    NETWORK_SITE,
    PLANTS,
    POINT_TO_POINT,
    TAKEOVER,
    TEMPORARY,
)
from trunkline.offers.leased_lines.products.base import LeasedProduct
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules.change import takeover_fee
from trunkline.offers.leased_lines.rules.premiums import PREMIUMS
from trunkline.offers.leased_lines.schemas.changes import (
    OptionWish,
    PremiumsOrder,
    SiteHolderOrder,
    TakeoverOrder,
)
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.orders.models import Service
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import service_menu
from trunkline.web.schema_forms import Options


class _Bulk(LeasedProduct[RequestT]):
    kind = OrderKind.MODIFICATION
    is_priced_on_delivery = True

    def first_answers(self, service: Service) -> Json:
        return {"services": [service.reference], "first_day": service.agreement.today + DAY}

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"services": service_menu(agreement, self.lists)}

    def _plan(
        self, work: Planning, what: object, revisions: list[PlantRevision], count: int, day: date
    ) -> Plan:
        if not revisions:
            raise InvalidInput(_("This changes nothing."))
        work.notes.append(Phrase("In effect from {day}.", day=day))
        label = Phrase("{what} ({count})", what=what, count=count)
        return work.plan(
            label, revisions, work.day_ahead(day, work.agreement.today + DAY, "first_day")
        )


class Premiums(_Bulk[PremiumsOrder]):
    key = "leased_lines.premiums"
    name: StrOrPromise = _("Premium options")
    summary: StrOrPromise = _(
        "Add or end premium repair and availability, on circuits and RPV-D in service."
    )
    schema = PremiumsOrder
    lists = (POINT_TO_POINT, NETWORK)

    def plan(
        self, request: PremiumsOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        wishes = {
            name: wish is OptionWish.ADD
            for name in PREMIUMS
            if (wish := getattr(request, name)) is not OptionWish.KEEP
        }
        ended, revisions = [name for name, is_wanted in wishes.items() if not is_wanted], []
        for held in holdings_named(request.services, agreement, self.lists):
            fees = {
                key: list(premium_exit_fees(service, ended, request.first_day - DAY, is_alone=True))
                for key, service in held.services.items()
            }
            if (after := held.plant.but(**wishes)) != held.plant:
                revisions.append(PlantRevision(held.plant, after, held.services, fees))
        return self._plan(
            Planning(agreement, tariff, facts),
            self.name,
            revisions,
            len(revisions),
            request.first_day,
        )


class SiteHolder(_Bulk[SiteHolderOrder]):
    key = "leased_lines.site_holder"
    name: StrOrPromise = _("Change of site holder")
    summary: StrOrPromise = _("Someone else now holds the premises at which circuits end.")
    schema = SiteHolderOrder
    lists = (POINT_TO_POINT, TEMPORARY, MULTIPOINT_SITE, NETWORK_SITE)

    def plan(
        self, request: SiteHolderOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        by_plant: dict[int, PlantRevision] = {}
        count = 0
        for held in holdings_named(request.services, agreement, self.lists):
            root = held.services[ROOT].pk
            for site in held.plant.sites:
                is_named = (
                    request.ends.covers(site.name)
                    if held.plant.is_circuit
                    else site.key == held.part
                )
                if is_named and site.holder != request.holder:
                    so_far = by_plant[root].after if root in by_plant else None
                    after = (so_far or held.plant).with_site(site.but(holder=request.holder))
                    by_plant[root], count = (
                        PlantRevision(held.plant, after, held.services),
                        count + 1,
                    )
        revisions = _with_volume_fee(list(by_plant.values()), Phrase.of(self.name), count, tariff)
        return self._plan(
            Planning(agreement, tariff, facts), self.name, revisions, count, request.first_day
        )


class Takeover(_Bulk[TakeoverOrder]):
    """The order that passes services to another customer.

    Placed under the new owner's agreement, when they accept a transfer.
    """

    key = TAKEOVER
    name: StrOrPromise = _("Takeover")
    summary: StrOrPromise = _("Circuits pass to another customer, with their terms.")
    schema = TakeoverOrder
    is_negotiated = True

    def plan(
        self, request: TakeoverOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        work = Planning(agreement, tariff, facts)
        former = Agreement.objects.get(pk=work.facts.former_agreement or 0)
        band = band_on(agreement, request.first_day)
        revisions = [
            PlantRevision(
                held.plant, held.plant.but(spend_band=band), held.services, is_of_every_part=True
            )
            for held in holdings_named(request.services, former, PLANTS)
        ]
        revisions = _with_volume_fee(revisions, Phrase.of(self.name), len(revisions), tariff)
        return self._plan(work, self.name, revisions, len(revisions), request.first_day)


def _with_volume_fee(
    revisions: list[PlantRevision], label: Phrase, count: int, tariff: Tariff
) -> list[PlantRevision]:
    """One line for all, since the unit price rests on their number."""
    fees = {ROOT: [one_off("volume_fee", label, takeover_fee(count, tariff))]}
    return [replace(first, fees=fees) for first in revisions[:1]] + revisions[1:]
