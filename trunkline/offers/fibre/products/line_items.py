"""A line and its Option Plus as the items of an order, whether they start or change."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, PriceLine, one_off, total_of
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require
from trunkline.offers.fibre.choices import CommitmentMonths, LineInterface, LineSpeed, Mtu, PlusMode
from trunkline.offers.fibre.product_keys import LINE, OPTION_PLUS
from trunkline.offers.fibre.products.commitments import (
    move_of_commitment,
    moved_until,
    quote_input,
    usual_fee,
)
from trunkline.offers.fibre.rules.modification import made_up
from trunkline.offers.fibre.rules.quote import quote
from trunkline.offers.fibre.schemas.creation import LineOrder
from trunkline.offers.fibre.schemas.stored import LineSpecification, kept
from trunkline.orders.models import OrderItem, Service
from trunkline.orders.plans import Effect, PlannedItem
from trunkline.orders.prices.layers import changed_lines
from trunkline.orders.prices.moves import following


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
    return quote(quote_input(line), tariff).lines


def monthly_lines(line: LineOrder, tariff: Tariff) -> list[PriceLine]:
    return [listed for listed in listed_lines(line, tariff) if listed.recurrence == "monthly"]


def with_cuts(paid: list[PriceLine], line: LineOrder, price_list: PriceList) -> list[PriceLine]:
    """The monthly fees of a line of 36 months, after any cut in that list (article 5.5)."""
    listed = {each.key: each for each in monthly_lines(line, tariff_of(price_list))}
    return [_cut(each, listed.get(each.key, each), price_list) for each in paid]


def _cut(paid: PriceLine, listed: PriceLine, price_list: PriceList) -> PriceLine:
    """A price that was agreed above the list stands until the list itself falls.

    A percentage off follows the list down.
    """
    before = paid.listed if paid.moves and paid.listed else paid.amount
    if listed.amount >= min(before, paid.listed or before):
        return paid
    step = Phrase(
        "Cut from {paid} by the price list “{name}”.",
        paid=before,
        name=price_list.name,
        clause="Art. 5.5",
    )
    cut = following(listed.model_copy(update={"steps": [*listed.steps, step]}), paid.moves)
    return cut if cut.amount < paid.amount else paid


def require_cvlans(line: LineOrder) -> None:
    if line.plus.chosen and line.plus.mode is PlusMode.EVPL:
        require(line.plus.cvlans or None, "plus.cvlans")


def option_plus_of(line: Service) -> Service | None:
    return line.children.exclude(status=Service.Status.ENDED).first()


def monthly_with_option(line: Service) -> Decimal:
    option = option_plus_of(line)
    return line.monthly + (option.monthly if option else ZERO)


def committed_fee(line: Service, day: date) -> Decimal:
    """With its Option Plus. Nobody is committed to the fee of a temporary upgrade."""
    tariff = tariff_of(line.latest_version.price_list)
    usual = _usual_fee(line, kept(line), day, tariff)
    return monthly_with_option(line) if usual is None else usual


def _usual_fee(line: Service, like: LineSpecification, day: date, tariff: Tariff) -> Decimal | None:
    if like.usual is None:
        return None
    return usual_fee(line, like.ordered.model_copy(update={"speed": like.usual.speed}), day, tariff)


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
    *,
    keeps_prices: bool = False,
) -> list[PlannedItem]:
    """The line at the prices of `tariff` from that day, with any fall in its fee made up.

    One that only loses a part, without having asked for a change, `keeps_prices`.
    """
    option = option_plus_of(line)
    paid = [each for service in (line, option) if service for each in service.latest_version.lines]
    monthly = changed_lines(lambda each: monthly_lines(after.ordered, each), tariff, LINE, paid)
    by_key = {each.key: each for each in paid}
    monthly = [
        by_key.get(each.key, each) if keeps_prices else _with_rise(each, by_key.get(each.key))
        for each in monthly
    ]
    lines = [*fees, *_make_up(line, after, monthly, day, tariff), *monthly]
    main, *plus = new_items(after, lines, months, line.committed_until)
    if option:
        plus = [_changing(option, plus[0]) if plus else ending(option, [])]
    items = [_changing(line, main), *plus]
    return [replace(item, keeps_price_list=keeps_prices) for item in items]


def rise_in_prices(line: Service, items: Iterable[PlannedItem | OrderItem]) -> Phrase | None:
    """A warning, if what the line keeps will cost more."""
    services = filter(None, (line, option_plus_of(line)))
    paid = {each.key: each.amount for one in services for each in one.latest_version.lines}
    dearer = [
        each
        for item in items
        for each in item.lines
        if each.amount > paid.get(each.key, each.amount)
    ]
    if not dearer:
        return None
    return Phrase(
        "Any change moves the whole line to today's prices, even within its commitment. What it"
        " keeps rises from {before} to {after} a month.",
        before=Money(total(paid[each.key] for each in dearer), line.currency),
        after=Money(total(each.amount for each in dearer), line.currency),
        clause="Annexe 6 §1",
    )


def _with_rise(listed: PriceLine, paid: PriceLine | None) -> PriceLine:
    if paid is None or listed.amount <= paid.amount:
        return listed
    step = Phrase(
        "Up from {paid}, as a change takes the prices of the day of its order.",
        paid=paid.amount,
        clause="Annexe 6 §1",
    )
    return listed.model_copy(update={"steps": [*listed.steps, step]})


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


def _make_up(
    line: Service, after: LineSpecification, monthly: list[PriceLine], day: date, tariff: Tariff
) -> list[PriceLine]:
    if after.ordered.commitment is CommitmentMonths.THREE_YEARS:
        # A cut since the order has reached the old fee, so it counts for the new one too.
        in_force = price_list_for(line.agreement, min(day, line.agreement.today))
        monthly = with_cuts(monthly, after.ordered, in_force)
    usual = _usual_fee(line, after, day, tariff)
    fall = committed_fee(line, day) - (total_of(monthly, "monthly") if usual is None else usual)
    if until := moved_until(move_of_commitment(line)):
        day = max(day, until + DAY)
    if fall <= 0 or not (line.committed_until and line.is_committed_on(day)):
        return []
    last = line.committed_until
    owed = for_rest_of_commitment(
        line, fall, day - DAY, lambda fee, eve: made_up(fee, Span(eve + DAY, last))
    )
    return [one_off("make_up", Phrase("Make-up for the lower fee"), owed).final()]


def for_rest_of_commitment(
    line: Service, monthly: Decimal, last_day: date, fee_for: Callable[[Decimal, date], Figure]
) -> Figure:
    """`fee_for` a monthly amount and a last day, less what the line's ramp takes off it."""
    whole = PriceLine(key=LINE, label=line.label, recurrence="monthly", amount=monthly, steps=[])
    return line.fee_for_rest_of_term(
        lambda paid, day: fee_for(paid[0].amount, day), [whole], last_day
    )
