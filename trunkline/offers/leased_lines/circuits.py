"""The circuits of §1 and §2, and the classes into which the offer's tables sort them."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class SpeedClass(models.TextChoices):
    """The four rows of the service-level tables."""

    LOW = "low", _("Analogue, and digital up to 64 kbit/s")
    NX64 = "nx64", _("Above 64 kbit/s and below 2 Mbit/s")
    E1 = "2m", _("2 Mbit/s")
    HIGH = "high", _("Above 2 Mbit/s")


class Interface(models.TextChoices):
    VOICE_BAND = "voice_band", _("Voice band (M.1040)")
    V28 = "v28", _("V.28 (X.20 bis)")
    V35 = "v35", _("V.35 (X.21 bis)")
    V36 = "v36", _("V.36 (X.21 bis)")
    G704 = "g703_g704", _("G.703 / G.704")
    G703 = "g703", _("G.703, electrical")
    G957 = "g957", _("G.957, optical")


class SpendBand(models.TextChoices):
    UP_TO_3M = "up_to_3m", _("Up to 3 million euros")
    OVER_3M = "over_3m", _("Over 3 million euros")


class Speed(models.TextChoices):
    """The speeds that plans and studies count in."""

    M2 = "2m", _("CDN 2 Mbit/s")
    M34 = "34m", _("CDN 34 Mbit/s")
    M155 = "155m", _("CDN 155 Mbit/s")
    M622 = "622m", _("CDN 622 Mbit/s")
    G2_5 = "2.5g", _("CDN 2.5 Gbit/s")


class TermYears(models.IntegerChoices):
    ONE = 1, _("1 year")
    TWO = 2, _("2 years")
    THREE = 3, _("3 years")


class ProductKind(models.TextChoices):
    POINT_TO_POINT = "point_to_point", _("Point-to-point circuit")
    TEMPORARY = "temporary", _("Temporary circuit")
    MULTIPOINT = "multipoint", _("Multipoint circuit")
    NETWORK = "network", _("Network (RPV-D)")
    PROTECTION = "protection", _("Protection")


class Circuit(models.TextChoices):
    CDA_2W = "cda-2w", _("CDA, 2 wires")
    CDA_4W = "cda-4w", _("CDA, 4 wires")
    K1_2 = "1.2k", _("CDN 1.2 kbit/s")
    K2_4 = "2.4k", _("CDN 2.4 kbit/s")
    K4_8 = "4.8k", _("CDN 4.8 kbit/s")
    K9_6 = "9.6k", _("CDN 9.6 kbit/s")
    K19_2 = "19.2k", _("CDN 19.2 kbit/s")
    K64 = "64k", _("CDN 64 kbit/s")
    K128 = "128k", _("CDN 128 kbit/s")
    K256 = "256k", _("CDN 256 kbit/s")
    K384 = "384k", _("CDN 384 kbit/s")
    K512 = "512k", _("CDN 512 kbit/s")
    K768 = "768k", _("CDN 768 kbit/s")
    M2 = "2m", _("CDN 2 Mbit/s")
    M34 = "34m", _("CDN 34 Mbit/s")
    M155 = "155m", _("CDN 155 Mbit/s")
    M155_E1 = "155m-e1", _("CDN 155 Mbit/s, 2 Mbit/s ports")
    M155_1TUG = "155m-1tug", _("CDN 155 Mbit/s, 1 TUG-3")
    M155_2TUG = "155m-2tug", _("CDN 155 Mbit/s, 2 TUG-3")
    M155_1TUG_E1 = "155m-1tug-e1", _("CDN 155 Mbit/s, 1 TUG-3, 2 Mbit/s ports")
    M155_2TUG_E1 = "155m-2tug-e1", _("CDN 155 Mbit/s, 2 TUG-3, 2 Mbit/s ports")
    M622 = "622m", _("CDN 622 Mbit/s")
    M622_E1 = "622m-e1", _("CDN 622 Mbit/s, 2 Mbit/s ports")
    G2_5 = "2.5g", _("CDN 2.5 Gbit/s")

    def is_between(self, slowest: "Circuit", fastest: "Circuit") -> bool:
        """Members are listed from slowest to fastest."""
        order = list(Circuit)
        return order.index(slowest) <= order.index(self) <= order.index(fastest)

    @property
    def speed(self) -> "Circuit":
        """Whatever its ports or its fraction. Analogue circuits have none."""
        return Circuit(self.partition("-")[0])

    @property
    def is_analogue(self) -> bool:
        return self in (Circuit.CDA_2W, Circuit.CDA_4W)

    @property
    def has_one_price(self) -> bool:
        """Whatever the spend band, and for one year only."""
        return self.is_between(Circuit.CDA_2W, Circuit.K19_2)

    @property
    def is_2m_or_more(self) -> bool:
        return self.is_between(Circuit.M2, Circuit.G2_5)

    @property
    def is_155m(self) -> bool:
        return self.is_between(Circuit.M155, Circuit.M155_2TUG_E1)

    @property
    def is_fractional(self) -> bool:
        return self.is_between(Circuit.M155_1TUG, Circuit.M155_2TUG_E1)

    @property
    def can_be_protected(self) -> bool:
        return self.is_between(Circuit.M2, Circuit.M155_2TUG_E1)

    @property
    def has_premium_provisioning(self) -> bool:
        return self.is_between(Circuit.K128, Circuit.M155_2TUG_E1)

    @property
    def speed_class(self) -> SpeedClass:
        if self.is_between(Circuit.CDA_2W, Circuit.K64):
            return SpeedClass.LOW
        if self.is_between(Circuit.K128, Circuit.K768):
            return SpeedClass.NX64
        return SpeedClass.E1 if self is Circuit.M2 else SpeedClass.HIGH

    @property
    def interfaces(self) -> list[Interface]:
        if self.is_analogue:
            return [Interface.VOICE_BAND]
        if self is Circuit.K1_2:
            return [Interface.V28]
        if self is Circuit.M34:
            return [Interface.G703]
        return {
            SpeedClass.LOW: [Interface.V35],
            SpeedClass.NX64: [Interface.V35, Interface.V36, Interface.G704],
            SpeedClass.E1: [Interface.V35, Interface.G704, Interface.G703],
            SpeedClass.HIGH: [Interface.G703, Interface.G957],
        }[self.speed_class]
