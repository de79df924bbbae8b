"""What a customer says to order a circuit, and what is kept about it."""

from typing import Annotated, Literal

from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel, Field

from trunkline.core.schemas import Flag, Label, Schema, Text
from trunkline.offers.leased_lines.circuits import Interface, SpendBand, TermYears
from trunkline.offers.leased_lines.rules import inputs

_OPTIONS = _("Options")


class Site(Schema):
    exchange: Annotated[Text, Label(_("Exchange"))] = ""
    address: Annotated[Text, Label(_("Street and number"), detail=True, needed=True)] = ""
    city: Annotated[Text, Label(_("Town"), detail=True, needed=True)] = ""
    contact: Annotated[
        Text, Label(_("Contact on site"), _("A name and a phone number."), detail=True)
    ] = ""
    colocated: Annotated[
        Flag,
        Label(_("Colocated with the exchange"), _("In or next to it, for a lower access fee.")),
    ] = False


class CircuitOrder(Schema):
    """A point-to-point leased line."""

    circuit: inputs.CircuitField
    interface: Annotated[Interface | None, Label(_("Interface"), detail=True, needed=True)] = None
    term_years: inputs.TermField = TermYears.ONE
    ends: Annotated[
        list[Site], Field(min_length=2, max_length=2), Label(_("Sites"), rows=inputs.SITES)
    ]
    distance_km: Annotated[
        inputs.Kilometres | None,
        Label(
            _("Distance between the exchanges (km)"),
            _("Choose both exchanges above, or type the straight line here for staff to confirm."),
            section=_("Distance"),
        ),
    ] = None
    special_quality: Annotated[Flag, Label(_("Special quality (M.1020)"), section=_OPTIONS)] = False
    premium_provisioning: Annotated[
        Flag,
        Label(
            _("Premium provisioning"),
            _("Earlier delivery, and higher penalties if it is late."),
            _OPTIONS,
        ),
    ] = False
    premium_repair: Annotated[
        Flag, Label(_("Premium repair"), _("Faster repair, on every hour of the year."), _OPTIONS)
    ] = False
    premium_availability: Annotated[
        Flag, Label(_("Premium availability"), _("Less downtime allowed in a year."), _OPTIONS)
    ] = False


class Facts(BaseModel, frozen=True):
    """What the price rests on, beside the customer's own choices."""

    spend_band: SpendBand
    distance_km: inputs.Kilometres
    distance_source: Literal["measured", "typed", "confirmed"]
    exchange_names: list[str]


class Specification(BaseModel, frozen=True):
    ordered: CircuitOrder
    facts: Facts
