"""Agreed prices, sales quotes, ramps, minimums, repricing and renewals, on any offer."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from tests.contracts.carrier import FIBRE, LEASED_LINES, MOBILE, OWN
from tests.contracts.contract import MOVES
from tests.contracts.dice import NotNow
from tests.contracts.moves.books import adjust
from tests.contracts.moves.kinds import DEALS, action, move, price_of
from trunkline.accounts.models import Agreement, Provider
from trunkline.core.errors import Refusal
from trunkline.orders.models import AgreedPrice, IndexValue, Service
from trunkline.orders.prices.operations import agree_price, withdraw_price
from trunkline.orders.prices.queries import PriceTargets
from trunkline.orders.prices.ramps import RampStep
from trunkline.orders.renewals.endings import end_services, preview_notices
from trunkline.orders.repricing.operations import announce_repricing
from trunkline.orders.repricing.previews import RepricingRequest, earliest_day
from trunkline.orders.sales import editing, sending, starting

QUOTED = {
    LEASED_LINES: ["leased_lines.point_to_point"] * 3 + ["leased_lines.network"],
    FIBRE: ["fibre.line"],
    MOBILE: ["mobile.sims", "mobile.link"],
    **{each: ["own.order"] for each in OWN},
}
RENEWED = (LEASED_LINES, FIBRE, *OWN)


def agreement_of(contract):
    if not contract.agreements:
        raise NotNow
    return contract.agreement


def a_price(contract, dice):
    targets = PriceTargets(agreement_of(contract).offer_key, contract.world.provider.pk)
    off = {"percent_off": dice.pick(["5", "10", "12.5", "33.33", "100"])}
    terms = dice.pick(
        [
            off,
            off,
            off | {"product": dice.pick(targets.products)},
            off | {"line": dice.pick(targets.lines)},
            {"line": dice.pick(targets.lines), "amount": dice.amount(1)},
            {"product": dice.pick(targets.products), "amount": dice.amount(1)},
            off | dice.some(100 * bool(targets.cells), cell=dice.pick(targets.cells or [""])),
        ]
    )
    return terms | dice.some(25, last_day=dice.day(contract.today, 0, 40), is_providers=True)


@move("agree-price", a_price, weight=3, theme=DEALS)
def agree(contract, is_providers=False, last_day=None, percent_off=None, amount=None, **target):
    owner = {"provider": contract.world.provider, "offer_key": contract.offer}
    price = AgreedPrice(
        **(owner if is_providers else {"agreement": contract.agreement}),
        **target,
        percent_off=percent_off and Decimal(percent_off),
        amount=amount and Decimal(amount),
        last_day=last_day and date.fromisoformat(last_day),
        reason="Agreed",
    )

    agree_price(actor=contract.staff, record=price)


def a_standing_price(contract, dice):
    prices = enumerate(contract.all(AgreedPrice))
    return {"number": dice.pick(n for n, each in prices if each.status != "withdrawn")}


@move("withdraw-price", a_standing_price, weight=1, theme=DEALS)
def withdraw(contract, number):
    if number >= len(contract.all(AgreedPrice)):
        raise Refusal("There is no such price.")
    withdraw_price(actor=contract.staff, record=contract.all(AgreedPrice)[number])


def deal_terms(contract, dice):
    ramp = dice.pick([[], [[1, "100"]], [[3, "50"]], [[1, "100"], [2, "33.33"], [6, "10"]]])
    return {
        "ramp": [] if contract.offer == MOBILE else ramp,
        **dice.some(60, percent_off=dice.pick(["5", "20", "33.33"])),
        **dice.some(25, needs_approval=True, stays_a_draft=True),
    }


def a_quote(contract, dice):
    agreement_of(contract)
    name = dice.pick(QUOTED[contract.offer])
    drawn = MOVES[name].draw(contract, dice)
    answers = {key: value for key, value in drawn.items() if key not in ("intent", "product")}
    return {"product": drawn.get("product", name), "answers": answers, **deal_terms(contract, dice)}


def _finish(contract, quote, ramp, percent_off=None, needs_approval=False, stays_a_draft=False):
    Provider.objects.update(approval_above=0 if needs_approval else None)
    editing.set_quote_terms(
        actor=contract.staff,
        quote=quote,
        title="Deal",
        valid_until=quote.valid_until,
        terms=quote.terms,
        percent_off=percent_off and Decimal(percent_off),
        ramp=[RampStep(months=months, percent_off=off) for months, off in ramp],
    )
    if not stays_a_draft:
        sending.send_quote(actor=contract.staff, quote=quote)
    Provider.objects.update(approval_above=None)


@move("prepare-quote", a_quote, weight=4, theme=DEALS, offers=tuple(QUOTED))
@transaction.atomic
def prepare_quote(contract, product, answers, **terms):
    quote = starting.start_quote(actor=contract.staff, agreement=contract.agreement, title="Deal")
    editing.quote_service(actor=contract.staff, quote=quote, product=product, answers=answers)
    _finish(contract, quote, **terms)


def running(contract):
    return [e for e in contract.all(Service) if e.status == "active" and not e.parent_id]


def a_renewal(contract, dice):
    service = dice.pick(running(contract))
    soon = dice.some(70, first_day=dice.day(contract.today, 0, 30))
    return {"service": service.reference, **soon, **deal_terms(contract, dice)}


def services_named(references):
    if found := list(Service.objects.filter(reference__in=references)):
        return found
    raise Refusal("There is no such service.")


@move("quote-renewal", a_renewal, weight=3, theme=DEALS, offers=RENEWED)
@transaction.atomic
def quote_renewal(contract, service, first_day=None, **terms):
    day = first_day and date.fromisoformat(first_day)
    quote = starting.quote_renewal(
        actor=contract.staff, services=services_named([service]), first_day=day
    )
    _finish(contract, quote, **terms)


def accepting(contract, quote, answers):
    options = quote.last_sent.options
    (option,) = (each for each in options if each.months == answers.get("months"))
    yield
    for priced in option.services:
        order = quote.services.get(pk=priced.quoted_id).order
        notes = contract.notes.accepted if order.placed_at else contract.notes.shown
        notes[order.reference] = price_of(priced)
        contract.notes.ramps[order.reference] = [(e.months, e.percent_off) for e in quote.ramp]


def a_term(contract, dice, quote):

    return {"months": dice.pick(quote.last_sent.options).months}


_QUOTES = {"theme": DEALS, "offers": tuple(QUOTED)}
action("quote.accept", a_term, watch=accepting, weight=20, **_QUOTES)
action("quote.send", weight=8, **_QUOTES)
action("quote.approve", weight=12, **_QUOTES)
action("quote.send-back", weight=2, **_QUOTES)
action("quote.revise", weight=1.5, **_QUOTES)
action("quote.decline", weight=0.7, **_QUOTES)
action("quote.mark-lost", weight=0.4, **_QUOTES)
action("quote.take-out", weight=0.4, **_QUOTES)
action("quote.add-line", weight=4, **_QUOTES)
action(
    "quote.price-line",
    lambda contract, dice, quote: {"amount": dice.amount(1)},
    weight=6,
    **_QUOTES,
)
action(
    "quote.set-terms",
    lambda contract, dice, quote: {"valid_until": dice.day(contract.today, 0, 60)},
    weight=1,
    **_QUOTES,
)


def a_repricing(contract, dice):
    service = dice.pick(running(contract))
    return {
        "under": service.agreement.reference,
        "method": dice.pick(["percent", "percent", "index", "price_list"]),
        "percent": dice.pick(["3", "3", "-10"]),
        "first_day": dice.day(earliest_day(service.agreement), 0, 15),
        **dice.some(30, service=service.reference),
    }


@move("reprice", a_repricing, weight=4, theme=DEALS)
@transaction.atomic
def reprice(contract, under, method, percent, first_day, service=None):
    """The index, too, rises by 3%. The contract allows it with two days of notice."""
    agreements = Agreement.objects.filter(reference=under)
    agreements.update(repricing="any_time", repricing_notice_days=2)
    months = {"from_month": date(2025, 1, 1), "to_month": date(2026, 1, 1)}
    for month, value in zip(months.values(), (200, 206), strict=True):
        IndexValue.objects.get_or_create(name="CPI", month=month, value=value)
    request = RepricingRequest(
        list(agreements),
        method,
        date.fromisoformat(first_day),
        "Costs",
        [service] if service else [],
        Decimal(percent),
        "CPI",
        **months,
    )
    announce_repricing(actor=contract.staff, request=request)


action("repricing.withdraw", weight=1, theme=DEALS)


def a_minimum(contract, dice):
    agreement_of(contract)
    return {
        "kind": dice.pick(["min_monthly", "min_monthly", "min_yearly"]),
        "amount": dice.amount(6000),
        "first_day": dice.day(contract.today, -40, 10),
        **dice.some(50, last_day=dice.day(contract.today, 11, 70)),
    }


move("adjust-minimum", a_minimum, weight=1.5, theme=DEALS)(adjust)


def an_ending(contract, dice):
    own = [
        each.reference for each in running(contract) if each.agreement_id == contract.agreement.pk
    ]
    if len(own) < 2:
        raise NotNow
    return {"services": " ".join(own), "last_day": dice.day(contract.today, 95, 120)}


@move("end-together", an_ending, weight=0.7, theme=DEALS, offers=tuple(QUOTED))
def end_together(contract, services, last_day):
    asked = {
        "actor": contract.world.orderer,
        "services": services_named(services.split()),
        "last_day": date.fromisoformat(last_day),
    }
    shown = preview_notices(**asked)
    for fee, order in zip(shown, end_services(**asked), strict=True):
        contract.notes.accepted[order.reference] = price_of(order)._replace(one_off=fee.amount)
