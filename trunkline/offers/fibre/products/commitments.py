"""What a line is committed to: since when, until when, and at which monthly fee."""

from datetime import date
from decimal import Decimal

from trunkline.catalog.queries import published, tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.money import total
from trunkline.core.periods import DAY
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.product_keys import MODIFICATION, MOVE, OFFER_KEY
from trunkline.offers.fibre.rules.quote import LineQuoteInput, quote
from trunkline.offers.fibre.schemas.creation import LineOrder
from trunkline.offers.fibre.schemas.stored import FibreFacts, LineSpecification
from trunkline.orders.models import Order, Service, Status

_SAME_NAMES = (
    "speed",
    "commitment",
    "national_backhaul",
    "sla_plus",
    "spanning_tree",
    "extra_cabling",
)


def committing_order(line: Service) -> Order | None:
    """The last that committed it for some months. A line that was moved in may have none."""
    orders = Order.objects.filter(
        items__service=line, items__commitment_months__gt=0, status=Status.DELIVERED
    )
    return orders.order_by("delivered_on", "pk").last()


def move_of_commitment(line: Service) -> Order | None:
    """The delivered move whose new line bears what this one is committed to."""
    moves = Order.objects.filter(
        agreement=line.agreement,
        product_key=MOVE,
        status=Status.DELIVERED,
        facts__origin=line.reference,
    )
    return moves.order_by("pk").last()


def moved_until(move: Order | None) -> date | None:
    return FibreFacts.model_validate(move.facts).keeps_until if move else None


def lines_paid_on(line: Service, day: date) -> list[PriceLine]:
    """Its monthly fees, with those of its Option Plus."""
    options = line.children.filter(started_on__lte=day).exclude(ended_on__lt=day)
    return [each for service in (line, *options) for each in service.version_on(day).lines]


def usual_fee(line: Service, usual: LineOrder, day: date, tariff: Tariff) -> Decimal:
    """What a line that is upgraded for an event would pay on that day as `usual`.

    Each part has the price that it had before the upgrade, or else that of `tariff`. A line of 36
    months gets the cuts since.
    """
    since, paid = _before_upgrade(line, usual, day)
    prices = {key: paid.get(key, listed) for key, listed in _listed(usual, tariff).items()}
    if usual.commitment is CommitmentMonths.THREE_YEARS:
        series = published(OFFER_KEY, line.agreement.provider_id)
        for price_list in series.filter(valid_from__gte=since, valid_from__lte=day):
            cut = _listed(usual, tariff_of(price_list))
            prices = {key: min(price, cut[key]) for key, price in prices.items()}
    return total(prices.values())


def _before_upgrade(line: Service, usual: LineOrder, day: date) -> tuple[date, dict[str, Decimal]]:
    """Since when it is upgraded, or committed anew, and its prices before that which still hold."""
    since, order = day + DAY, committing_order(line)
    recommitted_on = order.delivered_on if order and order.product_key == MODIFICATION else None
    for version in line.versions.order_by("-valid_from"):
        if recommitted_on and version.valid_from < recommitted_on:
            break
        before = LineSpecification.model_validate(version.specification)
        if before.usual is None:
            is_alike = before.ordered.speed == usual.speed
            paid = lines_paid_on(line, version.valid_to or date.max) if is_alike else []
            return since, {each.key: each.amount for each in paid}
        since = version.valid_from
    return since, {}


def _listed(line: LineOrder, tariff: Tariff) -> dict[str, Decimal]:
    lines = quote(quote_input(line), tariff).lines
    return {each.key: each.amount for each in lines if each.recurrence == "monthly"}


def quote_input(line: LineOrder) -> LineQuoteInput:
    same = {name: getattr(line, name) for name in _SAME_NAMES}
    return LineQuoteInput(bronze=line.bronze.chosen, option_plus=line.plus.chosen, **same)
