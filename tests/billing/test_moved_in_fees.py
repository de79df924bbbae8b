"""What a former system billed is credited here when it is not served, and never billed again."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.einvoices import faults_in
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.charges.operations import BilledItem, moved_in_fees, set_fees
from trunkline.billing.copies import Citation
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Fee
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.verifying.operations import faults
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase

SINCE = date(2020, 6, 15)


def monthly(amount):
    fee = {"key": "fee", "label": Phrase("Fee"), "recurrence": "monthly", "steps": []}
    return [PriceLine(**fee, amount=Decimal(amount))]


def move_in(world, billed_up_to):
    item = BilledItem(world.agreement, "X-1", Phrase("Thing"), None)
    fees = moved_in_fees(
        account=item.locked_account(),
        item=item,
        lines=monthly("280.00"),
        first_day=SINCE,
        billed_up_to=date.fromisoformat(billed_up_to),
    )
    Fee.objects.bulk_create(fees)
    former = Citation(number="FV-2026-17", issued_on=date(2026, 1, 5), is_elsewhere=True)
    Fee.objects.update(former_invoices=[former])
    return item


def test_a_part_month_states_its_own_days(world, books):
    move_in(world, "2026-02-10")
    line = books.invoice().lines.get()
    assert (line.first_day, line.last_day) == (date(2026, 2, 11), date(2026, 2, 28))
    assert "<DataInizioPeriodo>2026-02-11<" in printout_of(line.document).xml
    assert line.amount == 180  # 18 of 28 days.


@pytest.mark.parametrize("country", ["IT", "FR", "PL"])
@pytest.mark.parametrize(("then", "net"), [([], -980), (monthly("140.00"), -910)])
def test_prepaid_months_are_credited_and_give_up_no_discount(world, books, country, then, net):
    books.move_to(country)
    item = move_in(world, "2026-05-31")
    add_adjustment(
        actor=world.staff,
        agreement=world.agreement,
        kind="percentage",
        description="Off",
        reason="Agreed",
        first_day=date(2026, 1, 1),
        percent=Decimal(10),
    )
    set_fees(item=item, lines=then, first_day=date(2026, 2, 15), item_since=SINCE)
    # 3.5 x 280.00 back, less half of February at the new fee.
    documents = world.bill("2026-03-02 10:00")
    assert sum(document.net for document in documents) == net
    xml = printout_of(documents[0]).xml
    assert ("FV-2026-17" in xml, faults_in(country, xml)) == (True, [])
    assert list(faults()) == []


def test_a_later_invoice_can_be_credited_and_takes_the_prepayment(world, books):
    item = move_in(world, "2026-05-31")
    set_fees(item=item, lines=[], first_day=date(2026, 2, 15), item_since=SINCE)
    world.bill("2026-03-02 10:00")
    invoice = books.invoice("100.00", on="2026-03-03")
    assert invoice.amount_due == 0
    books.act(world.staff, invoice, "credit-in-full", reason="Agreed")
    assert invoice.credit_notes.get().net == -100


def test_an_end_before_the_move_credits_both_systems_days(world, books):
    item = move_in(world, "2026-02-10")
    invoice = books.invoice()
    set_fees(item=item, lines=[], first_day=date(2026, 2, 6), item_since=SINCE)
    (note,) = world.bill("2026-03-03 10:00")
    line = note.lines.get()
    assert (line.first_day.day, line.last_day.day, line.amount) == (6, 28, -230)
    assert (note.corrects, list(faults())) == (invoice, [])


@pytest.mark.parametrize("country", ["FR", "PL"])
def test_a_credit_with_no_invoice_to_cite_waits_where_the_platform_would_reject_it(
    world, books, country
):
    books.move_to(country)
    item = move_in(world, "2026-05-31")
    Fee.objects.update(former_invoices=[])
    set_fees(item=item, lines=[], first_day=date(2026, 2, 15), item_since=SINCE)
    (problem,) = preview_billing(actor=world.staff, provider=world.provider).set_aside
    assert "must cite an invoice" in problem.reason
