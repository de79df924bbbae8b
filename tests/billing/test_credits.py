from datetime import date
from decimal import Decimal

import pytest

from trunkline.billing.charges.operations import set_fees
from trunkline.billing.models import Adjustment, Dispute, Document, OpenItem

WHY = {"reason": "Goodwill"}


def left(document):
    return OpenItem.objects.get(document=document).balance


def test_lines_credited_one_at_a_time_total_the_invoice_and_not_a_cent_more(world, books):
    books.move_to("FR")
    invoice = books.invoice("68.33", "68.33", "57.50", "85.00")
    assert invoice.total == Decimal("334.99")
    for position in (1, 2, 3, 4):
        books.act(world.staff, invoice, "credit-lines", lines=[position], **WHY)
    assert sum(note.total for note in invoice.credit_notes.all()) == Decimal("-334.99")
    assert left(invoice) == 0
    assert "Nothing on this" in books.refusal(world.staff, invoice, "credit-in-full", **WHY)
    assert world.bill("2026-04-02 10:00") == []


def test_no_more_of_a_line_is_credited_than_is_left_of_it(world, books):
    invoice = books.invoice("100.00", "50.00")
    books.act(world.staff, invoice, "credit-lines", lines=[1], amount="70.00", **WHY)
    assert "€30.00" in books.refusal(
        world.staff, invoice, "credit-lines", lines=[1], amount="30.01", **WHY
    )
    books.act(world.staff, invoice, "credit-in-full", **WHY)
    assert sorted(note.net for note in invoice.credit_notes.all()) == [-80, -70]


def test_a_credit_note_has_the_rate_of_its_invoice(world, books):
    invoice = books.invoice("100.00", on="2013-09-30", day="2013-08-01")
    world.at("2013-10-15 10:00")
    books.act(world.staff, invoice, "credit-in-full", **WHY)
    assert invoice.credit_notes.get().vat == -21


def test_what_was_waived_is_not_credited_again_by_a_back_dated_end(world, books):
    item = books.fee("28.00", "2026-02-01")
    invoice = books.invoice()
    books.act(world.staff, invoice, "credit-lines", lines=[1], amount="20.00", **WHY)
    set_fees(item=item, lines=[], first_day=date(2026, 2, 11), item_since=date(2026, 2, 1))
    (note,) = world.bill("2026-03-03 10:00")
    assert (note.net, left(invoice)) == (-8, 0)


def test_the_credit_on_a_paid_invoice_goes_to_the_next(world, books):
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "record-payment")
    books.act(world.staff, invoice, "credit-lines", lines=[1], amount="10.00", **WHY)
    assert books.invoice("50.00", on="2026-03-03").amount_due == Decimal("48.80")


class TestAdjustments:
    def add(self, world, **terms):
        body = {
            "agreement": world.agreement.pk,
            "description": "Agreed",
            "first_day": "2026-02-10",
            **WHY,
        }
        response = world.api(world.staff).post("/api/v1/adjustments/", body | terms, format="json")
        return Adjustment.objects.first() if response.status_code == 201 else response.text

    def test_a_manual_charge_shows_its_reason_and_can_be_taken_back(self, world, books):
        charge = self.add(world, kind="charge", amount="40.00")
        self.add(world, kind="discount", amount="15.00")
        invoice = books.invoice()
        assert (invoice.net, str(invoice.lines.first().steps[0])) == (25, "Reason: Goodwill")
        books.act(world.staff, charge, "withdraw", **WHY)
        assert books.invoice("100.00", on="2026-03-03").net == 60

    def test_a_percentage_follows_the_fees_also_when_they_are_corrected(self, world, books):
        item = books.fee("280.00", "2026-01-01")
        books.fee("100.00", "2026-01-01")
        discount = self.add(
            world, kind="percentage", percent="10", item_reference=item.reference.lower()
        )
        assert books.invoice().net == 2 * 380 - 28
        set_fees(item=item, lines=[], first_day=date(2026, 2, 15), item_since=date(2026, 1, 1))
        assert world.bill("2026-03-03 10:00")[0].net == -140 + 14
        books.act(world.staff, discount, "withdraw", **WHY)
        assert world.bill("2026-03-04 10:00")[0].net == 14
        assert world.bill("2026-03-05 10:00") == []

    def test_a_percentage_ends_with_its_month(self, world, books):
        books.fee("100.00", "2026-02-01")
        discount = self.add(world, kind="percentage", percent="12.5")
        books.act(world.staff, discount, "end", last_day="2026-03-10", **WHY)
        assert books.invoice(on="2026-05-02").net == 275

    @pytest.mark.parametrize(
        ("terms", "words"),
        [
            ({"kind": "charge"}, "amount"),
            ({"kind": "charge", "amount": "5", "reason": ""}, "reason"),
            ({"kind": "charge", "amount": "5", "last_day": "2026-06-30"}, "last_day"),
            ({"kind": "charge", "amount": "5", "first_day": "2006-02-10"}, "first_day"),
            ({"kind": "percentage", "percent": "50"}, "over 100%"),
            ({"kind": "percentage", "percent": "5", "item_reference": "SRV-0"}, "No service"),
        ],
    )
    def test_refusals(self, world, terms, words):
        self.add(world, kind="percentage", percent="60")
        assert words in self.add(world, **terms)
        assert Adjustment.objects.count() == 1


class TestDisputes:
    @pytest.fixture
    def dispute(self, world, books):
        invoice = books.invoice("100.00", "50.00")
        books.act(world.orderer, invoice, "dispute", line=2, reason="Never ordered")
        return Dispute.objects.get()

    def overdue(self, world):
        world.at("2026-04-05 10:00")
        return [
            row["overdue"]
            for row in world.api(world.staff).get("/api/v1/overdue/").json()["results"]
        ]

    def test_a_disputed_amount_is_not_chased_until_it_is_rejected(self, world, books, dispute):
        assert self.overdue(world) == ["122.00"]
        books.act(world.staff, dispute.invoice, "record-payment", amount="122.00")
        assert self.overdue(world) == []
        books.act(world.staff, dispute, "reject", reason="See the order form")
        assert self.overdue(world) == ["61.00"]
        assert world.mails("See the order form")[0].recipients == [world.customer.email]

    def test_accepting_makes_the_credit_note(self, world, books, dispute):
        assert "€50.00" in books.refusal(world.staff, dispute, "accept", amount="50.01", **WHY)
        note = books.act(world.staff, dispute, "accept", amount="20.00", **WHY).credit_note
        assert (note.kind, note.total) == (Document.Kind.CREDIT_NOTE, Decimal("-24.40"))
        assert self.overdue(world) == ["158.60"]

    def test_a_line_has_one_dispute_at_a_time_and_is_not_credited_past_it(
        self, world, books, dispute
    ):
        again = {"line": 2, "reason": "Again"}
        assert dispute.reference in books.refusal(
            world.orderer, dispute.invoice, "dispute", **again
        )
        assert dispute.reference in books.refusal(
            world.staff, dispute.invoice, "credit-in-full", **WHY
        )
        books.act(world.orderer, dispute, "withdraw")
        assert self.overdue(world) == ["183.00"]
