from datetime import date

import pytest

from tests.support.fibre import line_answers
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.offers.fibre.models import TermsNotice


def test_only_a_36_month_line_gets_cuts_and_none_gets_rises(world, fibre, trunk, line):
    long = fibre.line(trunk, commitment=36, svlan=5, sla_plus=True)
    ordered_before = fibre.accept(fibre.submit("line", line_answers(trunk, commitment=36, svlan=6)))
    fibre.publish_prices("2026-06-16", "line", {"100": {"12": "250", "36": "250"}})
    world.at("2026-06-16 00:00")
    fibre.publish_prices("2026-08-01", "options", {"sla_plus": {"12": "90", "36": "90"}})
    late = fibre.deliver(ordered_before, "2026-08-03")
    assert [world.settled(each).monthly for each in (line, long, late)] == [280, 300, 250]
    assert long.version_on(date(2026, 6, 15)).penalty_base == 330
    assert len(world.mails("The monthly fee falls")) == 2


def test_a_change_takes_the_prices_of_the_day_it_was_ordered(world, fibre, line):
    fibre.publish_prices("2026-06-01", "line", {"100": {"12": "300"}})
    early = fibre.about(line, "modification", spanning_tree="add")
    assert fibre.deliver(early, "2026-06-02").monthly == 280
    assert fibre.change(line, spanning_tree="remove").monthly == 300


def test_new_prices_need_a_months_notice_and_announce_themselves(world, fibre):
    with pytest.raises(InvalidInput, match="must have notice"):
        fibre.publish_prices("2026-04-01", "line", {"100": {"12": "300"}})
    fibre.publish_prices("2026-04-02", "line", {"100": {"12": "300"}})
    (mail,) = world.mails("→ 300")
    assert mail.recipients == [world.customer.email]


@pytest.mark.parametrize(("day", "is_free"), [("2026-05-01", True), ("2026-05-02", False)])
def test_a_substantial_change_lets_the_customer_leave_for_a_month(world, fibre, line, day, is_free):
    fibre.notify("substantial", "2026-06-01")
    world.at(f"{day} 10:00")
    answers = {"service": line.reference, "last_day": "2026-06-30", "ground": "new_terms"}
    body = {"product": "fibre.termination", "answers": answers, "intent": "order"}
    answer = world.api(world.orderer).post("/api/v1/orders/", body, format="json").json()
    assert answer["one_off"] == "0.00" if is_free else "article 7.1" in str(answer["error"])


def test_refusing_a_change_frees_the_exit_and_bars_new_orders(world, fibre, trunk, line):
    notice = fibre.notify("service", "2026-04-15")
    world.at("2026-04-09 18:00")
    fibre.act(world.orderer, notice, "refuse", reason="A smaller MTU")
    with pytest.raises(NotOffered, match=notice.reference):
        fibre.submit("line", line_answers(trunk, svlan=5))
    assert fibre.about(line, "termination", last_day="2026-05-09", ground="new_terms").one_off == 0
    fibre.act(world.orderer, notice, "withdraw-refusal")
    assert fibre.submit("line", line_answers(trunk, svlan=5)).status == "received"


def test_after_eight_days_a_change_stands(world, fibre):
    body = {"kind": "service", "effective_on": "2026-03-15", "text": "A smaller MTU"}
    assert (
        world.api(world.staff).post("/api/v1/terms-notices/", body, format="json").status_code
        == 201
    )
    world.at("2026-03-11 00:00")
    assert "wrong_state" in fibre.refusal(
        world.orderer, TermsNotice.objects.get(), "refuse", reason="No"
    )


def test_a_major_change_in_how_orders_are_sent_needs_45_days(fibre):
    # From 2 March.
    with pytest.raises(InvalidInput, match="must have notice"):
        fibre.notify("exchanges", "2026-04-15")
    assert fibre.notify("exchanges", "2026-04-16").answer_until is None


def test_after_a_refusal_the_provider_too_can_give_a_months_notice(world, fibre, line):
    def refusal(day):
        return fibre.refusal(world.staff, line, "end-after-refusal", last_day=day)

    notice = fibre.notify("service", "2026-04-15")
    assert "wrong_state" in refusal("2026-05-01")
    fibre.act(world.orderer, notice, "refuse", reason="A smaller MTU")
    assert "With the notice" in refusal("2026-04-30")
    charged = fibre.charges(line)
    fibre.act(world.staff, line, "end-after-refusal", last_day="2026-05-01")
    assert "still open" in refusal("2026-05-02")
    order = line.order_items.get(effect="end").order
    assert "Only the provider" in fibre.refusal(world.orderer, order, "cancel")
    world.at("2026-05-02 00:00")
    assert world.settled(line).ended_on == date(2026, 5, 1)
    assert sum(fibre.charges(line)) == sum(charged)
