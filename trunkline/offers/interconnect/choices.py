from django.db import models
from django.utils.translation import gettext_lazy as _


class Mode(models.TextChoices):
    DEDICATED = "dedicated", _("Dedicated link")
    COLOCATION = "colocation", _("Colocation")
    INLINE = "inline", _("In-line connection")


class Period(models.TextChoices):
    T1 = "t1", _("T1, daytime on working days")
    T2 = "t2", _("T2, daytime on other days")
    T3 = "t3", _("T3, evening and night")


class Direction(models.TextChoices):
    IN = "in", _("Incoming")
    OUT = "out", _("Outgoing")


class Boundary(models.TextChoices):
    """How a call that runs from one tariff period into another is rated."""

    SPLIT = "split", _("Each second in its own period")
    START = "start", _("All in the period in which it began")


class TestGroup(models.TextChoices):
    """The groups of launch tests, in the order of §4.2."""

    TRANSMISSION = "transmission", _("Transmission tests")
    SYNCHRONISATION = "synchronisation", _("Synchronisation tests")
    SIGNALLING = "signalling", _("Signalling tests")
    RECORDING = "recording", _("Call recording tests")


class Estimate(models.TextChoices):
    """The items of tables 2 and 3, which are priced “według kosztorysu”."""

    MANHOLE = "manhole", _("Preparing the cable manhole")
    CIVIL_WORKS = "civil_works", _("Works between manhole and cable chamber")
    FIBRE_CABLING = "fibre_cabling", _("Optical cabling")
    ROOM = "room", _("Preparing the room")
    RACK_SPACE = "rack_space", _("Preparing the equipment's place")
    SDH = "sdh", _("Installing SDH equipment")
    ELECTRICAL_CABLING = "electrical_cabling", _("Cabling for electrical signals")


ESTIMATES_OF: dict[str, set[Estimate]] = {
    Mode.DEDICATED: set(),
    Mode.COLOCATION: set(Estimate) - {Estimate.SDH},
    Mode.INLINE: set(Estimate) - {Estimate.ROOM, Estimate.RACK_SPACE},
}
