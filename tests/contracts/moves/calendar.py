"""The clock, billing runs, price lists and the terms of the agreement."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from tests.contracts.carrier import CODED, FIBRE, INTERCONNECT, LEASED_LINES, MOBILE, OWN
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import DELAYS, PRICES, move
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import save_record
from trunkline.billing.runs.operations import run_billing
from trunkline.catalog import operations as price_lists
from trunkline.catalog.closing_days import save_closing_day
from trunkline.catalog.models import ClosingDay
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.orders.models import Service
from trunkline.sla.models import Ticket

HOURS, DAYS = timedelta(hours=1), timedelta(days=1)
PRICE_TABLES = {
    LEASED_LINES: ["monthly_high_1y_up_to_3m", "monthly_high_1y_over_3m", "activation_up_to_3m"],
    FIBRE: ["line", "line", "options", "access", "operations"],
    MOBILE: ["plans", "handsets", "link", "bundles", "calls", "messages"],
    INTERCONNECT: ["calls", "monthly", "start_up"],
}


def a_while(contract, dice):
    spans = [2 * DAYS, 9 * DAYS, 20 * DAYS, 45 * DAYS, 45 * DAYS]
    if any(ticket.is_open for ticket in contract.all(Ticket)):
        spans += 8 * [12 * HOURS, 2 * DAYS]
    span = 300 * DAYS if dice.chance(6) else dice.pick(spans)
    return {"until": dice.time_between(contract.now + span / 8, contract.now + span)}


@move("wait", a_while, weight=20)
def wait(contract, until, on_time=2):
    contract.wait_until(until, on_time)


def a_run(contract, dice):
    """Not twice in a row: that is tried as a contract ends."""
    if contract.story and contract.story[-1].move == "bill":
        raise NotNow
    return {}


@move("bill", a_run, weight=5)
def bill(contract):
    run = run_billing(actor=contract.staff, provider=contract.world.provider)
    reasons = [each.reason for each in run.set_aside]
    assert not reasons, f"An account is set aside: {reasons[0]}"


def billing_terms(contract, dice):
    terms = {"credits_without_claim": dice.chance(50)}
    if contract.offer == MOBILE:
        return terms | dice.some(25, ends_on=dice.day(contract.today, 120, 400))
    return terms | dice.some(
        35, fee_timing=dice.pick(["advance", "arrears"]), billing_months=dice.pick([1, 2])
    )


@move("agree", billing_terms, weight=0)
def agree(contract, **terms):
    """Only as a contract opens."""
    Agreement.objects.filter(offer_key=contract.offer).update(**terms)


def a_last_day(contract, dice):
    if not any(each.status == "active" for each in contract.all(Service)):
        raise NotNow
    return {"ends_on": dice.day(contract.today, 0, 90), "ends_services": dice.chance(70)}


@move("end-agreement", a_last_day, weight=0.4)
def end_agreement(contract, ends_on, ends_services):
    agreement = Agreement.objects.get(pk=contract.agreement.pk)
    agreement.ends_on, agreement.ends_services = date.fromisoformat(ends_on), ends_services
    save_record(actor=contract.world.admin, record=agreement)


def new_prices(contract, dice):
    notice = 31 if contract.offer == FIBRE else 0
    return {
        "table": dice.pick(PRICE_TABLES[contract.offer]),
        "percent": dice.pick([70, 90, 110, 140]),
        "first_day": dice.day(contract.today, notice, notice + 20),
        **dice.some(30, is_providers=True),
    }


@move("publish-prices", new_prices, weight=2, theme=PRICES, offers=CODED)
@transaction.atomic
def publish_prices(contract, table, percent, first_day, is_providers=False):
    admin, first_day = contract.world.admin, date.fromisoformat(first_day)
    provider = contract.world.provider if is_providers else None
    latest = price_list_on(contract.offer, date.max, provider and provider.pk)
    draft = price_lists.copy_to_draft(
        actor=admin, price_list=latest, name=f"From {first_day}", provider=provider
    )
    grid, figures = draft.layout.grids[table], {}
    for (key, row, column), value in tariff_of(latest).cells.items():
        if key == table and grid.column(column).is_money:
            changed = round(value * Decimal(percent) / 100, grid.column(column).places)
            figures.setdefault(row, {})[column] = changed
    price_lists.set_figures(actor=admin, price_list=draft, grid=grid, figures=figures)
    price_lists.publish(actor=admin, price_list=draft, valid_from=first_day)


def a_day_to_close(contract, dice):
    if contract.all(ClosingDay):
        raise NotNow
    return {"day": dice.day(contract.today, 1, 20)}


@move(
    "close-for-a-day", a_day_to_close, weight=0.5, theme=DELAYS, offers=(LEASED_LINES, FIBRE, *OWN)
)
def close_for_a_day(contract, day):
    closing = ClosingDay(offer_key=contract.offer, day=date.fromisoformat(day), name="Patron")
    save_closing_day(actor=contract.world.admin, record=closing)
