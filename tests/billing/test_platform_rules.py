"""What holds for every platform."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.einvoices import faults_in, texts_in
from tests.support.platforms import (
    handed_over,
)
from tests.support.reading import page_text
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.documents.printouts import e_invoice_of
from trunkline.billing.models import Transmission


@pytest.mark.parametrize(
    ("country", "fields"),
    [
        (
            "IT",
            [
                "DatiOrdineAcquisto/IdDocumento",
                "RiferimentoAmministrazione",
                "DataInizioPeriodo",
                "DataFinePeriodo",
            ],
        ),
        (
            "FR",
            [
                "BuyerOrderReferencedDocument/IssuerAssignedID",
                "ReceivableSpecifiedTradeAccountingAccount/ID",
                "SpecifiedLineTradeSettlement/BillingSpecifiedPeriod/StartDateTime/DateTimeString",
                "SpecifiedLineTradeSettlement/BillingSpecifiedPeriod/EndDateTime/DateTimeString",
            ],
        ),
        ("PL", ["NrZamowienia", "DodatkowyOpis/Wartosc", "P_6_Od", "P_6_Do"]),
    ],
)
def test_order_number_cost_centre_and_a_years_true_period_reach_their_fields(
    world, books, country, fields, monkeypatch
):
    def describe(document, lines):
        lines[0].order_number, lines[0].cost_centre = "PO7", "CC9"

    monkeypatch.setattr("trunkline.billing.documents.issuing.LINE_DESCRIBERS", [describe])
    books.move_to(country)
    terms = {"kind": "yearly", "amount": Decimal(365), "description": "Rent", "reason": "Agreed"}
    charge = add_adjustment(
        actor=world.staff, agreement=world.agreement, first_day=date(2026, 2, 10), **terms
    )
    xml = e_invoice_of(books.invoice())
    assert [each.replace("-", "") for each in texts_in(xml, *fields)] == [
        "PO7",
        "CC9",
        "20260210",
        "20270209",
    ]
    assert faults_in(country, xml) == []
    books.act(world.staff, charge, "end", last_day="2026-12-31", reason="Left")
    (line,) = books.invoice(on="2026-04-02").lines.all()
    assert (line.amount, str(line.first_day), str(line.last_day)) == (
        -40,
        "2027-01-01",
        "2027-02-09",
    )


def test_a_services_lines_carry_the_customers_order_number(world):
    world.service(customer_reference="PO-7")
    (invoice,) = world.bill("2026-05-02 10:00")
    assert texts_in(e_invoice_of(invoice), "DatiOrdineAcquisto/IdDocumento") == ["PO-7"]


@pytest.mark.parametrize(
    ("country", "due", "silent"),
    [("IT", "2026-03-18", "2026-03-24"), ("PL", "2026-03-09", "2026-03-11")],
)
def test_the_deadline_and_then_a_silence_reach_the_inbox(world, books, country, due, silent):
    def home():
        return page_text(world.browser(world.staff).get("/"))

    books.move_to(country)
    books.invoice("100.00", on="2026-03-06")
    world.work()
    assert (str(Transmission.objects.get().due_on), "Send the e-invoice" in home()) == (due, True)
    world.at(f"{due} 08:00")
    assert len(world.mails("must reach the platform")) == 1
    handed_over(world)
    assert "the e-invoice" not in home()
    world.at(f"{silent} 10:00")
    assert "Ask what became of the e-invoice" in home()
