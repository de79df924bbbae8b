from datetime import date

from tests.contracts.carrier import LEASED_LINES
from tests.contracts.contract import Price
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import (
    PLANS,
    PRICES,
    TAKEOVERS,
    action,
    at_most,
    in_service,
    move,
    named,
    on_order,
    price_of,
    product,
)
from tests.support.leased_lines import ALPI, multipoint, network, site
from tests.support.world import circuit, typed_circuit
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import AnnualPlan, Study
from trunkline.offers.leased_lines.plans.commitments import file_commitment
from trunkline.offers.leased_lines.plans.operations import file_plan
from trunkline.offers.leased_lines.plans.schemas import CommitmentRows, PlanRows
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT,
    NETWORK,
    PARTS,
    PLANTS,
    POINT_TO_POINT,
    PROTECTION,
    TEMPORARY,
)
from trunkline.offers.leased_lines.studies.operations import request_study
from trunkline.offers.leased_lines.transfers.operations import offer_transfer, transfer_fee
from trunkline.orders.models import Order, Service

OWN = {"offers": (LEASED_LINES,)}
CIRCUITS = [POINT_TO_POINT]


def a_speed(dice, *speeds):
    speed = dice.pick(speeds)
    return {"circuit": speed, "interface": Circuit(speed).interfaces[0].value}


def speed_of(service):
    return service.latest_version.specification["sites"][0]["circuit"]


def new_circuit(contract, dice):
    at_most(4, contract, *PLANTS)
    planned = 6 * ["34m"] if contract.all(AnnualPlan) else []
    speed = a_speed(dice, "cda-2w", "256k", "2m", "2m", "2m", "34m", "155m", *planned)
    more = dice.some(25, term_years=dice.pick([2, 3]))
    more |= dice.some(12, premium_repair=True, premium_availability=True, premium_provisioning=True)
    more = {} if speed["circuit"] == "cda-2w" else more
    return (typed_circuit if dice.chance(12) else circuit)(**speed, **more)


def temporary(contract, dice):
    at_most(3, contract, *PLANTS)
    return circuit(days=dice.pick([10, 20, 45]))


def plant(answers):
    def draw(contract, dice):
        at_most(1, contract, MULTIPOINT, NETWORK)
        return answers()

    return draw


def behind(key, answers):
    """For what can be ordered for a plant in service, or on its open order."""

    def draw(contract, dice):
        about = dice.pick([*in_service(contract, key), *on_order(contract, key)])
        return {"service": about.reference, **answers(contract, dice)}

    return draw


def protection(contract, dice):
    study = dice.pick(each for each in contract.all(Study) if each.status == "feasible")
    ends = dice.pick([[True, False], [False, True], [True, True]])
    return {"study": study.reference, "ends": [{"protected": each} for each in ends]}


def new_speed(contract, dice, service):
    return a_speed(dice, *(each for each in ("256k", "2m", "34m") if each != speed_of(service)))


def new_interface(contract, dice, service):
    interface = dice.pick(Circuit(speed_of(service)).interfaces).value
    return {"interface": interface, "ends": dice.pick(["a", "both"])}


def new_address(name):
    def draw(contract, dice, service):
        to = {"exchange": dice.pick(["NORTH", "MID", "FAR"]), "address": "Via Tre 3", "city": "Qui"}
        return {"site": name, "to": to} | dice.some(35, same_building=True)

    return draw


def network_speeds(contract, dice):
    speed = dice.pick(["384k", "512k", "768k"])
    return {"changes": [{"name": dice.pick(["Nord", "Centro"]), "circuit": speed}]}


def from_a_day(contract, dice, service):
    return {"services": [service.reference], "first_day": dice.day(contract.today, 1, 40)}


def premiums(contract, dice, service):
    option = dice.pick(["premium_repair", "premium_availability"])
    wish = "end" if service.latest_version.specification.get(option) else "add"
    return from_a_day(contract, dice, service) | {option: wish}


def holder(contract, dice, service):
    return from_a_day(contract, dice, service) | {"holder": f"Holder {dice.randrange(99)}"}


product(POINT_TO_POINT, new_circuit, weight=2.5)
product(TEMPORARY, temporary, weight=0.4)
product(MULTIPOINT, plant(lambda: multipoint(site("Alpi", "FAR"))), weight=0.3)
product(NETWORK, plant(lambda: network(ALPI["sites"], ALPI["flows"])), weight=0.5)
product(PROTECTION, behind(POINT_TO_POINT, protection), weight=6)
product("leased_lines.speed", new_speed, about=CIRCUITS, weight=4)
product("leased_lines.interface", new_interface, about=CIRCUITS, weight=0.7)
product("leased_lines.conversion", lambda *_: {"circuit": "cda-4w"}, about=CIRCUITS, weight=3)
product("leased_lines.relocation", new_address("B"), about=CIRCUITS, weight=1.5)
product("leased_lines.longer_term", lambda *_: {"term_years": 3}, about=CIRCUITS, weight=0.7)
product("leased_lines.site_move", new_address("Nord"), about=[MULTIPOINT, NETWORK], weight=2)
product("leased_lines.network_speeds", behind(NETWORK, network_speeds), weight=3)
product(
    "leased_lines.multipoint_extension",
    behind(MULTIPOINT, lambda _, dice: {"sites": [site(f"Nuovo {dice.randrange(99)}", "MID")]}),
    weight=3,
)
product(
    "leased_lines.network_extension",
    behind(
        NETWORK,
        lambda *_: {
            "sites": [site("Lago", "MID", "64k")],
            "flows": [{"a": "Sede", "b": "Lago", "circuit": "64k"}],
        },
    ),
    weight=3,
)
product("leased_lines.premiums", premiums, about=[POINT_TO_POINT, NETWORK], weight=2.5)
product("leased_lines.site_holder", holder, about=[POINT_TO_POINT, NETWORK], weight=0.5)
product(
    "leased_lines.termination",
    lambda contract, dice, service: {"last_day": dice.day(contract.today, 0, 60)},
    about=[*PLANTS, *PARTS],
    weight=2,
)


