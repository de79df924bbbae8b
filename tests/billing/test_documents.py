from decimal import Decimal

import pytest
from django.core import mail
from django.db import IntegrityError, transaction

from tests.support.reading import pdf_text
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Document, Line

pytestmark = pytest.mark.both_databases


def test_vat_is_worked_out_on_the_sum_not_on_each_line(world, books):
    books.move_to("FR")
    for _ in range(100):
        books.charge("0.03")
    assert world.bill("2026-03-02 10:00")[0].vat == Decimal("0.60")


@pytest.mark.parametrize(
    ("day", "vat"), [("2011-09-16", 20), ("2011-09-17", 21), ("2013-09-30", 21), ("2013-10-01", 22)]
)
def test_the_rate_is_that_of_the_day_of_issue(world, books, day, vat):
    books.charge("100.00", "2011-01-01")
    assert world.bill(f"{day} 10:00")[0].vat == vat


@pytest.mark.parametrize(
    ("treatment", "total", "due", "stamp", "wording"),
    [
        ("reverse_charge", 100, 100, 2, "Inversione contabile"),
        ("split_payment", 122, 100, 0, "Scissione"),
    ],
)
def test_other_vat_treatments(world, books, treatment, total, due, stamp, wording):
    world.change_agreement(vat_treatment=treatment)
    books.charge("100.00")
    (invoice,) = world.bill("2026-03-02 10:00")
    assert (invoice.total, invoice.amount_due, invoice.stamp_duty) == (total, due, stamp)
    assert wording in printout_of(invoice).html


def test_the_invoice_is_mailed_in_italian_with_all_that_an_accountant_looks_for(world):
    world.service("2026-04-10", customer_reference="PO-9")
    world.bill("2026-05-04 09:00")
    world.work(mail=True)
    assert mail.outbox[-1].to == [world.customer.email]
    text = pdf_text(mail.outbox[-1].attachments[0].content)
    expected = [
        "Fattura",
        "SEL-INV-2026-00001",
        "4 mag 2026",
        "Partita IVA IT99999919998",
        "PO-9",
        "10–30 apr 2026",
        "22%",
        "4.371,52",
        "961,73",
        "5.333,25",
        "3 giu 2026",
        world.provider.iban,
    ]
    assert [part for part in expected if part not in text] == []


def test_an_issued_document_keeps_its_own_copy_of_the_parties(world, books):
    books.charge("10.00")
    (invoice,) = world.bill("2026-03-02 10:00")
    first = pdf_of(printout_of(invoice))
    world.customer.name = "Renamed"
    world.customer.save()
    invoice.refresh_from_db()
    assert invoice.buyer.name == "Buyer"
    assert pdf_of(printout_of(invoice)) == first


def test_the_database_itself_refuses_to_alter_an_issued_document(world, books):
    books.charge("10.00")
    (invoice,) = world.bill("2026-03-02 10:00")
    extra = Line.objects.get()
    extra.pk, extra.charge, extra.position = None, None, 2
    attempts = [
        lambda: Document.objects.update(net=1),
        lambda: Line.objects.update(amount=1),
        lambda: Line.objects.all().delete(),
        extra.save,
        lambda: printout_of(invoice).delete(),
    ]
    for attempt in attempts:
        with pytest.raises(IntegrityError, match="final"), transaction.atomic():
            attempt()
