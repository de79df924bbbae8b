"""Whether a Tronc can take one more line (STAS 3.2 and 4.8.2)."""

from collections.abc import Collection
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.money import percent_of
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Label, Schema, listed
from trunkline.offers.fibre.choices import TrunkKind
from trunkline.offers.fibre.rules import inputs

SERVICE_VLANS = range(2, 4096)
RESERVED_BY_IEEE = 4095


class BookedLine(Schema):
    speed: inputs.SpeedField
    svlan: Annotated[int, Field(strict=True), Label(_("S-VLAN"))]


class TrunkInput(RuleInput):
    trunk: Annotated[TrunkKind, listed(str), Label(_("Tronc"))]
    new_line: Annotated[BookedLine, Label(_("The new line"))]
    lines: Annotated[
        list[BookedLine], Field(max_length=len(SERVICE_VLANS)), Label(_("Line in place"))
    ] = []


class TrunkLoad(Result, frozen=True):
    booked_mbps: Annotated[int, Label(_("Booked capacity"), unit=" Mbit/s")]
    guaranteed: Annotated[bool, Label(_("Speeds are guaranteed"))]


def trunk_check(request: TrunkInput, tariff: Tariff) -> TrunkLoad:
    everything, svlan = [*request.lines, request.new_line], request.new_line.svlan
    capacity, most, overbooking = (
        tariff.count("trunks", request.trunk, column)
        for column in ("mbps", "services", "overbooking")
    )
    booked = sum(line.speed.value for line in everything)
    facts = {"booked": booked, "capacity": capacity, "percent": overbooking}
    check_svlan(svlan, [line.svlan for line in request.lines])
    only_if(
        len(everything) <= most,
        str(Phrase("The Tronc takes at most {most} {most:service|services}.", most=most)),
        "trunk",
    )
    is_shared = len(everything) > 1 and any(line.speed >= capacity for line in everything)
    only_if(not is_shared, _("A line as fast as its Tronc must be alone on it."), "trunk")
    message = (
        _("%(booked)s Mbit/s would be more than %(percent)s%% of the Tronc's %(capacity)s.") % facts
    )
    only_if(booked <= percent_of(capacity, overbooking), message, "trunk")
    steps = [
        Phrase(
            "Services: {count} of {most}.", count=len(everything), most=most, clause="STAS 3.2.1"
        ),
        Phrase(
            "Booked: {booked} Mbit/s. Speeds are guaranteed up to {capacity} Mbit/s.",
            booked=booked,
            capacity=capacity,
            clause="STAS 3.2.2",
        ),
    ]
    if svlan == RESERVED_BY_IEEE:
        steps.append(Phrase("Warning: IEEE 802.1Q reserves VLAN 4095, so equipment may refuse it."))
    return TrunkLoad(booked_mbps=booked, guaranteed=booked <= capacity, steps=steps)


def check_svlan(svlan: int, in_use: Collection[int]) -> None:
    only_if(svlan in SERVICE_VLANS, _("An S-VLAN is from 2 to 4095."), "new_line.svlan")
    only_if(svlan not in in_use, _("This S-VLAN is in use on the Tronc."), "new_line.svlan")


RULE = Rule(
    "fibre.trunk_check",
    _("Room on a Tronc"),
    _("Whether a Tronc can take one more line, and whether speeds stay guaranteed."),
    TrunkInput,
    TrunkLoad,
    trunk_check,
)
