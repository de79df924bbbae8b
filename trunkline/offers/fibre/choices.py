from django.db import models
from django.utils.translation import gettext_lazy as _


class LineSpeed(models.IntegerChoices):
    M10 = 10, _("10 Mbit/s")
    M100 = 100, _("100 Mbit/s")
    G1 = 1000, _("1 Gbit/s")


class CommitmentMonths(models.IntegerChoices):
    ONE_YEAR = 12, _("12 months")
    THREE_YEARS = 36, _("36 months")


class Sla(models.TextChoices):
    STANDARD = "standard", _("SLA Standard")
    PLUS = "plus", _("SLA Plus")


class TrunkKind(models.TextChoices):
    G1 = "1g", _("Tronc 1000Base-LX")
    G10 = "10g", _("Tronc 10GBase-LR")


class TrunkOffer(models.TextChoices):
    """The Troncs of the price list, and the one that staff price."""

    G1 = TrunkKind.G1.value, TrunkKind.G1.label
    G10 = TrunkKind.G10.value, TrunkKind.G10.label
    BEST_EFFORT = "best_effort", _("Tronc Best-Effort, for Option Plus only")


class LineInterface(models.TextChoices):
    COPPER = "100base_tx", _("100Base-TX, copper")
    OPTICAL = "1000base_lx", _("1000Base-LX, optical")


class Mtu(models.IntegerChoices):
    STANDARD = 2004, _("2,004 bytes")
    JUMBO = 9018, _("9,018 bytes, after a feasibility study")


class PlusMode(models.TextChoices):
    EPL = "epl", _("EPL, on a port of its own")
    EVPL = "evpl", _("EVPL, on ranges of C-VLANs")


class Toggle(models.TextChoices):
    ADD = "add", _("Add it")
    REMOVE = "remove", _("Remove it")


class Technology(models.TextChoices):
    """The technology of a line that is migrated."""

    FTTB = "fttb", _("FTTB multichannel or hub & spoke")
    OTHER = "other", _("Another technology")


class Ground(models.TextChoices):
    """The ground on which a customer leaves."""

    ORDINARY = "ordinary", _("Our own choice")
    INSOLVENCY = "insolvency", _("The end user is insolvent")
    PROVIDER_FAULT = "provider_fault", _("A fault of the provider's")
    NEW_TERMS = "new_terms", _("New terms that were notified to us")


class EvolutionKind(models.TextChoices):
    """The evolutions of Annexe 6."""

    SPEED_UP = "speed_up", _("Higher speed")
    SPEED_UP_NEW_INTERFACE = "speed_up_new_interface", _("Higher speed, with another interface")
    SPEED_DOWN = "speed_down", _("Lower speed")
    INTERFACE = "interface", _("Another interface")
    INTERFACE_NEW_EQUIPMENT = "interface_new_equipment", _("Another interface, on new equipment")
    TRUNK = "trunk", _("Another Tronc")
    VLAN = "vlan", _("VLANs")
    BRONZE = "bronze", _("Sécurisation Bronze")
    SLA_PLUS = "sla_plus", _("SLA Plus")
    SPANNING_TREE = "spanning_tree", _("Spanning tree")
    OPTION_PLUS = "option_plus", _("Option Plus")
    RECOMMITMENT = "recommitment", _("A new commitment")
