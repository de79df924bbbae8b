from django.db import models
from django.utils.translation import gettext_lazy as _


class Speed(models.IntegerChoices):
    M10 = 10, _("10 Mbit/s")
    M100 = 100, _("100 Mbit/s")
    G1 = 1000, _("1 Gbit/s")


class Commitment(models.IntegerChoices):
    ONE_YEAR = 12, _("12 months")
    THREE_YEARS = 36, _("36 months")


class Sla(models.TextChoices):
    STANDARD = "standard", _("SLA Standard")
    PLUS = "plus", _("SLA Plus")


class TrunkKind(models.TextChoices):
    G1 = "1g", _("Tronc 1000Base-LX")
    G10 = "10g", _("Tronc 10GBase-LR")


class Change(models.TextChoices):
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
