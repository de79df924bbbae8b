"""A percentage is of the fees that stand billed, however and whenever they are credited."""

from datetime import date
from decimal import Decimal

import pytest

from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.adjustments.operations import withdraw as withdraw_discount
from trunkline.billing.charges.operations import set_fees
from trunkline.billing.documents import operations
from trunkline.billing.documents.issuing import issue
from trunkline.billing.models import Difference, Dispute, Document
from trunkline.billing.verifying.operations import faults

WHY = {"reason": "Agreed"}


def discount(world, percent, **more):
    return add_adjustment(
        actor=world.staff,
        agreement=world.agreement,
        kind="percentage",
        description="Off",
        first_day=date(2026, 2, 1),
        percent=Decimal(percent),
        **WHY,
        **more,
    )


def invoiced(world):
    """Once a run has caught up, in March."""
    world.bill("2026-03-20 10:00")
    assert list(faults()) == []
    return sum(document.net for document in Document.objects.all())


def end(item, last_day):
    set_fees(
        item=item, lines=[], first_day=date(2026, 2, last_day + 1), item_since=date(2026, 2, 1)
    )


def test_the_credit_note_takes_each_discounts_share_at_once(world, books):
    item = books.fee("280.00", "2026-02-01")
    books.fee("100.00", "2026-02-01")
    discount(world, 10)
    discount(world, 5, item_reference=item.reference)
    invoice = books.invoice()
    books.act(world.staff, invoice, "credit-lines", lines=[1], amount="80.00", **WHY)
    books.act(world.staff, invoice, "credit-lines", lines=[2], **WHY)
    # 80.00 less 15%, and 100.00 less 10%.
    assert sorted(note.net for note in invoice.credit_notes.all()) == [-90, -68]
    assert world.bill("2026-03-03 10:00") == []
    assert invoiced(world) == 170  # 200.00 less 15%.


def test_a_dispute_withholds_and_credits_the_discounted_price(world, books):
    books.fee("100.00", "2026-02-01")
    discount(world, 10)
    books.act(world.orderer, books.invoice(), "dispute", line=1, **WHY)
    dispute = books.act(world.staff, Dispute.objects.get(), "accept", **WHY)
    assert (dispute.withheld, dispute.credit_note.total) == (Decimal("109.80"), Decimal("-109.80"))
    assert invoiced(world) == 0


def test_a_dispute_is_accepted_after_a_run_has_credited_a_part(world, books):
    item = books.fee("280.00", "2026-02-01")
    books.act(world.orderer, books.invoice(), "dispute", line=1, **WHY)
    end(item, 14)
    world.bill("2026-03-03 10:00")
    assert books.act(world.staff, Dispute.objects.get(), "accept", **WHY).credit_note.net == -140


@pytest.mark.parametrize("runs", [True, False], ids=["runs between", "no runs between"])
@pytest.mark.parametrize(
    "steps", ["discount credit end", "credit discount end", "end discount credit"]
)
def test_the_total_depends_on_neither_order_nor_runs(world, books, steps, runs):
    item = books.fee("280.00", "2026-02-01")
    invoice = books.invoice()
    take = {
        "discount": lambda: discount(world, 10),
        "credit": lambda: books.act(
            world.staff, invoice, "credit-lines", lines=[1], amount="40.00", **WHY
        ),
        "end": lambda: end(item, 14),
    }
    for step in steps.split():
        take[step]()
        if runs:
            world.bill("2026-03-03 10:00")
    assert invoiced(world) == 90  # Half of 280.00, less 40.00, less 10%.


def test_a_discount_is_not_taken_back_again_after_a_whole_credit_note(world, books):
    books.fee("100.00", "2026-02-01")
    given = discount(world, 10)
    books.act(world.staff, books.invoice(), "credit-in-full", **WHY)
    withdraw_discount(actor=world.staff, adjustment=given, **WHY)
    assert invoiced(world) == 0


def test_taking_a_discount_back_can_be_waived(world, books):
    books.fee("100.00", "2026-02-01")
    given = discount(world, 10)
    books.invoice()
    withdraw_discount(actor=world.staff, adjustment=given, **WHY)
    books.act(world.staff, books.invoice(on="2026-03-03"), "credit-in-full", **WHY)
    assert invoiced(world) == 90


def test_a_polish_correction_holds_the_fee_and_its_discount(world, books):
    books.move_to("PL")
    item = books.fee("280.00", "2026-02-01")
    discount(world, 10)
    books.invoice()
    end(item, 0)
    (note,) = world.bill("2026-03-03 10:00")
    assert (note.kind, note.net) == ("credit_note", -252)


def test_a_credit_line_names_the_days_that_it_credits(world, books):
    item = books.fee("280.00", "2026-02-01")
    books.invoice()
    days = []
    for last_day in (20, 12, 0):
        end(item, last_day)
        line = world.bill("2026-03-03 10:00")[0].lines.get()
        days.append((line.first_day.day, line.last_day.day, line.amount))
    assert days == [(21, 28, -80), (13, 20, -80), (1, 12, -120)]


def test_a_share_that_the_first_release_left_is_listed_and_not_billed(world, books, monkeypatch):
    books.fee("100.00", "2026-02-01")
    books.fee("200.00", "2026-02-01")
    given = discount(world, 10)
    invoice = books.invoice()
    with monkeypatch.context() as then:
        then.setattr(operations, "shares_of_discounts", lambda *_: {})
        then.setattr(operations, "issue", issue_as_first_released)
        books.act(world.staff, invoice, "credit-lines", lines=[1], **WHY)
    assert world.bill("2026-03-03 10:00") == []
    assert len(list(faults())) == 1
    books.act(world.staff, Difference.objects.get(), "apply")
    assert invoiced(world) == 180
    withdraw_discount(actor=world.staff, adjustment=given, **WHY)
    assert invoiced(world) == 200


def issue_as_first_released(actor, draft):
    for line in draft.lines:
        line.affects_discounts = False
    return issue(actor, draft)
