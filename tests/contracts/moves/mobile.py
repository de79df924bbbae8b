from tests.contracts.carrier import MOBILE
from tests.contracts.moves.kinds import action, at_most, product
from tests.contracts.moves.orders import delivering, delivery_day
from tests.support.mobile import EMPLOYEE, iccid, number, sim
from trunkline.orders.models import Service

SIM, LINK, BUNDLE = "mobile.sims", "mobile.link", "mobile.bundle"


def options(dice):
    return {
        "data_plan": dice.pick(["flat_2gb", "flat_20gb"]),
        "handset": dice.pick(["top", "base"]),
        "push_email": dice.pick(["type_1", "type_2"]),
        "cost_centre": dice.pick(["Anagrafe", "Tributi"]),
    }


def sims(contract, dice):
    at_most(4, contract, SIM)
    rows = [sim(**dice.some(50, **options(dice))) for _ in range(dice.randint(1, 2))]
    return {"sims": [rows[0] | (EMPLOYEE if dice.chance(20) else {}), *rows[1:]]}


def cards(contract, dice, order):
    first = len(contract.all(Service)) + 1
    serials = range(first, first + order.items.count())
    typed = "\n".join(f"{number(serial)} {iccid(serial)}" for serial in serials)
    return delivery_day(contract, dice, order) | {"cards": typed}


def change(contract, dice, service):
    has = service.latest_version.specification
    wishes = options(dice) | {"priority": "off" if has.get("priority") else "on"}
    wish = dice.one(**{name: value for name, value in wishes.items() if value != has.get(name)})
    return {"services": [service.reference], "first_day": dice.day(contract.today, 0, 40), **wish}


def ending(contract, dice, service):
    return {"services": [service.reference], "last_day": dice.day(contract.today, 0, 50)}


def bundle(contract, dice):
    at_most(2, contract, BUNDLE)
    return {"bundle": dice.pick(["off_net_30k", "off_net_30k", "advanced_50k"])}


def link(contract, dice):
    at_most(1, contract, LINK)
    return {"address": "Via Uno 1", "city": "Roma", "cpe": dice.chance(50)}


product(SIM, sims, weight=1.5)
product("mobile.change", change, about=[SIM], weight=5)
product("mobile.ending", ending, about=[SIM, LINK], weight=1.5)
product(BUNDLE, bundle, weight=4)
product(LINK, link)
product("mobile.support", lambda contract, dice: {"support": "on_site", "days": 2}, weight=0.4)
action("order.deliver-sims", cards, watch=delivering, weight=25, offers=(MOBILE,))
