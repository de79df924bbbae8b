"""Orders about a service that exists. What a change leaves out stays as it is."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.core.schemas import Count, Day, Flag, Label, Schema, Text
from trunkline.offers.fibre.choices import (
    CommitmentMonths,
    Ground,
    LineInterface,
    LineSpeed,
    PlusMode,
    Toggle,
)
from trunkline.offers.fibre.schemas.creation import Operator
from trunkline.offers.fibre.schemas.fields import CvlanRanges, Svlan, detail
from trunkline.orders.services.changes import ServiceRequest

_LINE, _TRUNK, _OPTIONS, _WHEN = _("Line"), _("Tronc"), _("Options"), _("The operation")


class BackupChange(Schema):
    change: Annotated[Toggle | None, Label(_("Sécurisation Bronze"))] = None
    trunk: Annotated[Text, Label(_("Second Tronc"))] = ""
    svlan: Annotated[Svlan | None, Label(_("S-VLAN on it"))] = None
    speed: Annotated[LineSpeed | None, Label(_("Speed of the backup"))] = None


class PlusChange(Schema):
    change: Annotated[Toggle | None, Label(_("Option Plus"))] = None
    commitment: Annotated[
        CommitmentMonths,
        Label(
            _("Its commitment"),
            _("If the line's own commitment ends sooner, it is extended to the same day."),
        ),
    ] = CommitmentMonths.ONE_YEAR
    trunk: Annotated[Text, Label(_("Its Tronc"))] = ""
    svlan: Annotated[Svlan | None, Label(_("S-VLAN on it"))] = None
    mode: Annotated[PlusMode | None, Label(_("Mode"))] = None
    cvlans: Annotated[
        CvlanRanges, Label(_("C-VLAN ranges"), _("One or two, as in 100-199, 300-310."))
    ] = ""


class LineChange(ServiceRequest):
    """A Commande de Modification (Annexe 6)."""

    speed: Annotated[LineSpeed | None, Label(_("Speed"), section=_LINE)] = None
    interface: Annotated[LineInterface | None, Label(_("Interface"), section=_LINE)] = None
    is_temporary: Annotated[
        Flag,
        Label(
            _("Only for an event"), _("Order the return to the usual speed when it is over."), _LINE
        ),
    ] = False
    commitment: Annotated[
        CommitmentMonths | None, Label(_("A new commitment"), _("It takes today's prices."), _LINE)
    ] = None
    trunk: Annotated[Text, Label(_("Tronc"), section=_TRUNK)] = ""
    svlan: Annotated[Svlan | None, Label(_("New S-VLAN"), section=_TRUNK)] = None
    national_backhaul: Annotated[Toggle | None, Label(_("Collecte Nationale"), section=_TRUNK)] = (
        None
    )
    other_vlans: Annotated[
        Count | None,
        Label(
            _("Other VLANs to add, change or remove"),
            _("How many. Name them in the remarks."),
            _TRUNK,
        ),
    ] = None
    delivery_mode: Annotated[
        Flag, Label(_("Another mode of delivery"), _("The provider quotes for it."), _TRUNK)
    ] = False
    sla_plus: Annotated[Toggle | None, Label(_("SLA Plus"), section=_OPTIONS)] = None
    spanning_tree: Annotated[Toggle | None, Label(_("Spanning tree"), section=_OPTIONS)] = None
    bronze: Annotated[BackupChange, Label(_("Backup"))] = BackupChange()
    plus: Annotated[PlusChange, Label(_("Second channel"))] = PlusChange()
    appointment: Annotated[Flag, Label(_("With an appointment"), section=_WHEN)] = False
    out_of_hours: Annotated[Flag, Label(_("Out of hours (HNO)"), section=_WHEN)] = False
    remarks: Annotated[Text, Label(_("Technical remarks"), section=_WHEN, detail=True)] = ""
    operator: Annotated[Operator, Label(_("Your contact"))] = Operator()


class Leaving(ServiceRequest):
    """A Commande de Suppression, for a line or a Tronc."""

    last_day: Annotated[Day, Label(_("Last day of service"))]
    ground: Annotated[
        Ground, Label(_("Ground"), _("For insolvency or a fault, attach the proof."))
    ] = Ground.ORDINARY
    remarks: Annotated[Text, detail(_("Remarks"))] = ""
    operator: Annotated[Operator, Label(_("Your contact"))] = Operator()
