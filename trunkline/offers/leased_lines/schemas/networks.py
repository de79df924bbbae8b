from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.schemas import Count, Label, Schema, Text
from trunkline.offers.leased_lines.circuits import Interface, TermYears
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.schemas.fields import (
    InterfaceField,
    Name,
    PremiumAvailability,
    PremiumRepair,
    SiteAddress,
    SiteRequest,
    StudyField,
)
from trunkline.orders.services.changes import ServiceRequest
from trunkline.web.schema_forms import MAX_ROWS

_SITE, _FLOW = _("Site"), _("Flow")


class _Named(Schema):
    name: Annotated[Name, Label(_("Name"))]


class MultipointSite(SiteAddress, _Named):
    distance_km: Annotated[inputs.Kilometres | None, Label(_("Km from the main site"))] = None


class _Access(_Named):
    circuit: Annotated[inputs.ListedCircuit, Label(_("Speed"))]
    interface: InterfaceField = None


class NetworkSite(SiteRequest, _Access):
    pass


class FlowRequest(Schema):
    a: Annotated[Name, Label(_("From site"))]
    b: Annotated[Name, Label(_("To site"))]
    circuit: Annotated[inputs.ListedCircuit, Label(_("Speed"))]
    slots_a: Annotated[
        Text, Label(_("Time slots there"), _("As in 1-4. Empty: the first free."))
    ] = ""
    slots_b: Annotated[Text, Label(_("Time slots at the other end"))] = ""
    distance_km: Annotated[inputs.Kilometres | None, Label(_("Distance (km)"))] = None


class MultipointOrder(Schema):
    """A multipoint circuit. The first site is the main one."""

    circuit: inputs.CircuitField
    branch_points: Annotated[
        Count,
        Field(ge=1),
        Label(_("Branch points"), _("Where the line splits towards the outlying sites.")),
    ] = 1
    sites: Annotated[
        list[MultipointSite], Field(max_length=MAX_ROWS), Label(_SITE, rows_shown=3)
    ] = []


class NetworkOrder(Schema):
    """An RPV-D. The first site is the main one, and flows name their sites."""

    term_years: inputs.TermField = TermYears.ONE
    sites: Annotated[list[NetworkSite], Field(max_length=MAX_ROWS), Label(_SITE, rows_shown=3)] = []
    flows: Annotated[list[FlowRequest], Field(max_length=MAX_ROWS), Label(_FLOW, rows_shown=2)] = []
    study: StudyField = ""
    premium_repair: PremiumRepair = False
    premium_availability: PremiumAvailability = False


class MultipointExtensionOrder(ServiceRequest):
    """Further sites for a multipoint circuit."""

    branch_points: Annotated[Count, Label(_("Further branch points"))] = 0
    sites: Annotated[list[MultipointSite], Field(max_length=MAX_ROWS), Label(_SITE)] = []


class NetworkExtensionOrder(ServiceRequest):
    """Further sites or flows for an RPV-D."""

    sites: Annotated[list[NetworkSite], Field(max_length=MAX_ROWS), Label(_SITE)] = []
    flows: Annotated[list[FlowRequest], Field(max_length=MAX_ROWS), Label(_FLOW)] = []
    study: StudyField = ""


class NewSpeed(Schema):
    name: Annotated[Text, Label(_("Site or flow"))]
    circuit: Annotated[inputs.ListedCircuit, Label(_("New speed"))]
    interface: Annotated[Interface | None, Label(_("Interface"), _("For a site."))] = None


class NetworkSpeedOrder(ServiceRequest):
    """New speeds for sites or flows of an RPV-D."""

    changes: Annotated[list[NewSpeed], Field(max_length=MAX_ROWS), Label(_("Change"))] = []
    study: StudyField = ""
