"""Annexes 3 and 4."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.core.schemas import Day, Flag, Label, Schema, Text, listed
from trunkline.offers.fibre.choices import (
    CommitmentMonths,
    LineInterface,
    LineSpeed,
    Mtu,
    PlusMode,
    Technology,
    TrunkOffer,
)
from trunkline.offers.fibre.rules import inputs
from trunkline.offers.fibre.schemas.fields import (
    Ape,
    CvlanRanges,
    Email,
    Postcode,
    Siret,
    Svlan,
    VatNumber,
    detail,
)
from trunkline.orders.services.changes import ServiceRequest

_SITE, _TRUNK, _OPTIONS = _("Site"), _("Tronc"), _("Options")


class Operator(Schema):
    contact: Annotated[Text, detail(_("Contact"), _("If not yourself."))] = ""
    function: Annotated[Text, detail(_("Position"))] = ""
    phone: Annotated[Text, detail(_("Phone"))] = ""
    proposal: Annotated[Text, detail(_("Reference of the commercial proposal"))] = ""


class EndUser(Schema):
    company: Annotated[Text, detail(_("Company"), needed=True)] = ""
    siret: Annotated[Siret, detail(_("SIRET"), needed=True)] = ""
    vat_number: Annotated[VatNumber, detail(_("VAT number"))] = ""
    ape: Annotated[Ape, detail(_("APE code"))] = ""
    contact: Annotated[Text, detail(_("Technical contact"), needed=True)] = ""
    phone: Annotated[Text, detail(_("Phone"), needed=True)] = ""
    mobile: Annotated[Text, detail(_("Mobile"))] = ""
    fax: Annotated[Text, detail(_("Fax"))] = ""
    email: Annotated[Email, detail(_("E-mail address"))] = ""
    code: Annotated[Text, detail(_("Your code for them"))] = ""
    residence: Annotated[Text, detail(_("Residence"))] = ""
    building: Annotated[Text, detail(_("Building"))] = ""
    staircase: Annotated[Text, detail(_("Staircase"))] = ""
    floor: Annotated[Text, detail(_("Floor"))] = ""
    door: Annotated[Text, detail(_("Door"))] = ""
    other: Annotated[Text, detail(_("Other information"))] = ""


class Backup(Schema):
    chosen: Annotated[
        Flag, Label(_("Sécurisation Bronze"), _("Also delivered on a like Tronc at another POP."))
    ] = False
    trunk: Annotated[Text, detail(_("Second Tronc"))] = ""
    svlan: Annotated[Svlan | None, detail(_("S-VLAN on it"))] = None
    speed: Annotated[
        LineSpeed | None,
        detail(_("Speed of the backup"), _("The line's, unless you choose less.")),
    ] = None


class Plus(Schema):
    chosen: Annotated[
        Flag, Label(_("Option Plus"), _("A further 100 Mbit/s, best effort and without GTR."))
    ] = False
    trunk: Annotated[Text, detail(_("Its Tronc"))] = ""
    svlan: Annotated[Svlan | None, detail(_("S-VLAN on it"))] = None
    mode: Annotated[PlusMode, detail(_("Mode"))] = PlusMode.EPL
    cvlans: Annotated[
        CvlanRanges, detail(_("C-VLAN ranges"), _("One or two, as in 100-199, 300-310."))
    ] = ""


class LineOrder(Schema):
    """A Ligne Fibre Entreprise. `site` is the code of an eligible site; without it, staff price."""

    speed: inputs.SpeedField
    commitment: inputs.CommitmentField
    interface: Annotated[LineInterface | None, detail(_("Interface"), needed=True)] = None
    mtu: Annotated[Mtu, listed(int), Label(_("MTU"))] = Mtu.STANDARD
    site: Annotated[Text, Label(_("Eligible site"), section=_SITE)] = ""
    address: Annotated[Text, Label(_("Street and number"), section=_SITE)] = ""
    postcode: Annotated[Postcode, Label(_("Postcode"), section=_SITE)] = ""
    city: Annotated[Text, Label(_("Town"), section=_SITE)] = ""
    trunk: Annotated[Text, Label(_("Tronc"), section=_TRUNK, detail=True, needed=True)] = ""
    svlan: Annotated[
        Svlan | None,
        Label(_("S-VLAN"), _("A free one is proposed."), _TRUNK, detail=True, needed=True),
    ] = None
    national_backhaul: Annotated[
        Flag, Label(_("Collecte Nationale"), _("For a Tronc outside the network's area."), _OPTIONS)
    ] = False
    sla_plus: Annotated[
        Flag, Label(_("SLA Plus"), _("The GTR runs round the clock."), _OPTIONS)
    ] = False
    spanning_tree: Annotated[
        Flag, Label(_("Spanning tree"), _("Lets BPDU frames through."), _OPTIONS)
    ] = False
    extra_cabling: Annotated[
        Flag,
        Label(
            _("Desserte interne complémentaire"), _("Up to 100 m more of indoor cabling."), _OPTIONS
        ),
    ] = False
    usage: Annotated[Text, Label(_("Use of the line"), section=_OPTIONS, detail=True)] = ""
    remarks: Annotated[Text, Label(_("Technical remarks"), section=_OPTIONS, detail=True)] = ""
    bronze: Annotated[Backup, Label(_("Backup"))] = Backup()
    plus: Annotated[Plus, Label(_("Second channel"))] = Plus()
    end_user: Annotated[EndUser, Label(_("End user"))] = EndUser()
    operator: Annotated[Operator, Label(_("Your contact"))] = Operator()


class TrunkOrder(Schema):
    """A Tronc de livraison. `pop` is the code of a POP."""

    kind: Annotated[TrunkOffer, listed(str), Label(_("Kind of Tronc"))]
    pop: Annotated[Text, Label(_("POP"))]
    remarks: Annotated[Text, detail(_("Technical remarks"))] = ""
    operator: Annotated[Operator, Label(_("Your contact"))] = Operator()


class EventLineOrder(LineOrder):
    """A Ligne Événementielle: no commitment, at the prices of 12 months."""

    commitment: inputs.CommitmentField = CommitmentMonths.ONE_YEAR


class MoveOrder(LineOrder, ServiceRequest):
    """A line on a new site, to take the place of `service`."""


class FormerLine(Schema):
    technology: Annotated[Technology, Label(_("Technology"))]
    reference: Annotated[Text, detail(_("Its reference"), needed=True)] = ""
    committed_until: Annotated[
        Day | None, Label(_("Committed until"), _("The new line keeps this date."))
    ] = None


class Migrating(Schema):
    former: Annotated[FormerLine, Label(_("The line to replace"))]


class MigrationOrder(LineOrder, Migrating):
    """A line in place of one of another technology."""
