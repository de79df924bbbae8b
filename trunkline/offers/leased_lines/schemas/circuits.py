from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.schemas import Count, Flag, Label, Schema, Text
from trunkline.offers.leased_lines.circuits import TermYears
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.schemas.fields import (
    OPTIONS,
    DistanceField,
    InterfaceField,
    PremiumAvailability,
    PremiumRepair,
    SiteRequest,
    SpecialQuality,
)
from trunkline.orders.services.changes import ServiceRequest

_Ends = Annotated[
    list[SiteRequest], Field(min_length=2, max_length=2), Label(_("Sites"), rows=inputs.SITES)
]


class CircuitOrder(Schema):
    """A point-to-point leased line."""

    circuit: inputs.CircuitField
    interface: InterfaceField = None
    term_years: inputs.TermField = TermYears.ONE
    study: Annotated[
        Text, Label(_("Feasibility study"), _("It makes premium provisioning free."))
    ] = ""
    ends: _Ends
    distance_km: DistanceField = None
    special_quality: SpecialQuality = False
    premium_provisioning: Annotated[
        Flag,
        Label(
            _("Premium provisioning"),
            _("Earlier delivery, and higher penalties if it is late."),
            OPTIONS,
        ),
    ] = False
    premium_repair: PremiumRepair = False
    premium_availability: PremiumAvailability = False


class TemporaryOrder(Schema):
    """A circuit without a minimum term of a year."""

    circuit: inputs.CircuitField
    interface: InterfaceField = None
    days: Annotated[Count, Label(_("Days wanted"), _("It runs on after them until you end it."))]
    ends: _Ends
    distance_km: DistanceField = None
    special_quality: SpecialQuality = False


class ProtectedEnd(Schema):
    protected: Annotated[
        Flag,
        Label(
            _("Protected access"), _("A second path to the exchange, which takes over by itself.")
        ),
    ] = False
    separate_equipment: Annotated[
        Flag, Label(_("Separate equipment"), _("For the two circuits of a pair."))
    ] = False


class ProtectionOrder(ServiceRequest):
    """Protections for a circuit in service or on order."""

    study: Annotated[Text, Label(_("Feasibility study"), _("It sets the delivery time."))] = ""
    twin: Annotated[
        Text,
        Label(
            _("Route diversity from"), _("Your other 155 Mbit/s circuit between the same sites.")
        ),
    ] = ""
    ends: Annotated[
        list[ProtectedEnd], Field(min_length=2, max_length=2), Label(_("Sites"), rows=inputs.SITES)
    ] = [ProtectedEnd(), ProtectedEnd()]
