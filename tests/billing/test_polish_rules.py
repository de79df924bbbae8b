"""What KSeF wants beyond its schema."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from tests.support.einvoices import faults_in, figures_in, texts_in
from tests.support.ksef import with_checksum
from tests.support.platforms import (
    KSEF_NUMBER,
    change,
    credit,
    handed_over,
)
from trunkline.billing.charges.operations import BilledItem, Owed, post_charges
from trunkline.billing.documents.printouts import e_invoice_of
from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase


def test_a_correction_waits_for_its_originals_number(world, books):
    books.move_to("PL")
    invoice = books.invoice("100.00")
    note = credit(world, books, invoice)
    world.work()
    assert (e_invoice_of(note), list(handed_over(world))) == ("", [f"{invoice}.xml"])
    assert "no identifier" in books.refusal(
        world.staff, invoice, "record-answer", identifier=f"{KSEF_NUMBER[:-1]}E"
    )
    books.act(world.staff, invoice, "record-answer", identifier=KSEF_NUMBER)
    xml = handed_over(world)[f"{note}.xml"].decode()
    assert (texts_in(xml, "NrKSeFFaKorygowanej", "NrKSeFN"), faults_in("PL", xml)) == (
        [KSEF_NUMBER],
        [],
    )
    books.act(
        world.staff, invoice, "record-answer", identifier=with_checksum(f"{KSEF_NUMBER[:-4]}0")
    )
    assert e_invoice_of(note) == xml


def test_one_of_an_invoice_outside_ksef_says_so_and_has_the_buyers_former_details(world, books):
    books.move_to("PL")
    invoice = books.invoice("100.00")
    books.act(world.staff, invoice, "keep-outside", reason="Total failure")
    change(world.customer, name="Renamed")
    xml = e_invoice_of(credit(world, books, invoice))
    assert texts_in(
        xml, "NrKSeFN", "Podmiot2/DaneIdentyfikacyjne/Nazwa", "Podmiot2K/DaneIdentyfikacyjne/Nazwa"
    ) == ["1", "Renamed", "Buyer"]
    assert faults_in("PL", xml) == []


@pytest.mark.parametrize(("country", "other"), [("PL", "PL5265877635"), ("IT", "IT00743110157")])
def test_a_credit_goes_to_the_taxpayer_who_was_invoiced(world, books, country, other):
    books.move_to(country)
    invoice = books.invoice("100.00", source="visit")
    change(world.customer, name="Another", vat_number=other, registration_number="")
    books.charge("60.00", source="visit")
    books.charge("500.00")
    note, new = world.bill("2026-03-05 10:00")
    assert (note.net, note.buyer, new.buyer.vat_number) == (-40, invoice.buyer, other)


def test_an_invoice_beyond_ksefs_megabyte_is_summarised(world, books):
    books.move_to("PL")
    nothing = {
        "heading": Phrase.of("ż" * 400),
        "description": Phrase("Line"),
        "figure": Figure(amount=Decimal(2), steps=[]),
    }
    with transaction.atomic():
        item = BilledItem(world.agreement, "X-1", Phrase("Thing"), None)
        post_charges(
            item=item,
            owed=[Owed(str(n), **nothing) for n in range(1100)],
            days=Span.period_of(date(2026, 2, 1)),
        )
    xml = e_invoice_of(books.invoice())
    assert (len(xml.encode()) < 1_000_000, faults_in("PL", xml), figures_in("PL", xml)[1]) == (
        True,
        [],
        2200,
    )
