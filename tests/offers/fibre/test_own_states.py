"""What one of the offer's steps creates is ended only by the offer, and only lasts so long."""

from datetime import date

import pytest

from tests.support.fibre import line_answers
from tests.support.prepared import prepared
from tests.support.reading import page_text
from trunkline.activity.models import Printout
from trunkline.core.errors import InvalidInput
from trunkline.sla.monthly_reports.queries import ServiceLevelReport
from trunkline.sla.monthly_reports.tables import sheets


@prepared
def order(fibre, trunk):
    """2,000 once and 280 a month. Accepted on 2 March 2026, and promised for Friday 10 April."""
    return fibre.accept(fibre.submit("line", line_answers(trunk)), "2026-04-10")


def offered(world, user, order):
    actions = world.api(user).get(f"/api/v1{order.get_absolute_url()}actions/").json()
    return {action["name"]: action for action in actions}


def obstacle(fibre, order, kind, amount=None):
    fibre.act(fibre.world.staff, order, "report-obstacle", kind=kind, description="A river")
    if amount:
        fibre.act(fibre.world.staff, order, "requote", amount=amount, lead_weeks=6)


def waste_visit(fibre, order, day):
    world = fibre.world
    fibre.act(world.staff, order, "book-appointment", starts_at=f"{day}T09:00")
    world.at(f"{day} 10:00")
    fibre.act(world.staff, order, "record-visit", outcome="wasted", note="Shut")


def test_staff_neither_end_a_decs_delay_nor_withdraw_its_quote(world, fibre, order):
    obstacle(fibre, order, "public", "9000")
    assert not {"end-delay", "resume"} & offered(world, world.staff, order).keys()
    assert "cannot be cut short" in fibre.refusal(world.staff, order, "resume", reason="No")
    assert "end with their cause" in fibre.refusal(world.staff, order, "end-delay")
    assert fibre.act(world.orderer, order, "cancel").cancellation_fee == 0
    assert order.delays.get().ended_on == date(2026, 3, 2)


def test_a_mistyped_quote_is_replaced_by_quoting_anew(world, fibre, order):
    obstacle(fibre, order, "public", "90000")
    fibre.act(world.staff, order, "requote", amount="9000", lead_weeks=2)
    fibre.act(world.orderer, order, "accept-proposal")
    assert (order.one_off, order.due_on) == (9000, date(2026, 3, 16))
    # Within four weeks of acceptance, the access fee (5.5).
    assert fibre.act(world.orderer, order, "cancel").cancellation_fee == 9000


def test_only_access_or_an_answer_ends_the_last_chance(world, fibre, order):
    for day in ("2026-03-10", "2026-03-17", "2026-03-24"):
        waste_visit(fibre, order, day)
    assert not {"end-delay", "resume"} & offered(world, world.staff, order).keys()
    fibre.act(world.staff, order, "book-appointment", starts_at="2026-03-25T09:00")
    world.at("2026-03-25 10:00")
    fibre.act(world.staff, order, "record-visit", outcome="kept", note="Open")
    world.at("2026-04-05 10:00")
    # 10 April and the 15 days from 10 to 25 March.
    assert (world.settled(order).status, order.due_on) == ("accepted", date(2026, 4, 25))


def test_a_delay_does_not_bring_forward_the_date_that_the_customer_set(world, fibre, order):
    fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
    delay = {"cause": "permit", "new_due": "2026-04-20", "reason": "Roadworks"}
    assert "from 5 May 2026 on" in fibre.refusal(world.staff, order, "record-delay", **delay)


def test_a_dec_stops_the_billing_that_rested_on_the_void_date(world, fibre, order):
    fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
    obstacle(fibre, order, "public")
    assert world.bill("2026-06-01 09:00")[0].net == 2500  # The Tronc alone.
    assert fibre.act(world.orderer, order, "cancel").cancellation_fee == 0


@pytest.mark.parametrize(
    ("told", "cause", "billed"),
    [("03-26", "provider", "05-20"), ("03-26", "site", "05-05"), ("03-27", "provider", "04-10")],
)
def test_billing_on_a_postponed_date_waits_for_a_provider_that_is_late(
    world, fibre, order, told, cause, billed
):
    world.at(f"2026-{told} 10:00")
    fibre.act(world.orderer, order, "postpone", new_due="2026-05-05", reason="Builders")
    fibre.act(world.staff, order, "record-delay", cause=cause, new_due="2026-05-20", reason="Why")
    assert str(fibre.deliver(order, "2026-05-20").started_on) == f"2026-{billed}"


