"""A plant as a value. It is the specification that its services keep."""

from collections.abc import Collection
from decimal import Decimal
from enum import StrEnum
from typing import Literal, Self

from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from trunkline.core.errors import InvalidInput
from trunkline.offers.leased_lines.circuits import (
    Circuit,
    Interface,
    ProductKind,
    SpendBand,
    TermYears,
)
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT_SITE,
    NETWORK_FLOW,
    NETWORK_SITE,
    OFFER_KEY,
    PROTECTION,
)
from trunkline.offers.leased_lines.rules.multipoint_quote import FEWEST_BRANCHES
from trunkline.offers.leased_lines.rules.network_quote import is_high_speed
from trunkline.orders.plans import Json

ROOT = ""


class SiteRole(StrEnum):
    WHOLE = ROOT
    SITE = "site"
    FLOW = "flow"
    PROTECTION = "protection"

    def key(self, name: str) -> str:
        return f"{self}:{name}"


class PlantValue(BaseModel, frozen=True):
    def but(self, **changes: object) -> Self:
        return self.model_copy(update=changes)


class Site(PlantValue, frozen=True):
    name: str
    circuit: Circuit
    interface: Interface | None = None
    exchange: str = ""
    exchange_name: str = ""
    address: str = ""
    city: str = ""
    contact: str = ""
    holder: str = ""
    colocated: bool = False

    @property
    def key(self) -> str:
        return SiteRole.SITE.key(self.name)

    @property
    def whereabouts(self) -> str:
        return ", ".join(filter(None, [self.address, self.city]))


class Flow(PlantValue, frozen=True):
    """A connection between two sites of a plant.

    `slots` are its time slots at each of its two sites that has a frame.
    """

    name: str
    a: str
    b: str
    circuit: Circuit
    km: Decimal
    source: Literal["measured", "typed", "confirmed"]
    slots: dict[str, list[int]] = {}

    @property
    def key(self) -> str:
        return SiteRole.FLOW.key(self.name)

    @property
    def ends(self) -> tuple[str, str]:
        return self.a, self.b


class Plant(PlantValue, frozen=True):
    """A circuit or network as one value: its sites and its flows.

    The first site is the main one. With a `part`, it holds only what that service needs.
    """

    kind: ProductKind
    part: str = ROOT
    term_years: TermYears = TermYears.ONE
    spend_band: SpendBand
    sites: list[Site] = []
    flows: list[Flow] = []
    branch_points: int = 0
    special_quality: bool = False
    premium_repair: bool = False
    premium_availability: bool = False
    # Named as their lines are in the price of a circuit. `twin` is the other one of a pair.
    protections: list[str] = []
    twin: str = ""
    days_wanted: int | None = None

    @classmethod
    def of(cls, specification: Json) -> "Plant":
        return cls.model_validate(specification)

    def to_json(self) -> Json:
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def role(self) -> SiteRole:
        return SiteRole(self.part.partition(":")[0])

    @property
    def part_name(self) -> str:
        return self.part.partition(":")[2]

    @property
    def is_circuit(self) -> bool:
        return self.kind in (ProductKind.POINT_TO_POINT, ProductKind.TEMPORARY)

    @property
    def circuit(self) -> Circuit:
        """The speed of a circuit, or of a part."""
        return self.sites[0].circuit if self.sites else self.flows[0].circuit

    @property
    def active_branches(self) -> int:
        """Each point splits the line, so there is one to each outlying site and further point."""
        return max(len(self.flows) + self.branch_points - 1, FEWEST_BRANCHES)

    @property
    def is_high_speed(self) -> bool:
        return is_high_speed((s.circuit for s in self.sites), (f.circuit for f in self.flows))

    @property
    def product_key(self) -> str:
        site = MULTIPOINT_SITE if self.kind is ProductKind.MULTIPOINT else NETWORK_SITE
        whole = f"{OFFER_KEY}.{self.kind}"
        return {
            SiteRole.WHOLE: whole,
            SiteRole.SITE: site,
            SiteRole.FLOW: NETWORK_FLOW,
            SiteRole.PROTECTION: PROTECTION,
        }[self.role]

    def site(self, name: str, field: str = "") -> Site:
        for site in self.sites:
            if site.name.casefold() == name.casefold():
                return site
        raise InvalidInput(_("There is no site “%(name)s”.") % {"name": name}, field=field)

    def flows_on(self, site: Site) -> list[Flow]:
        return [flow for flow in self.flows if site.name in flow.ends]

    def with_site(self, new: Site) -> "Plant":
        return self.but(sites=[new if site.name == new.name else site for site in self.sites])

    def with_flow(self, new: Flow) -> "Plant":
        return self.but(flows=[new if flow.name == new.name else flow for flow in self.flows])

    def without(self, keys: Collection[str]) -> "Plant":
        """A site takes its flows with it."""
        sites = [site for site in self.sites if site.key not in keys]
        names = {site.name for site in sites}
        flows = [f for f in self.flows if f.key not in keys and names.issuperset(f.ends)]
        return self.but(
            sites=sites,
            flows=flows,
            branch_points=min(self.branch_points, max(len(flows) - 1, 1)),
            protections=[
                name for name in self.protections if SiteRole.PROTECTION.key(name) not in keys
            ],
        )

    def parts(self) -> dict[str, "Plant"]:
        """The specification of each of its services, its own first."""
        bare = self.but(sites=[], flows=[], branch_points=0)
        parts = [
            self.but(part=SiteRole.PROTECTION.key(name), protections=[name])
            for name in self.protections
        ]
        if self.kind is ProductKind.MULTIPOINT:
            parts += [
                bare.but(
                    part=site.key,
                    sites=[site],
                    flows=[leg for leg in self.flows if leg.b == site.name],
                )
                for site in self.sites
            ]
        elif self.kind is ProductKind.NETWORK:
            parts += [bare.but(part=site.key, sites=[site]) for site in self.sites]
            parts += [bare.but(part=flow.key, flows=[flow]) for flow in self.flows]
        return {each.part: each for each in [self, *parts]}
