"""What a fleet manager says to order something, and what is kept about a SIM."""

from decimal import Decimal
from typing import Annotated, Literal

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, Field
from stdnum.it import codicefiscale

from trunkline.core.money import ZERO
from trunkline.core.schemas import Amount, Count, Day, Flag, Label, Schema, Text, checked, listed
from trunkline.offers.mobile.choices import (
    BundleKind,
    Care,
    DataPlan,
    Handset,
    PushEmail,
    SupportKind,
)
from trunkline.offers.mobile.rules.fees import fee_keys

MAX_SIMS = 1000

_OPTIONS, _EMPLOYEE = _("Options"), _("The employee, for dual billing")


def _email(text: str) -> str:
    try:
        validate_email(text or "nobody@nowhere.example")
    except ValidationError:
        raise ValueError(_("This is no e-mail address")) from None
    return text


_CostCentre = Annotated[Text, Field(max_length=40)]
_Services = Annotated[list[Text], Field(max_length=MAX_SIMS), Label(_("Services"), is_last=True)]


class Employee(Schema):
    """Who gets the statement of personal use."""

    tax_code: Annotated[
        Text,
        checked(codicefiscale.is_valid, _("This is no codice fiscale")),
        Label(_("Codice fiscale"), section=_EMPLOYEE, detail=True),
    ] = ""
    email: Annotated[
        Text,
        AfterValidator(_email),
        Label(_("Private e-mail address"), section=_EMPLOYEE, detail=True),
    ] = ""
    address: Annotated[Text, Label(_("Street and number"), section=_EMPLOYEE, detail=True)] = ""
    postcode: Annotated[
        Text, Field(max_length=12), Label(_("Postcode"), section=_EMPLOYEE, detail=True)
    ] = ""
    city: Annotated[
        Text, Field(max_length=100), Label(_("Town"), section=_EMPLOYEE, detail=True)
    ] = ""


class SimChoices(Schema):
    holder: Annotated[Text, Label(_("Holder"), detail=True, needed=True)] = ""
    cost_centre: Annotated[_CostCentre, Label(_("Cost centre"), detail=True, needed=True)] = ""
    data_plan: Annotated[DataPlan | None, Label(_("Data plan"))] = None
    push_email: Annotated[PushEmail | None, Label(_("Push e-mail"))] = None
    handset: Annotated[Handset | None, Label(_("Handset"))] = None
    push_premium: Annotated[Flag, Label(Care.PUSH_PREMIUM.label)] = False
    priority: Annotated[Flag, Label(Care.PRIORITY.label)] = False
    dual_billing: Annotated[Flag, Label(_("Dual billing"))] = False

    def fee_keys(self, prefix: str = "") -> list[str]:
        return fee_keys(
            self.data_plan, self.push_email, self.push_premium, self.priority, self.handset, prefix
        )


class SimRow(Employee, SimChoices):
    pass


class SimOrder(Schema):
    """New SIMs. Without a data plan, data is metered."""

    sims: Annotated[list[SimRow], Field(max_length=MAX_SIMS), Label(_("SIM"))] = []


class KeptSim(SimChoices):
    """A SIM as its service stores it.

    `fees` are monthly, with their factor and not rounded. `payer` is the employee's id.
    """

    number: Annotated[str, Label(_("Number"))] = ""
    iccid: Annotated[str, Label(_("ICCID"))] = ""
    payer: Annotated[int | None, Label("")] = None
    fees: Annotated[dict[str, Decimal], Label("")] = {}


class Switch(TextChoices):
    ON = "on", _("Add")
    OFF = "off", _("End it")


NONE = "none"


class _SimChanges(Schema):
    first_day: Annotated[Day, Label(_("From"))]
    holder: Annotated[Text, Label(_("Holder"))] = ""
    cost_centre: Annotated[_CostCentre, Label(_("Cost centre"))] = ""
    data_plan: Annotated[DataPlan | None, Label(_("Data plan"), section=_OPTIONS)] = None
    push_email: Annotated[
        PushEmail | Literal["none"] | None, Label(_("Push e-mail"), section=_OPTIONS)
    ] = None
    handset: Annotated[Handset | Literal["none"] | None, Label(_("Handset"), section=_OPTIONS)] = (
        None
    )
    push_premium: Annotated[Switch | None, Label(Care.PUSH_PREMIUM.label, section=_OPTIONS)] = None
    priority: Annotated[Switch | None, Label(Care.PRIORITY.label, section=_OPTIONS)] = None
    dual_billing: Annotated[Switch | None, Label(_("Dual billing"), section=_OPTIONS)] = None


class SimChangeOrder(Employee, _SimChanges):
    """Changes to SIMs in service. What is left out stays as it is."""

    services: _Services = []


class MobileEndingOrder(Schema):
    """The end of SIMs or direct links."""

    last_day: Annotated[Day, Label(_("Last day"))]
    services: _Services = []


class BundleOrder(Schema):
    """A bundle of bulk SMS."""

    bundle: Annotated[BundleKind, listed(str), Label(_("Bundle"))]


class DirectLinkOrder(Schema):
    """A 2 Mbit/s link from an office to the mobile network."""

    address: Annotated[Text, Label(_("Street and number"), detail=True, needed=True)] = ""
    city: Annotated[Text, Label(_("Town"), detail=True, needed=True)] = ""
    cpe: Annotated[Flag, Label(_("CPE, rented and maintained"))] = False


class SupportOrder(Schema):
    """Days of 8 working hours."""

    support: Annotated[SupportKind, listed(str), Label(_("Support"))]
    days: Annotated[Count, Field(ge=1), Label(_("Days"))] = 1
    wishes: Annotated[Text, Label(_("When and where"), detail=True)] = ""


class MobileTerms(Schema):
    concession_tax: Annotated[
        Amount,
        Field(decimal_places=2),
        Label(
            _("Tassa di concessione governativa"),
            _("For each SIM and month begun. It is passed on outside VAT."),
        ),
    ] = ZERO
