"""Faults, their corrections, outages, planned works, and claims."""

from datetime import timedelta

from tests.contracts.carrier import FIBRE, LEASED_LINES, OWN
from tests.contracts.moves.kinds import FAULTS, action, in_service, move, named
from tests.support.world import ROME, rome
from trunkline.catalog.queries import tariff_of
from trunkline.orders.models import Service
from trunkline.sla.models import Outage, PlannedWorks
from trunkline.sla.outages.operations import open_outage, restore_outage
from trunkline.sla.tickets.operations import report_fault
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.sla.works.operations import announce_works, call_off_works

REPAIRED = {"theme": FAULTS, "offers": (LEASED_LINES, FIBRE, *OWN)}
PROVIDERS_FAULT = {LEASED_LINES: "provider", FIBRE: "ret", **dict.fromkeys(OWN, "provider")}


def repairable(contract):
    return in_service(contract, *REPAIR_TERMS.keys())


def since_report(contract, dice, ticket):
    return dice.time_between(ticket.reported_at.astimezone(ROME), contract.now)


def a_fault(contract, dice):
    earlier = dice.time_between(contract.now - timedelta(days=dice.pick([1, 4])), contract.now)
    service = dice.pick(repairable(contract))
    severities = REPAIR_TERMS[service.product_key].severities(
        tariff_of(service.latest_version.price_list)
    )
    severity = {"severity": dice.pick(severities)} if severities else {}
    return {"on": service.reference} | severity | dice.some(60, reported_at=earlier)


@move("report", a_fault, weight=7, **REPAIRED)
def report(contract, on, reported_at=None, **severity):
    service = named(Service, on)
    by_phone = {"channel": "phone", "reported_at": rome(reported_at)} if reported_at else {}
    actor = contract.staff if reported_at else contract.customer_of(service.agreement)
    report_fault(actor=actor, service=service, description="Down", **by_phone, **severity)


def cause(contract, dice, ticket):
    key = PROVIDERS_FAULT[contract.offer] if dice.chance(60) else dice.pick(ticket.terms.causes)
    if ticket.terms.causes[key].needs_agreed_time:
        return {"cause": key, "agreed_due_at": since_report(contract, dice, ticket)}
    return {"cause": key}


def restoration(contract, dice, ticket):
    earlier = dice.some(30, restored_at=since_report(contract, dice, ticket))
    return cause(contract, dice, ticket) | earlier


def correction(contract, dice, ticket):
    reported = ticket.reported_at.astimezone(ROME)
    end = (ticket.restored_at or contract.now).astimezone(ROME)
    moved = {"reported_at": dice.time_between(reported - timedelta(days=1), end)}
    if ticket.severity and dice.chance(40):
        return {"severity": dice.pick(ticket.severities)}
    if ticket.is_open:
        return moved
    restored = dice.time_between(reported, min(end + timedelta(days=1), contract.now))
    return cause(contract, dice, ticket) | dice.some(25, **moved, restored_at=restored)


def stop(contract, dice, ticket):
    return dice.some(50, started_at=since_report(contract, dice, ticket))


def visit(contract, dice, ticket):
    return {"came_at": since_report(contract, dice, ticket)}


action("ticket.diagnose", cause, **REPAIRED)
action("ticket.restore", restoration, weight=14, **REPAIRED)
action("ticket.confirm", weight=5, **REPAIRED)
action("ticket.reopen", weight=5, **REPAIRED)
action("ticket.correct", correction, weight=3, **REPAIRED)
action("ticket.stop-clock", stop, weight=3, **REPAIRED)
action("ticket.restart-clock", weight=10, **REPAIRED)
action("ticket.contest-stop", **REPAIRED)
action("ticket.review-stop", weight=2, **REPAIRED)
action("ticket.wasted-visit", visit, weight=2, theme=FAULTS, offers=(FIBRE,))

action("penalty.claim", weight=8)
action("penalty.approve", weight=8)
action("penalty.reject", weight=3)


def some_services(contract, dice):
    services = repairable(contract)
    return {"services": sorted({dice.pick(services).reference for _ in range(3)})}


@move("open-outage", some_services, **REPAIRED)
def outage(contract, services):
    affected = [named(Service, each) for each in services]
    open_outage(actor=contract.staff, services=affected, description="A cable is cut")


def an_open_outage(contract, dice):
    outages = (each for each in contract.all(Outage) if each.tickets.filter(status="open"))
    return {"on": dice.pick(outages).reference, "cause": PROVIDERS_FAULT[contract.offer]}


@move("restore-outage", an_open_outage, weight=8, **REPAIRED)
def end_outage(contract, on, cause):
    restore_outage(actor=contract.staff, outage=named(Outage, on), cause=cause, diagnosis="Spliced")


def works(contract, dice):
    start = f"{dice.day(contract.today, 22, 26)} {dice.pick(['00', '09'])}:00"
    return some_services(contract, dice) | {"start": start, "hours": dice.pick([5, 30])}


@move("announce-works", works, theme=FAULTS, offers=(FIBRE,))
def announce(contract, services, start, hours):
    announce_works(
        actor=contract.staff,
        services=[named(Service, each) for each in services],
        starts_at=rome(start),
        ends_at=rome(start) + timedelta(hours=hours),
        interrupts=True,
        reason="A new switch",
        contact="Front office",
        outside_window=True,
    )


def coming_works(contract, dice):
    coming = (each for each in contract.all(PlannedWorks) if each.starts_at > contract.now)
    return {"on": dice.pick(coming).reference}


@move("call-off-works", coming_works, theme=FAULTS, offers=(FIBRE,))
def call_off(contract, on):
    call_off_works(actor=contract.staff, works=named(PlannedWorks, on), reason="Not needed")
