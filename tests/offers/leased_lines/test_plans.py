"""§1.3. The plan for 2027 allows 4 to 6 circuits of 34 Mbit/s, and 60 to 140 of 2 Mbit/s."""

from datetime import date
from decimal import Decimal

from tests.support.leased_lines import LeasedLines, charged
from tests.support.prepared import prepared
from tests.support.reading import at_once, page_text
from tests.support.world import circuit
from trunkline.accounts.models import Agreement
from trunkline.billing.differences.finding import faults_of_derived_amounts
from trunkline.billing.models import Difference
from trunkline.orders.models import Order
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS

FAST = circuit(circuit="34m")
# Twice 3,181.00 in 90 days, or 15% more in 100, from Monday 11 January.
WITHIN, ABOVE = (Decimal("6362.00"), date(2027, 4, 11)), (Decimal("7316.30"), date(2027, 4, 21))
ROW = {
    "month": "2027-02",
    "speed": "34m",
    "count": 2,
    "town_a": "South",
    "address_a": "Via Uno 1",
    "town_b": "North",
    "address_b": "Via Due 2",
}


@prepared
def plan(world, lines):
    plan = lines.file_plan()
    world.at("2027-01-11 10:00")
    return plan


def terms(order):
    return order.one_off, order.due_on


def test_a_plan_needs_more_than_a_hundred_circuits(lines):
    response = lines.post("plans", {"rows": [{"speed": "2m", "town": "Roma", "count": 100}]})
    assert "more than 100 circuits, and this one has 100" in response.text


def test_staff_answer_within_thirty_days_and_a_revision_asks_again(world, lines):
    plan = lines.file_plan()
    assert (plan.year, plan.answer_due_on) == (2027, date(2026, 4, 1))
    lines.act(world.staff, plan, "answer", concerns="Roma is short of fibre.")
    assert world.mails("Roma is short of fibre.")
    assert world.submit(answers=FAST).one_off == 16498
    assert lines.file_plan(town="Bari") == plan
    world.at("2026-04-02 00:00")
    assert len(world.mails("The answer was due by 1 Apr")) == 1
    lines.act(world.orderer, plan, "withdraw")
    world.at("2028-01-01 00:00")
    assert charged(plan) == "0.00"


def test_an_order_finds_its_place_and_a_freed_one_goes_to_the_next(world, lines, plan):
    orders = [world.submit(answers=FAST) for _ in range(8)]
    assert [terms(order) for order in orders] == [WITHIN] * 6 + [ABOVE] * 2
    assert world.submit(answers=circuit(circuit="155m")).one_off == 2 * 17498
    lines.act(world.orderer, orders[0], "cancel")
    assert [terms(world.settled(order)) for order in orders[6:]] == [WITHIN, ABOVE]
    assert terms(world.submit(answers=FAST)) == ABOVE


def test_a_place_that_comes_late_lowers_the_price_and_not_the_date(world, lines, plan):
    first, second, *_others, delivered, late = (world.submit(answers=FAST) for _ in range(8))
    lines.deliver(delivered, "2027-04-15")
    for order in (first, second):
        lines.act(world.staff, order, "reject", reason="Twice")
    assert charged(delivered) == "6362.00"
    assert terms(world.settled(late)) == (WITHIN[0], ABOVE[1])


def test_a_quote_holds_no_place(world, lines, plan):
    quote = world.submit("quote", FAST)
    for _ in range(6):
        world.submit(answers=FAST)
    refusal = lines.attempt(world.orderer, quote, "place").json()["error"]["message"]
    assert "The price is now €7,316.30 once" in refusal
    assert terms(lines.act(world.orderer, quote, "place", shown_one_off="7316.30")) == ABOVE


def test_a_planned_order_has_the_base_penalties(lines, world, plan):
    order = world.submit(answers=FAST)
    lines.deliver(order, "2027-04-12")
    assert order.penalties.get().amount == Decimal("5541.03")


def test_the_year_is_settled_and_a_later_cancellation_adds_to_it(world, lines, plan):
    order = world.submit(answers=FAST)
    # 60 x 15% of 1,998.00, and 3 x 15% of 16,498.00.
    assert "€25,406.10" in page_text(world.browser(world.viewer).get(plan.get_absolute_url()))
    assert "has begun" in lines.refusal(world.orderer, plan, "withdraw")
    world.at("2027-12-31 23:59")
    assert charged(plan) == "0.00"
    (invoice,) = world.bill("2028-01-03 09:00")
    assert (world.settled(plan).status, invoice.net) == ("settled", Decimal("25406.10"))
    lines.act(world.orderer, order, "cancel")
    assert charged(plan) == "27880.80"