def test_a_change_is_not_dated_before_the_technician_got_in(world, fibre, line):
    change = fibre.accept(fibre.about(line, "modification", speed=1000))
    waste_visit(fibre, change, "2026-04-08")
    fibre.act(world.staff, change, "book-appointment", starts_at="2026-04-15T09:00")
    world.at("2026-04-15 10:00")
    fibre.act(world.staff, change, "record-visit", outcome="kept", note="Open")
    assert "from 15 Apr" in fibre.refusal(world.staff, change, "deliver", delivered_on="2026-04-10")


def test_an_appointment_is_called_off_with_its_order(world, fibre, order):
    fibre.act(world.staff, order, "book-appointment", starts_at="2026-03-20T09:00")
    fibre.act(world.orderer, order, "cancel")
    assert order.appointments.get().status == "called_off"


def test_the_site_is_asked_for_by_the_new_date_and_not_by_the_void_one(world, fibre, order):
    obstacle(fibre, order, "public", "9000")
    world.at("2026-04-03 10:00")
    assert not world.mails("Confirm on the order")
    fibre.act(world.orderer, order, "accept-proposal")
    world.at("2026-05-14 10:00")
    assert len(world.mails("Confirm on the order")) == 1


@pytest.mark.parametrize(("kind", "is_price_void"), [("public", True), ("cabling", False)])
def test_a_void_date_and_price_are_shown_as_void(world, fibre, order, kind, is_price_void):
    obstacle(fibre, order, kind)
    shown = world.api(world.orderer).get(f"/api/v1{order.get_absolute_url()}").json()
    assert (shown["is_date_void"], shown["is_price_void"]) == (True, is_price_void)
    page = page_text(world.browser(world.orderer).get(order.get_absolute_url()))
    assert "It was 10 Apr" in page
    assert ("This price no longer holds" in page) is is_price_void


@pytest.mark.parametrize(
    ("kind", "said"),
    [
        ("public", "Nothing is billed"),
        ("private_begun", "until 1 Apr 2026 to have the works done"),
        ("cabling", "billed €2,000.00 once and €280.00 a month"),
    ],
)
def test_declining_a_quote_says_what_will_be_billed(world, fibre, order, kind, said):
    obstacle(fibre, order, kind, "9000")
    dialog = world.browser(world.orderer).get(f"{order.get_absolute_url()}decline-proposal/")
    assert said in page_text(dialog)
    intro = offered(world, world.orderer, order)["decline-proposal"]["intro"]
    assert said in " ".join(intro.split())


def test_a_revised_bon_de_commande_says_who_accepted_it_and_when(world, fibre, order):
    obstacle(fibre, order, "public", "9000")
    world.at("2026-03-20 11:30")
    fibre.act(world.account_admin, order, "accept-proposal")
    revised = Printout.objects.get(filename=f"{order}-order-form-1.pdf").html
    signatures = " ".join(revised.partition("columns signatures")[2].split())
    assert "Accountadmin, le 20 mars 2026" in signatures


def test_the_monthly_report_counts_jours_ouvrables(world, fibre, order):
    fibre.deliver(order, "2026-04-14")
    deliveries = sheets(ServiceLevelReport(fibre.agreement, date(2026, 4, 1)))[0]
    header, row = deliveries.plain_rows()
    # Saturday, Monday and Tuesday.
    assert (header[-1], row[-1]) == ("Jours ouvrables late", 3)


def test_no_date_is_absurdly_far_away(world, fibre, trunk):
    body = {"kind": "ordinary", "effective_on": "2072-01-01", "text": "New terms"}
    answer = world.api(world.staff).post("/api/v1/terms-notices/", body, format="json")
    assert "effective_on" in answer.json()["error"]["fields"]
    former = {"technology": "fttb", "reference": "OLD-1", "committed_until": "2072-01-01"}
    with pytest.raises(InvalidInput, match="committed_until"):
        fibre.submit("migration", line_answers(trunk, former=former))
