"""Readings and samples of whatever service has a meter: late, corrected and withdrawn."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from tests.contracts.moves.kinds import action
from trunkline.usage.meters.periods import meters_of


def a_day(contract, dice, service):
    last = min(service.ended_on or contract.today, contract.today)
    return dice.day_between(max(service.started_on, last - timedelta(70)), last)


def a_reading(contract, dice, service):
    return {"day": a_day(contract, dice, service), "value": dice.amount(9000), "reason": "Read"}


def a_sample(contract, dice, service):
    """At one of a few times, so that some correct others."""
    time = f"{a_day(contract, dice, service)} 00:{dice.pick(['00', '05'])}"
    return {"time": time, "inbound": dice.amount(3000), "outbound": dice.amount(3000)}


def some_days(contract, dice, service):
    day = dice.pick(contract.notes.metered.get(service.reference, {})).isoformat()[:10]
    return {"first_day": day, "last_day": dice.day(date.fromisoformat(day), 0, 9)}


def reading(contract, service, answers):
    yield
    month = date.fromisoformat(answers["day"]).replace(day=1)
    contract.notes.metered.setdefault(service.reference, {})[month] = Decimal(answers["value"])


def sampling(contract, service, answers):
    yield
    time = datetime.fromisoformat(answers["time"])
    rates = Decimal(answers["inbound"]), Decimal(answers["outbound"])
    contract.notes.metered.setdefault(service.reference, {})[time] = rates


def withdrawing(contract, service, answers):
    yield
    first, last = (date.fromisoformat(answers[name]) for name in ("first_day", "last_day"))
    (meter,), noted = meters_of(service), contract.notes.metered[service.reference]
    for when in list(noted):
        if meter.kind == "samples":
            is_among = first <= when.date() <= last
        else:
            is_among = first.replace(day=1) <= when <= last
        if is_among:
            del noted[when]


TRAITS = {"offers": ("masts", "colocation", "ip_transit")}
action("service.record-reading", a_reading, watch=reading, weight=8, **TRAITS)
action("service.record-sample", a_sample, watch=sampling, weight=8, **TRAITS)
action("service.withdraw-readings", some_days, watch=withdrawing, weight=2, **TRAITS)
