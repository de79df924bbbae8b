"""The wniosek, the terms that answer it, and the orders that follow."""

import re
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel, Field
from stdnum.pl import nip, regon

from trunkline.core.schemas import Amount, Count, Day, Flag, Label, Paragraph, Schema, Text, checked
from trunkline.offers.interconnect.choices import Boundary, Estimate, Mode
from trunkline.offers.interconnect.rules.quote import Configuration
from trunkline.orders.services.changes import ServiceRequest

_WHO, _WHAT, _SIGNING = _("The applicant"), _("The interconnection"), _("Signing")

Nip = Annotated[Text, checked(nip.is_valid, _("A NIP has 10 digits, the last a check digit"))]
Regon = Annotated[
    Text, checked(regon.is_valid, _("A REGON has 9 or 14 digits, with a check digit"))
]
Postcode = Annotated[
    Text, checked(re.compile(r"[0-9]{2}-?[0-9]{3}").fullmatch, _("Write it as in 09-411"))
]


class Wniosek(Schema):
    """The request of Załącznik 1. It may be kept incomplete until it is filed."""

    name: Annotated[Text, Label(_("Name"), section=_WHO, needed=True)] = ""
    legal_form: Annotated[Text, Label(_("Legal form"), section=_WHO, needed=True)] = ""
    street: Annotated[
        Text, Label(_("Street and number"), _("Of the registered office."), _WHO, needed=True)
    ] = ""
    postcode: Annotated[Postcode, Label(_("Postcode"), section=_WHO, needed=True)] = ""
    city: Annotated[Text, Field(max_length=100), Label(_("Town"), section=_WHO, needed=True)] = ""
    nip: Annotated[Nip, Label(_("NIP"), section=_WHO, needed=True)] = ""
    regon: Annotated[Regon, Label(_("REGON"), section=_WHO, needed=True)] = ""
    activity: Annotated[
        Paragraph,
        Label(
            _("What you do or plan to do with the interconnection"),
            section=_WHAT,
            needed=True,
            is_long=True,
        ),
    ] = ""
    mode: Annotated[Mode | None, Label(_("Mode that you propose"), section=_WHAT, needed=True)] = (
        None
    )
    links: Annotated[Count | None, Label(_("2 Mbit/s links (E1)"), section=_WHAT, needed=True)] = (
        None
    )
    wanted_on: Annotated[
        Day | None, Label(_("Date that you propose"), section=_WHAT, needed=True)
    ] = None
    signatories: Annotated[Text, Label(_("Who signs for you"), section=_SIGNING, needed=True)] = ""
    extract_issued_on: Annotated[
        Day | None,
        Label(
            _("Date of the register extract"),
            _("KRS, or the business register."),
            _SIGNING,
            needed=True,
        ),
    ] = None
    is_signed_by_proxy: Annotated[
        Flag,
        Label(
            _("A signatory is not in the register"), _("Attach their power of attorney."), _SIGNING
        ),
    ] = False
    declaration: Annotated[
        Flag,
        Label(
            _(
                "We declare that our network is lawfully built and meets all legal"
                " technical requirements"
            ),
            section=_SIGNING,
            needed=True,
        ),
    ] = False


class AgreementTerms(Schema):
    """What the offer leaves to each Umowa."""

    boundary: Annotated[Boundary, Label(_("A call that crosses into another period"))] = (
        Boundary.SPLIT
    )
    notice_months: Annotated[Count, Field(le=36), Label(_("Months of notice"))] = 3


class EstimatedItem(Schema):
    item: Annotated[Estimate, Label(_("Item"))]
    amount: Annotated[Amount, Label(_("Amount"))]


class Lpss(Configuration):
    """An interconnection as it is agreed."""

    node: Annotated[Text, Label(_("The operator's node"))] = ""
    equipment: Annotated[Text, Label(_("Colocated equipment"))] = ""
    estimates: Annotated[list[EstimatedItem], Label(_("Cost estimate"))] = []


class ProposedTerms(BaseModel, frozen=True):
    lpss: Lpss
    agreement: AgreementTerms
    security: Amount | None = None


class Resizing(ServiceRequest):
    """The numbers that the interconnection is to have. One that is left out stays as it is."""

    links: Annotated[Count | None, Label(_("2 Mbit/s links (E1)"))] = None
    trunk_groups: Annotated[Count | None, Label(_("Trunk groups"))] = None
    voice_circuits: Annotated[Count | None, Label(_("Voice circuits"))] = None
    signalling_links: Annotated[Count | None, Label(_("Signalling links"))] = None
    remarks: Annotated[Text, Label(_("Technical remarks"), detail=True)] = ""


class Notice(ServiceRequest):
    """Ending the Umowa: in the ordinary way (§9.1), or for a demand that was not met (§9.2)."""

    last_day: Annotated[Day, Label(_("Last day of service"))]
    demand_received_on: Annotated[
        Day | None,
        Label(
            _("Our unmet demand for payment reached the provider on"),
            _("Only to leave under §9.2. Attach the demand."),
        ),
    ] = None