def distance(contract, dice, order):
    return {"distance_km": dice.pick(["120", "173", "250"])}


def deferring_sites(contract, order, answers):
    """The two orders share what was accepted."""
    yield
    accepted, later = contract.notes.accepted, Order.objects.latest("pk")
    accepted[later.reference] = price_of(later)
    whole = accepted[order.reference]
    accepted[order.reference] = Price(whole.one_off - later.one_off, whole.monthly)


action("order.confirm-distance", distance, weight=25, **OWN)
action("order.confirm-building", weight=25, **OWN)
action("order.cancel-sites", weight=2, **OWN)
action(
    "order.defer-sites",
    lambda contract, dice, order: {"due_on": dice.day(order.due_on or contract.today, 5, 40)},
    watch=deferring_sites,
    weight=4,
    **OWN,
)


def retail(contract, dice, month):
    """The upper band begins at 250,000 a month."""
    return {"retail": "0" if month.retail else "300000"}


action("month.enter-retail", retail, weight=7, theme=PRICES, **OWN)


def no_study_yet(contract, dice):
    if any(each.status in ("requested", "feasible") for each in contract.all(Study)):
        raise NotNow
    return {}


@move("request-study", no_study_yet, weight=0.8, **OWN)
def study(contract):
    actor, agreement = contract.world.orderer, contract.agreement
    request_study(actor=actor, agreement=agreement, kind="protection", description="Both ends")


def finding(contract, dice, study):
    return {"is_feasible": dice.chance(90), "delivery_days": dice.pick([10, 40])}


action("study.answer", finding, weight=15, **OWN)
action("study.withdraw", weight=0.5, **OWN)


def a_plan(contract, dice):
    if any(each.year > contract.today.year for each in contract.all(AnnualPlan)):
        raise NotNow
    return {"of_34m": dice.randint(1, 2)}


@move("file-plan", a_plan, theme=PLANS, **OWN)
def plan(contract, of_34m):
    """So few of 34 Mbit/s that orders compete for the places."""
    counts = {"2m": 100, "34m": of_34m}
    rows = [{"speed": speed, "town": "Roma", "count": count} for speed, count in counts.items()]
    actor, agreement = contract.world.orderer, contract.agreement
    file_plan(actor=actor, agreement=agreement, rows=PlanRows.parse({"rows": rows}))


def a_commitment(contract, dice):
    plan = dice.pick(each for each in contract.all(AnnualPlan) if each.year >= contract.today.year)
    return {"on": plan.reference, "month": f"{plan.year}-{dice.randint(1, 12):02}"}


@move("file-commitment", a_commitment, theme=PLANS, **OWN)
def commitment(contract, on, month):
    row = {"month": month, "speed": "34m", "count": 1, "town_a": "Sud", "town_b": "Nord"}
    row |= {"address_a": "Via Uno 1", "address_b": "Via Due 2"}
    rows = CommitmentRows.parse({"rows": [row]})
    file_commitment(actor=contract.world.orderer, plan=named(AnnualPlan, on), rows=rows)


action("plan.answer", weight=0.5, theme=PLANS, **OWN)
action("plan.draft-orders", weight=3, theme=PLANS, **OWN)
action("plan.withdraw", weight=0.3, theme=PLANS, **OWN)


def a_takeover(contract, dice):
    service = dice.pick(in_service(contract, POINT_TO_POINT, MULTIPOINT, NETWORK))
    return {"on": service.reference, "first_day": dice.day(contract.today, 1, 20)}


@move("offer-takeover", a_takeover, weight=2.5, theme=TAKEOVERS, **OWN)
def takeover(contract, on, first_day):
    service = named(Service, on)
    taker = next(e for e in contract.agreements if e.customer_id != service.agreement.customer_id)
    offer_transfer(
        actor=contract.customer_of(service.agreement),
        agreement=service.agreement,
        services=[service],
        contract=taker.reference,
        vat_number=taker.customer.vat_number,
        first_day=date.fromisoformat(first_day),
    )


def taking_over(contract, transfer, answers):
    fee = transfer_fee(transfer).amount
    yield
    contract.notes.accepted[transfer.order.reference] = Price(fee, transfer.order.monthly)


action("transfer.accept", watch=taking_over, weight=15, theme=TAKEOVERS, **OWN)
action("transfer.decline", theme=TAKEOVERS, **OWN)
action("transfer.withdraw", theme=TAKEOVERS, **OWN)
