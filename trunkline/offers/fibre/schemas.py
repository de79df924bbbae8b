"""What a customer says on the bons de commande (Annexes 3 and 4), and what is kept about it."""

import re
from collections.abc import Callable
from typing import Annotated

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import AfterValidator, BaseModel, Field
from stdnum.fr import siret, tva

from trunkline.core.schemas import Amount, Flag, Label, Schema, Text, listed
from trunkline.offers.fibre.choices import Interface, Mtu, PlusMode, Speed, TrunkOffer
from trunkline.offers.fibre.rules import inputs

MAX_CVLAN_RANGES = 2
CUSTOMER_VLANS = range(4096)

_SITE, _TRUNK, _OPTIONS = _("Site"), _("Tronc"), _("Options")


def _checked(is_valid: Callable[[str], object], message: StrOrPromise) -> AfterValidator:
    def check(text: str) -> str:
        compact = re.sub(r"[\s.]", "", text).upper()
        if compact and not is_valid(compact):
            raise ValueError(str(message))
        return compact

    return AfterValidator(check)


def _email(text: str) -> str:
    try:
        if text:
            validate_email(text)
    except ValidationError as error:
        raise ValueError(error.messages[0]) from None
    return text


def _are_cvlan_ranges(text: str) -> bool:
    matches = [re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part) for part in text.split(",")]
    ranges = sorted((int(match[1]), int(match[2] or match[1])) for match in matches if match)
    if not len(matches) == len(ranges) <= MAX_CVLAN_RANGES:
        return False
    is_apart = len(ranges) == 1 or ranges[0][1] < ranges[1][0]
    return is_apart and all(first <= last and last in CUSTOMER_VLANS for first, last in ranges)


Siret = Annotated[
    Text, _checked(siret.is_valid, _("A SIRET has 14 digits, the last a check digit"))
]
VatNumber = Annotated[Text, _checked(tva.is_valid, _("This is not a valid French VAT number"))]
Ape = Annotated[Text, _checked(re.compile(r"[0-9]{4}[A-Z]").fullmatch, _("Write it as in 6201Z"))]
Postcode = Annotated[
    Text, _checked(re.compile(r"[0-9]{5}").fullmatch, _("A postcode has 5 digits"))
]
Email = Annotated[Text, AfterValidator(_email)]
CvlanRanges = Annotated[
    Text, _checked(_are_cvlan_ranges, _("Give one or two separate ranges within 0-4095"))
]
Svlan = Annotated[int, Field(strict=True)]


def _detail(text: StrOrPromise, help_text: StrOrPromise = "", *, needed: bool = False) -> Label:
    return Label(text, help_text, detail=True, needed=needed)


class Operator(Schema):
    contact: Annotated[Text, _detail(_("Contact"), _("If not yourself."))] = ""
    function: Annotated[Text, _detail(_("Position"))] = ""
    phone: Annotated[Text, _detail(_("Phone"))] = ""
    proposal: Annotated[Text, _detail(_("Reference of the commercial proposal"))] = ""


class EndUser(Schema):
    company: Annotated[Text, _detail(_("Company"), needed=True)] = ""
    siret: Annotated[Siret, _detail(_("SIRET"), needed=True)] = ""
    vat_number: Annotated[VatNumber, _detail(_("VAT number"))] = ""
    ape: Annotated[Ape, _detail(_("APE code"))] = ""
    contact: Annotated[Text, _detail(_("Technical contact"), needed=True)] = ""
    phone: Annotated[Text, _detail(_("Phone"), needed=True)] = ""
    mobile: Annotated[Text, _detail(_("Mobile"))] = ""
    fax: Annotated[Text, _detail(_("Fax"))] = ""
    email: Annotated[Email, _detail(_("E-mail address"))] = ""
    code: Annotated[Text, _detail(_("Your code for them"))] = ""
    residence: Annotated[Text, _detail(_("Residence"))] = ""
    building: Annotated[Text, _detail(_("Building"))] = ""
    staircase: Annotated[Text, _detail(_("Staircase"))] = ""
    floor: Annotated[Text, _detail(_("Floor"))] = ""
    door: Annotated[Text, _detail(_("Door"))] = ""
    other: Annotated[Text, _detail(_("Other information"))] = ""


class Backup(Schema):
    chosen: Annotated[
        Flag, Label(_("Sécurisation Bronze"), _("Also delivered on a like Tronc at another POP."))
    ] = False
    trunk: Annotated[Text, _detail(_("Second Tronc"))] = ""
    svlan: Annotated[Svlan | None, _detail(_("S-VLAN on it"))] = None
    speed: Annotated[
        Speed | None, _detail(_("Speed of the backup"), _("The line's, unless you choose less."))
    ] = None


class Plus(Schema):
    chosen: Annotated[
        Flag, Label(_("Option Plus"), _("A further 100 Mbit/s, best effort and without GTR."))
    ] = False
    trunk: Annotated[Text, _detail(_("Its Tronc"))] = ""
    svlan: Annotated[Svlan | None, _detail(_("S-VLAN on it"))] = None
    mode: Annotated[PlusMode, _detail(_("Mode"))] = PlusMode.EPL
    cvlans: Annotated[
        CvlanRanges, _detail(_("C-VLAN ranges"), _("One or two, as in 100-199, 300-310."))
    ] = ""


class LineOrder(Schema):
    """A Ligne Fibre Entreprise. `site` is the code of an eligible site; without it, staff price."""

    speed: inputs.SpeedField
    commitment: inputs.CommitmentField
    interface: Annotated[Interface | None, _detail(_("Interface"), needed=True)] = None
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
    remarks: Annotated[Text, _detail(_("Technical remarks"))] = ""
    operator: Annotated[Operator, Label(_("Your contact"))] = Operator()


class Facts(BaseModel, frozen=True):
    """Where it is, and what staff have added: a price and lead time, a study, their costs."""

    address: str = ""
    postcode: str = ""
    city: str = ""
    zone: str = ""
    access_fee: Amount | None = None
    lead_weeks: int | None = None
    is_mtu_feasible: bool = False
    costs_incurred: Amount | None = None


class LineSpecification(BaseModel, frozen=True):
    ordered: LineOrder
    facts: Facts


class TrunkSpecification(BaseModel, frozen=True):
    ordered: TrunkOrder
    facts: Facts
