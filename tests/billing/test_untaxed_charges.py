from decimal import Decimal

import pytest

from tests.support.einvoices import faults_in, texts_in
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Adjustment
from trunkline.billing.verifying.operations import faults

LAW = "Article 10, point 8"


def add(world, amount=None, kind="charge", **more):
    body = {"agreement": world.agreement.pk, "kind": kind, "amount": amount, "description": "Rent"}
    body |= {"reason": "Agreed", "first_day": "2026-02-01", **more}
    return world.api(world.staff).post("/api/v1/adjustments/", body, format="json")


@pytest.mark.parametrize(
    ("country", "vat", "tags", "codes"),
    [
        ("IT", 22, ["DatiRiepilogo/Natura"], ["N4", "N2.2"]),
        ("FR", 20, ["ExemptionReason"], [f"{LAW}; Damages"]),
        ("PL", 23, ["P_13_7", "P_13_8", "P_19A"], ["300.00", "50.00", LAW]),
    ],
)
def test_each_format_says_what_is_exempt_or_outside_vat_and_why(
    world, books, country, vat, tags, codes
):
    books.move_to(country)
    add(world, "300.00", vat="exempt", vat_reason=LAW)
    add(world, "50.00", vat="outside", vat_reason="Damages")
    invoice = books.invoice("100.00")
    printout = printout_of(invoice)
    assert (invoice.net, invoice.vat) == (450, vat)
    assert faults_in(country, printout.xml) == []
    assert texts_in(printout.xml, *tags) == codes
    assert LAW in printout.html
    books.act(world.staff, invoice, "keep-outside", reason="So that its correction need not wait")
    books.act(world.staff, invoice, "credit-in-full", reason="Our mistake")
    note = invoice.credit_notes.get()
    assert (note.vat, faults_in(country, printout_of(note).xml)) == (-vat, [])
    assert list(faults()) == []


def test_a_percentage_leaves_an_exempt_monthly_charge_alone_and_its_end_is_credited_exempt(
    world, books
):
    books.fee("100.00", "2026-02-01")
    add(world, "280.00", "monthly", vat="exempt", vat_reason=LAW)
    add(world, None, "percentage", percent="10")
    (invoice,) = world.bill("2026-03-02 10:00")
    assert (invoice.net, invoice.vat) == (370, Decimal("19.80"))
    books.act(
        world.staff,
        Adjustment.objects.get(kind="monthly"),
        "end",
        last_day="2026-02-14",
        reason="Left",
    )
    (note,) = world.bill("2026-03-03 10:00")
    assert (note.net, note.vat, note.vat_bands[0].reason) == (-140, 0, LAW)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"amount": "1", "vat": "exempt"}, "vat_reason"),
        ({"amount": "1", "vat_reason": LAW}, "vat_reason"),
        ({"kind": "percentage", "percent": "5", "vat": "exempt", "vat_reason": LAW}, "vat"),
    ],
)
def test_no_vat_needs_a_reason_and_an_amount(world, body, field):
    response = add(world, **body)
    assert (response.status_code, f'"{field}"' in response.text) == (400, True)
