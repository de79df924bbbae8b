from typing import Annotated

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.schemas import Day, Flag, Label, Schema, Text, listed
from trunkline.offers.leased_lines.circuits import Interface, TermYears
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.schemas.fields import (
    InterfaceField,
    Name,
    SiteRequest,
    SpecialQuality,
    StudyField,
)
from trunkline.orders.services.changes import ServiceRequest

MAX_SERVICES = 5000

Services = Annotated[list[Text], Field(max_length=MAX_SERVICES), Label(_("Services"))]
FirstDay = Annotated[Day, Label(_("From"))]


class WhichEnds(TextChoices):
    BOTH = "both", _("Both sites")
    A = "a", _("Site A")
    B = "b", _("Site B")

    def covers(self, site_name: str) -> bool:
        return self is WhichEnds.BOTH or self == site_name.lower()


class OptionWish(TextChoices):
    KEEP = "keep", _("Leave as it is")
    ADD = "add", _("Add")
    END = "end", _("End it")


class SpeedOrder(ServiceRequest):
    """Another speed for a circuit, or a further TUG-3."""

    circuit: Annotated[inputs.ListedCircuit, Label(_("New speed"))]
    interface: InterfaceField = None


class InterfaceOrder(ServiceRequest):
    """Another interface at one end of a circuit, or both."""

    ends: Annotated[WhichEnds, Label(_("Where"))] = WhichEnds.BOTH
    interface: Annotated[Interface, Label(_("New interface"))]


class ConversionOrder(ServiceRequest):
    """An analogue circuit as it is to be."""

    circuit: inputs.CircuitField
    special_quality: SpecialQuality = False


class MoveOrder(ServiceRequest):
    """A new address for one site. A circuit's are named A and B."""

    site: Annotated[Name, Label(_("Site to move"))]
    same_building: Annotated[
        Flag,
        Label(
            _("Within the same building"),
            _("Half the fee up to 2 Mbit/s, if staff confirm a copper pair."),
        ),
    ] = False
    to: Annotated[SiteRequest, Label(_("New address"))]
    distance_km: Annotated[
        inputs.Kilometres | None,
        Label(
            _("Distance between the exchanges (km)"),
            _("Only if an exchange is not listed. Staff confirm it."),
            _("Distance"),
        ),
    ] = None
    study: StudyField = ""


class LongerTermOrder(ServiceRequest):
    """A longer term from the next anniversary, counted from the first delivery."""

    term_years: Annotated[
        TermYears, listed(int), Label(_("New term"), _("Counted from the first delivery."))
    ]


class TerminationOrder(ServiceRequest):
    """The end of a circuit or network, or of one site, flow or protection."""

    last_day: Annotated[Day, Label(_("Last day"))]


class PremiumsOrder(Schema):
    """Premium options for circuits and whole RPV-D in service."""

    premium_repair: Annotated[OptionWish, Label(_("Premium repair"))] = OptionWish.KEEP
    premium_availability: Annotated[OptionWish, Label(_("Premium availability"))] = OptionWish.KEEP
    first_day: FirstDay
    services: Services = []


class SiteHolderOrder(Schema):
    """Another holder for the sites of circuits, multipoint circuits and RPV-D."""

    holder: Annotated[Text, Field(min_length=1), Label(_("New site holder"))]
    first_day: FirstDay
    ends: Annotated[WhichEnds, Label(_("On point-to-point circuits"))] = WhichEnds.B
    services: Services = []


class TakeoverOrder(Schema):
    first_day: FirstDay
    services: Services = []
