from datetime import timedelta

from tests.contracts.carrier import INTERCONNECT
from tests.contracts.moves.kinds import BOOKS, action, price_of, product
from tests.contracts.moves.orders import entered_by_the_provider
from tests.support.interconnect import TERMS
from trunkline.core.periods import Span, add_months
from trunkline.orders.models import Order

LPSS = "interconnect.lpss"
OWN = {"offers": (INTERCONNECT,)}


def terms(contract, dice, application):
    security = dice.some(8, security=dice.amount(5000))
    size = dict.fromkeys(["links", "trunk_groups", "voice_circuits", "signalling_links"])
    return TERMS | size | {"notice_months": dice.pick([1, 3])} | security


def signing(contract, application, answers):
    yield
    order = Order.objects.get(product_key=LPSS)
    contract.notes.accepted[order.reference] = price_of(order)


def signature(contract, dice, application):
    return {"contract_number": "UPS-1", "signed_on": str(contract.today)}


def launch_test(contract, dice, order):
    return {"group": None, "tested_on": str(contract.today), "has_passed": dice.chance(95)}


def resizing(contract, dice, lpss):
    links = dice.randint(1, 4)
    return {"links": links, "voice_circuits": links * 29}


def month_end(contract, dice):
    return str(Span.period_of(add_months(contract.today, dice.randint(3, 4))).last)


def notice(contract, dice, lpss):
    if dice.chance(50):
        return {"last_day": month_end(contract, dice)}
    demanded_on = str(contract.today - timedelta(20))
    return {"last_day": dice.day(contract.today, 30, 50), "demand_received_on": demanded_on}


def providers_notice(contract, dice, lpss):
    return {"ground": "default" if lpss.sanctions.exists() and dice.chance(50) else "ordinary"}


def totals(contract, dice, month):
    return {"t1": dice.randrange(9000), "t2": 0, "t3": dice.randrange(9000)}


# A contract opens with these two.
action("application.propose", terms, weight=0, **OWN)
action("application.sign", signature, watch=signing, weight=0, **OWN)

action("order.signalling-data", lambda *_: {"point_codes": "4321", "circuits": None}, **OWN)
action("order.record-test", launch_test, weight=25, **OWN)
product("interconnect.resize", resizing, about=[LPSS], weight=4)
product("interconnect.notice", notice, about=[LPSS], weight=0.6)
action("service.give-notice", providers_notice, watch=entered_by_the_provider(), weight=0.6, **OWN)
action("service.sanction", lambda *_: {"kind": "a_numbers"}, weight=0.4, **OWN)
action("service.lift-sanction", weight=3, **OWN)
action("document.demand-payment", theme=BOOKS, **OWN)
action("document.suspend-traffic", theme=BOOKS, **OWN)
action("month.exchange", weight=8, **OWN)
action("month.declare", totals, weight=0.7, **OWN)
