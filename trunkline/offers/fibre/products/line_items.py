"""A line and its Option Plus as the items of an order, whether they start or change."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine, one_off, total_of
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require
from trunkline.offers.fibre.choices import LineInterface, LineSpeed, Mtu, PlusMode
from trunkline.offers.fibre.product_keys import LINE, OPTION_PLUS
from trunkline.offers.fibre.rules.modification import made_up
from trunkline.offers.fibre.rules.quote import LineQuoteInput, quote
from trunkline.offers.fibre.schemas.creation import LineOrder
from trunkline.offers.fibre.schemas.stored import LineSpecification, kept
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect, PlannedItem
from trunkline.orders.services.agreed_prices import keeping_agreed

_SAME_NAMES = (
    "speed",
    "commitment",
    "national_backhaul",
    "sla_plus",
    "spanning_tree",
    "extra_cabling",
)


def listed_lines(line: LineOrder, tariff: Tariff) -> list[PriceLine]:
    """What the price list asks for a new line like this, if the offer has one."""
    if line.interface is LineInterface.COPPER:
        only_if(
            line.speed is not LineSpeed.G1,
            _("1 Gbit/s needs the optical interface (STAS 3.1)."),
            "interface",
        )
        only_if(
            line.mtu is Mtu.STANDARD,
            _("The larger MTU needs the optical interface (STAS 4.2)."),
            "mtu",
        )
    if line.bronze.chosen and line.bronze.speed:
        message = _("A backup cannot be faster than its line (STAS 4.9).")
        only_if(line.bronze.speed <= line.speed, message, "bronze.speed")
    same = {name: getattr(line, name) for name in _SAME_NAMES}
    request = LineQuoteInput(bronze=line.bronze.chosen, option_plus=line.plus.chosen, **same)
    return quote(request, tariff).lines


def monthly_lines(line: LineOrder, tariff: Tariff) -> list[PriceLine]:
    return [listed for listed in listed_lines(line, tariff) if listed.recurrence == "monthly"]


def require_cvlans(line: LineOrder) -> None:
    if line.plus.chosen and line.plus.mode is PlusMode.EVPL:
        require(line.plus.cvlans or None, "plus.cvlans")


def option_plus_of(line: Service) -> Service | None:
    return line.children.exclude(status=Service.Status.ENDED).first()


def monthly_with_option(line: Service) -> Decimal:
    option = option_plus_of(line)
    return line.monthly + (option.monthly if option else ZERO)


def new_items(
    line: LineSpecification, lines: list[PriceLine], months: int, until: date | None
) -> list[PlannedItem]:
    stored, city = line.model_dump(mode="json"), line.facts.city
    plus_lines = [
        each for each in lines if each.key in ("access.option_plus", "options.option_plus")
    ]
    label = (
        Phrase("FTTB {speed} for an event, {city}", speed=line.ordered.speed.label, city=city)
        if line.is_event
        else Phrase("FTTB {speed}, {city}", speed=line.ordered.speed.label, city=city)
    )
    own_lines = [each for each in lines if each not in plus_lines]
    main = PlannedItem(label, stored, own_lines, months, product_key=LINE, committed_until=until)
    if not plus_lines:
        return [main]
    label = Phrase("Option Plus, {city}", city=city)
    return [main, replace(main, label=label, lines=plus_lines, parent=0, product_key=OPTION_PLUS)]


def changed_items(
    line: Service,
    after: LineSpecification,
    fees: list[PriceLine],
    day: date,
    tariff: Tariff,
    months: int = 0,
) -> list[PlannedItem]:
    """The line at the prices of `tariff` from that day, with any fall in its fee made up."""
    option = option_plus_of(line)
    paid = [each for service in (line, option) if service for each in service.latest_version.lines]
    monthly = keeping_agreed(monthly_lines(after.ordered, tariff), paid)
    lines = [*fees, *_make_up(line, total_of(monthly, "monthly"), day), *monthly]
    main, *plus = new_items(after, lines, months, line.committed_until)
    if option:
        plus = [_changing(option, plus[0]) if plus else ending(option, [])]
    return [_changing(line, main), *plus]


def ending(service: Service, fees: list[PriceLine]) -> PlannedItem:
    return PlannedItem(
        label=service.label,
        specification=service.latest_version.specification,
        lines=fees,
        product_key=service.product_key,
        effect=Effect.END,
        service_id=service.pk,
    )


def _changing(service: Service, item: PlannedItem) -> PlannedItem:
    return replace(item, parent=None, effect=Effect.CHANGE, service_id=service.pk)


def _make_up(line: Service, monthly: Decimal, day: date) -> list[PriceLine]:
    # Nobody is committed to the fee of a temporary upgrade.
    usual = kept(line).usual
    fall = (usual.monthly if usual else monthly_with_option(line)) - monthly
    if fall <= 0 or not (line.committed_until and line.is_committed_on(day)):
        return []
    owed = made_up(fall, Span(day, line.committed_until))
    return [one_off("make_up", Phrase("Make-up for the lower fee"), owed)]
