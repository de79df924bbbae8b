"""The world's circuit costs 1,998.00 + 12 x 3,390.73 = 42,686.76 in its year."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.buying import ROMA, Buyer
from tests.support.importing import Sent
from tests.support.sales import Sales
from tests.support.world import LEASED_LINE, circuit, rome
from trunkline.core.errors import Refusal
from trunkline.orders.models import Order

VALUE = Decimal("42686.76")


@pytest.fixture
def buyer(world):
    return Buyer(world)


def test_an_order_needs_its_number_and_a_quote_does_not(world, buyer):
    buyer.require(world.agreement, needs_order_number=True)
    quote = world.submit("quote")
    assert "purchase-order number" in buyer.refusal(world.orderer, quote, "place")
    assert buyer.act(world.orderer, quote, "place", customer_reference="PO-1").status == "received"


def test_the_limit_itself_needs_no_approval(world, buyer):
    buyer.require(world.agreement, approval_above=VALUE)
    assert world.submit().status == "received"


def test_deadlines_run_from_the_approval_at_the_price_that_was_asked(world, buyer):
    buyer.require(approval_above=Decimal("1399.99"))
    # 200.00 + 12 x 100.00
    order = buyer.carrier.order("on_net.line", {"site": ROMA, "term": 12})
    assert (order.awaits_approval, order.placed_at, order.due_on) == (True, None, None)
    assert [mail.recipients for mail in world.mails("asks for approval")] == [
        [world.account_admin.email]
    ]
    assert "Approve your colleague" in world.browser(world.account_admin).get("/").text
    buyer.raise_prices("2026-03-09")
    buyer.act(world.account_admin, order, "approve")
    assert (order.placed_at, order.due_on) == (rome("2026-03-09 10:00"), date(2026, 3, 29))
    assert (order.monthly, order.ordered_by, order.approved_by) == (
        100,
        world.orderer,
        world.account_admin,
    )


@pytest.fixture
def asked(world, buyer):
    buyer.require(world.agreement, approval_above=VALUE - Decimal("0.01"))
    return world.submit()


def test_nobody_but_a_colleague_approves(world, buyer, asked):
    world.staff.acts_for_customers = True
    world.staff.save()
    for user in (world.orderer, world.viewer, world.staff, world.admin):
        assert buyer.attempt(user, asked, "approve").status_code == 403
    buyer.act(world.orderer, asked, "place")
    assert asked.awaits_approval
    assert len(world.mails("asks for approval")) == 1


def test_what_was_changed_after_the_colleague_read_it_is_not_approved(world, buyer, asked):
    world.submit(answers=circuit(premium_repair=True), key=asked.submission_key)
    refusal = buyer.refusal(world.account_admin, asked, "approve", shown_monthly="3390.73")
    assert "No order was placed" in refusal


def test_it_can_be_sent_back_and_lapses_with_its_quote(world, buyer, asked):
    buyer.act(world.account_admin, asked, "send-back", reason="Too dear")
    assert (asked.status, asked.awaits_approval) == ("quoted", False)
    assert world.mails("Too dear")[0].recipients == [world.orderer.email]
    buyer.act(world.orderer, asked, "place")
    world.at("2026-07-01 10:00")
    assert buyer.attempt(world.account_admin, asked, "approve").status_code == 409


def test_nobody_is_asked_for_what_could_not_be_placed(world, buyer):
    service = buyer.carrier.service("on_net.line", {"site": ROMA, "term": 12})
    buyer.carrier.change(service, backup=True)
    buyer.require(approval_above=0)
    with pytest.raises(Refusal, match="still open"):
        buyer.carrier.change(service, backup=True)


def test_notice_is_never_held_up(world, buyer):
    service = buyer.carrier.service("on_net.line", {"site": ROMA, "term": 12})
    buyer.require(approval_above=0, needs_order_number=True)
    assert buyer.carrier.notice(service, "2026-06-30").placed_at


def test_a_sales_quote_counts_as_a_whole(world, buyer):
    buyer.require(world.agreement, approval_above=VALUE)
    sales = Sales(world)
    sales.accept(sales.sent(*[(LEASED_LINE, circuit())] * 2))
    assert [order.awaits_approval for order in Order.objects.all()] == [True, True]


def test_a_file_that_is_sent_twice_asks_once(world, buyer):
    buyer.require(approval_above=0)
    file = "reference,site_street,site_city,term\nPO-1,Via Roma 1,Milano,12\n"
    for _twice in range(2):
        Sent(
            world,
            "on_net.line",
            file,
            by=world.orderer,
            agreement=buyer.agreement.pk,
            skips_preview=True,
        )
    assert [order.awaits_approval for order in Order.objects.all()] == [True]


def test_only_an_account_admin_with_a_colleague_sets_the_rule(world):
    rule = {"agreement": world.agreement.pk, "approval_above": "100"}
    assert world.api(world.orderer).post("/api/v1/purchasing-rules/", rule).status_code == 403
    alone = world.api(world.rival).post(
        "/api/v1/purchasing-rules/", rule | {"agreement": world.rival_agreement.pk}
    )
    assert "two people" in alone.json()["error"]["fields"]["approval_above"]
    assert world.api(world.account_admin).post("/api/v1/purchasing-rules/", rule).status_code == 201
