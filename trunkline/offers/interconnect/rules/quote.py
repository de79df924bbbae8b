"""What an interconnection costs to set up, to resize and to keep (§7.3-7.5)."""

from decimal import Decimal
from math import ceil
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Quote, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import unit_price
from trunkline.core.figures import PriceLine, Recurrence
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Label, Schema, listed, require
from trunkline.offers.interconnect.choices import Mode

Measure = Annotated[Decimal, Field(ge=0, le=10_000, decimal_places=6)]
COUNTED = ("trunk_groups", "voice_circuits", "signalling_links")


class Size(Schema):
    links: Annotated[Count, Label(_("2 Mbit/s links (E1)"))] = 0
    trunk_groups: Annotated[Count, Label(_("Trunk groups"))] = 0
    voice_circuits: Annotated[Count, Label(_("Voice circuits"))] = 0
    signalling_links: Annotated[Count, Label(_("Signalling links"))] = 0


class Placement(Schema):
    mode: Annotated[Mode, listed(str), Label(_("Mode"))]
    distance_km: Annotated[Measure | None, Label(_("Length of a dedicated link (km)"))] = None
    area_m2: Annotated[Measure | None, Label(_("Floor space, for colocation (m²)"))] = None
    power_kw: Annotated[Measure | None, Label(_("Power, for colocation (kW)"))] = None


class Configuration(Size, Placement):
    pass


class InterconnectQuoteInput(Configuration, RuleInput):
    pass


def quote(request: InterconnectQuoteInput, tariff: Tariff) -> Quote:
    return Quote.of(set_up_lines(request, tariff))


def set_up_lines(wanted: Configuration, tariff: Tariff) -> list[PriceLine]:
    lpss = _line("start_up", "lpss", "price", 1, tariff)
    return [lpss, *resize_lines(Size(), wanted, tariff)]


def resize_lines(before: Size, after: Configuration, tariff: Tariff) -> list[PriceLine]:
    """The one-off fees for the difference, and all the monthly fees after it."""
    channels = tariff.limit("channels")
    only_if(after.links, _("An interconnection has at least one link."), "links")
    message = _("A link carries at most %(count)s channels, voice and signalling together.")
    is_within = after.voice_circuits + after.signalling_links <= channels * after.links
    only_if(is_within, message % {"count": channels}, "voice_circuits")
    lines = []
    if after.mode is Mode.DEDICATED and after.links > before.links:
        lines.append(
            _line("start_up", "dedicated_link", "price", after.links - before.links, tariff)
        )
    for name in COUNTED:
        if more := getattr(after, name) - getattr(before, name):
            lines.append(
                _line("operations", name, "create" if more > 0 else "remove", abs(more), tariff)
            )
    return [
        *lines,
        *_of_the_mode(after, tariff),
        _line("monthly", "switch", "price", after.links, tariff),
    ]


def _of_the_mode(wanted: Configuration, tariff: Tariff) -> list[PriceLine]:
    if wanted.mode is Mode.DEDICATED:
        return [_dedicated_links(wanted, tariff)]
    if wanted.mode is Mode.INLINE:
        return [_line("monthly", "inline", "price", 1, tariff), _multiplexing(wanted.links, tariff)]
    quantities = {"area": wanted.area_m2, "colocation": 1, "power": wanted.power_kw}
    return [
        _line("monthly", row, "price", count, tariff) for row, count in quantities.items() if count
    ]


def _line(table: str, row: str, column: str, count: Decimal | int, tariff: Tariff) -> PriceLine:
    price, label = tariff.value(table, row, column), Phrase.of(tariff.layout.grids[table].rows[row])
    if column != "price":
        label = (
            Phrase("{what}, created", what=label)
            if column == "create"
            else Phrase("{what}, removed", what=label)
        )
    fee = unit_price(count, price, tariff.clause(table))
    recurrence: Recurrence = "monthly" if table == "monthly" else "one_off"
    return PriceLine(
        key=f"{table}.{row}", label=label, recurrence=recurrence, amount=fee.amount, steps=fee.steps
    )


def _dedicated_links(wanted: Configuration, tariff: Tariff) -> PriceLine:
    km = ceil(require(wanted.distance_km, "distance_km"))
    band = tariff.band_up_to("dedicated", km)
    fixed, per_km = (tariff.value("dedicated", band, column) for column in ("fixed", "per_km"))
    amount = round_half_up(wanted.links * (fixed + km * per_km))
    step = Phrase(
        "{links} × ({fixed} + {km} started {km:kilometre|kilometres} × {per_km}) = {result}.",
        links=wanted.links,
        fixed=fixed,
        km=km,
        per_km=per_km,
        result=amount,
        clause="Tabela 6, §7.5",
    )
    return PriceLine(
        key="dedicated",
        label=Phrase("Dedicated links"),
        recurrence="monthly",
        amount=amount,
        steps=[step],
    )


def _multiplexing(links: int, tariff: Tariff) -> PriceLine:
    band = tariff.band_up_to("multiplexing", links)
    most, price = (
        tariff.count("multiplexing", band, "up_to"),
        tariff.value("multiplexing", band, "price"),
    )
    only_if(
        links <= most,
        str(Phrase("In line, at most {most} {most:link is|links are} offered.", most=most)),
        "links",
    )
    step = Phrase(
        "For up to {most} {most:port|ports}: {price}.", most=most, price=price, clause="Tabela 8"
    )
    return PriceLine(
        key="multiplexing",
        label=Phrase("Multiplexing"),
        recurrence="monthly",
        amount=price,
        steps=[step],
    )


RULE = Rule(
    "interconnect.quote",
    _("Price of an interconnection"),
    _("Start-up and monthly fees in each of the three modes, without cost estimates."),
    InterconnectQuoteInput,
    Quote,
    quote,
)
