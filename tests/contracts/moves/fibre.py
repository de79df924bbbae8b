from datetime import date, timedelta

from tests.contracts.carrier import FIBRE
from tests.contracts.moves.kinds import (
    BOOKS,
    DELAYS,
    PRICES,
    action,
    at_most,
    in_service,
    move,
    price_of,
    product,
)
from tests.contracts.moves.orders import entered_by_the_provider
from tests.support.fibre import line_answers
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.offers.fibre.notices.operations import notify_terms
from trunkline.orders.models import Order

TRUNK, LINE = "fibre.trunk", "fibre.line"
OWN = {"offers": (FIBRE,)}
DELAYED = {"theme": DELAYS, **OWN}


def trunk(contract, dice):
    at_most(2, contract, TRUNK)
    return {"kind": "10g", "pop": "LIM" if in_service(contract, TRUNK) else "BOD"}


def a_channel(contract, dice, offset):
    trunk = dice.pick(in_service(contract, TRUNK))
    return {"trunk": trunk.reference, "svlan": offset + len(contract.all(Order))}


def line(contract, dice):
    at_most(3, contract, LINE)
    trunk = dice.pick(in_service(contract, TRUNK))
    answers = line_answers(
        trunk,
        svlan=100 + len(contract.all(Order)),
        speed=dice.pick([10, 100, 100]),
        commitment=dice.pick([12, 36]),
    )
    answers |= dice.some(30, sla_plus=True)
    answers |= dice.some(15, plus={"chosen": True, **a_channel(contract, dice, 500)})
    if others := [each for each in in_service(contract, TRUNK) if each != trunk]:
        backup = {"chosen": True, "trunk": others[0].reference, "svlan": answers["svlan"]}
        answers |= dice.some(50, bronze=backup)
    answers |= dice.some(8, mtu=9018, national_backhaul=True)
    if dice.chance(8):
        elsewhere = {"site": "", "address": "2 rue Loin", "postcode": "47000", "city": "Agen"}
        return answers | elsewhere | {"intent": "quote"}
    return answers


def event_line(contract, dice):
    return line(contract, dice) | {"commitment": 12}


def migration(contract, dice):
    former = {"technology": dice.pick(["fttb", "other"]), "reference": "OLD-1"}
    until = dice.some(60, committed_until=dice.day(contract.today, 30, 400))
    return line(contract, dice) | {"former": former | until}


def moving(contract, dice, old):
    return line(contract, dice) | {"intent": "quote"}


def modification(contract, dice, service):
    has = service.latest_version.specification["ordered"]
    sla = {"sla_plus": "remove" if has["sla_plus"] else "add"}
    speed = {"speed": dice.pick(each for each in (10, 100, 1000) if each != has["speed"])}
    plus = {"change": "add", "commitment": dice.pick([12, 36]), **a_channel(contract, dice, 900)}
    wishes = [
        *(3 * [sla]),
        *(2 * [speed]),
        sla | speed,
        speed | {"is_temporary": True},
        {"plus": {"change": "remove"} if has["plus"]["chosen"] else plus},
        {"interface": "100base_tx" if has["interface"] == "1000base_lx" else "1000base_lx"},
        a_channel(contract, dice, 1300),
    ]
    if not service.is_committed_on(contract.today):
        wishes += 4 * [{"commitment": dice.pick([12, 36])}]
    return dice.pick(wishes)


def leaving(contract, dice, service):
    ground = dice.some(30, ground=dice.pick(["insolvency", "provider_fault", "new_terms"]))
    return {"last_day": dice.day(contract.today, 31, 60), **ground}


product(TRUNK, trunk, weight=0.8)
product(LINE, line, weight=2.5)
product("fibre.event_line", event_line, weight=0.3)
product("fibre.migration", migration, weight=0.3)
product("fibre.move", moving, about=[LINE], weight=0.4)
product("fibre.modification", modification, about=[LINE], weight=7)
product("fibre.termination", leaving, about=[LINE, TRUNK], weight=2.5)


def pricing(contract, order, answers):
    yield
    contract.notes.shown[order.reference] = price_of(order)


def voiding(contract, order, answers):
    """A DEC voids the price until a new one is accepted (5.2.2)."""
    yield
    if answers["kind"] in ("public", "private"):
        contract.notes.voided.add(order.reference)


def ahead(name, earliest, latest):
    return lambda contract, dice, subject: {name: dice.day(contract.today, earliest, latest)}


def later_due_date(contract, dice, order):
    return {"new_due": dice.day(max(order.due_on or contract.today, contract.today), 1, 30)}


def appointment(contract, dice, order):
    return {"starts_at": dice.time_between(contract.now, contract.now + timedelta(hours=30))}


action("order.price-connection", ahead("valid_until", 5, 60), watch=pricing, weight=25, **OWN)
action("order.acknowledge", ahead("promised_on", 0, 30), weight=15, **OWN)
action("order.confirm-mtu", weight=25, **OWN)
action("order.review-ground", weight=15, **OWN)
action("order.needs-works", weight=2, **OWN)
action("order.record-costs", **DELAYED)
action("order.site-ready", **DELAYED)
action("order.postpone", later_due_date, weight=3, **DELAYED)
action("order.record-customer-delay", later_due_date, weight=3, **DELAYED)
action("order.lift-billing", weight=3, **DELAYED)
action("order.book-appointment", appointment, weight=4, **DELAYED)
action("order.record-visit", weight=15, **DELAYED)
action("order.report-obstacle", watch=voiding, weight=5, **DELAYED)
action("order.requote", weight=20, **DELAYED)
action("order.works-done", weight=10, **DELAYED)


def reminder(contract, dice, line):
    due_on = EquipmentReturn.objects.filter(line=line).latest("pk").due_on
    return {"day": dice.day(min(due_on, contract.today), -5, 0)}


action("service.record-reminder", reminder, weight=6, **OWN)
action("service.record-return", weight=2, **OWN)

action("order.hold-back", weight=15, theme=BOOKS, **OWN)
action("document.formal-notice", weight=3, theme=BOOKS, **OWN)
action("document.draw-on-deposit", weight=10, theme=BOOKS, **OWN)


def new_terms(contract, dice):
    return {"kind": dice.pick(["substantial", "service"]), "day": dice.day(contract.today, 45, 60)}


@move("notify-terms", new_terms, weight=0.7, theme=PRICES, **OWN)
def notify(contract, kind, day):
    notify_terms(
        actor=contract.staff,
        provider=contract.world.provider,
        kind=kind,
        text="New terms",
        effective_on=date.fromisoformat(day),
    )


action("notice.refuse", weight=10, theme=PRICES, **OWN)
action("notice.withdraw-refusal", weight=5, theme=PRICES, **OWN)
action(
    "service.end-after-refusal",
    ahead("last_day", 31, 45),
    watch=entered_by_the_provider(),
    weight=3,
    theme=PRICES,
    **OWN,
)
