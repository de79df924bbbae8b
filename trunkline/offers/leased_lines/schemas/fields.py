from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.schemas import Flag, Label, Schema, Text
from trunkline.offers.leased_lines.circuits import Interface
from trunkline.offers.leased_lines.rules import inputs

OPTIONS = _("Options")

Name = Annotated[Text, Field(min_length=1, max_length=40)]
InterfaceField = Annotated[Interface | None, Label(_("Interface"), detail=True, needed=True)]
DistanceField = Annotated[
    inputs.Kilometres | None,
    Label(
        _("Distance between the exchanges (km)"),
        _("Choose both exchanges above, or type the straight line here for staff to confirm."),
        section=_("Distance"),
    ),
]
StudyField = Annotated[
    Text,
    Label(
        _("Feasibility study"),
        _("Needed for flows of 2 Mbit/s or more, and for sites above that."),
        _("Feasibility"),
    ),
]
SpecialQuality = Annotated[Flag, Label(_("Special quality (M.1020)"), section=OPTIONS)]
PremiumRepair = Annotated[
    Flag, Label(_("Premium repair"), _("Faster repair, on every hour of the year."), OPTIONS)
]
PremiumAvailability = Annotated[
    Flag, Label(_("Premium availability"), _("Less downtime allowed in a year."), OPTIONS)
]


class SiteAddress(Schema):
    exchange: Annotated[Text, Label(_("Exchange"))] = ""
    address: Annotated[Text, Label(_("Street and number"), detail=True, needed=True)] = ""
    city: Annotated[Text, Label(_("Town"), detail=True, needed=True)] = ""
    contact: Annotated[
        Text, Label(_("Contact on site"), _("A name and a phone number."), detail=True)
    ] = ""


class SiteRequest(SiteAddress):
    colocated: Annotated[
        Flag,
        Label(_("Colocated with the exchange"), _("In or next to it, for a lower access fee.")),
    ] = False