def test_a_pct_becomes_drafts_once(world, lines, plan):
    def refusal(*months):
        return lines.refusal(
            world.orderer, plan, "commit", rows=[ROW | {"month": month} for month in months]
        )

    assert "one quarter" in refusal("2027-03", "2027-04")
    assert "outside the plan" in refusal("2028-01")
    lines.act(world.orderer, plan, "commit", rows=[ROW | {"count": 9}])
    lines.act(world.orderer, plan, "commit", rows=[ROW])
    lines.act(world.orderer, plan, "draft-orders")
    assert "cannot be done" in lines.refusal(world.orderer, plan, "draft-orders")
    assert "are drafted" in refusal("2027-03")
    drafts = Order.objects.filter(status="draft")
    assert [terms(lines.act(world.orderer, draft, "place")) for draft in drafts] == [WITHIN] * 2


def test_a_second_pct_for_a_quarter_replaces_the_first_only_with_a_word(world, lines, plan):
    lines.act(world.orderer, plan, "commit", rows=[ROW | {"count": 9}])
    browser, url = world.browser(world.orderer), f"{plan.get_absolute_url()}commit/"
    typed = {f"rows.0.{name}": value for name, value in ROW.items()}
    assert "filed already, with 9 circuits" in page_text(browser.post(url, typed))
    assert "filed already" in lines.refusal(
        world.orderer, plan, "commit", rows=[ROW], may_replace=False
    )
    assert plan.commitments.get().circuits == 9
    assert browser.post(url, typed | {"may_replace": "on"}).status_code == 302
    assert plan.commitments.get().circuits == 2
    assert "It replaces the one of 11" in world.sentences(plan)[-1]


def test_a_pct_has_only_speeds_of_the_plan(world, lines):
    plan = lines.file_plan()
    refusal = lines.refusal(world.orderer, plan, "commit", rows=[ROW, ROW | {"speed": "155m"}])
    assert "rows.1.speed" in refusal
    lines.act(world.orderer, plan, "commit", rows=[ROW])
    again = lines.post("plans", {"rows": [{"speed": "2m", "town": "Roma", "count": 120}]})
    assert "PCT 1/2027 commits to CDN 34" in again.text


def test_a_pcts_draft_waits_for_its_year_or_is_told_what_it_loses(world, lines):
    plan = lines.file_plan()
    lines.act(world.orderer, plan, "commit", rows=[ROW])
    lines.act(world.orderer, plan, "draft-orders")
    early, waiting = Order.objects.filter(status="draft")
    assert "only if it is ordered in 2027" in lines.refusal(world.orderer, waiting, "place")
    # Twice the standard 8,249.00.
    assert lines.act(world.orderer, early, "place", customer_reference="Now").one_off == 16498
    assert any("does not count towards" in each for each in world.sentences(early))
    world.at("2027-01-11 10:00")
    assert terms(lines.act(world.orderer, waiting, "place")) == WITHIN


def test_a_settlement_that_differs_from_the_facts_is_listed(world, plan):
    order = world.submit(answers=FAST)
    world.at("2028-01-01 00:00")
    assert list(faults_of_derived_amounts()) == []
    Order.objects.filter(pk=order.pk).update(status="rejected")
    assert len(list(faults_of_derived_amounts())) == 1
    # 15% of 16,498.00 more.
    assert (Difference.objects.get().amount, charged(plan)) == (Decimal("2474.70"), "25406.10")


def test_two_orders_that_arrive_together_do_not_both_get_the_last_place(threaded_world):
    world = threaded_world
    plan = LeasedLines(world).file_plan()
    world.at("2027-01-11 10:00")
    for _ in range(5):
        world.submit(answers=FAST)

    def order():
        return submit(
            actor=world.orderer,
            agreement=Agreement.objects.get(pk=plan.agreement_id),
            product=PRODUCTS["leased_lines.point_to_point"],
            answers=FAST,
            intent=Intent.ORDER,
        )

    assert sorted(each.one_off for each in at_once(order, order)) == [WITHIN[0], ABOVE[0]]
