"""Every amount is whole in its currency's smallest unit: a yen, a cent, or a fils."""

from decimal import Decimal

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.migrations.state import ProjectState

from tests.billing.test_bank import CAMT
from tests.billing.test_discount_shares import WHY, discount
from tests.support.sellers import sell_in
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import BankEntry, Dispute, Document, OpenItem
from trunkline.billing.verifying.operations import faults
from trunkline.core.fields import AnyMoneyField, MoneyField
from trunkline.infrastructure import seals
from trunkline.infrastructure.widening import WidenAmounts


@pytest.fixture
def yen(world, books, monkeypatch):
    sell_in(world, monkeypatch, "JP", "JPY", rate=10)
    books.fee("33333", "2026-02-10")
    discount(world, "7.5")
    return books.invoice("1005")


@pytest.fixture
def dinars(world, books, monkeypatch):
    # Kuwait has no VAT. This is a rate that makes the third decimal count.
    sell_in(world, monkeypatch, "KW", "KWD", rate=5)
    books.fee("123.457", "2026-02-10")
    discount(world, "7.5")
    return books.invoice("10.005")


def shown(world, record):
    return world.api(world.staff).get(f"/api/v1{record.get_absolute_url()}").json()


def figures(world, document):
    body = shown(world, document)
    return [line["amount"] for line in body["lines"]], body["net"], body["vat"], body["total"]


def upload(world, content):
    world.at("2026-03-20 10:00")
    body = {"file": SimpleUploadedFile("statement", content)}
    return world.api(world.staff).post("/api/v1/bank-entries/", body, format="multipart")


def test_a_month_in_yen(world, books, yen):
    # 33,333 x 19/28 = 22,618.82; 7.5% of 22,619 = 1,696.43; 10% of 21,928 = 2,192.8.
    assert figures(world, yen) == (["22619", "1005", "-1696"], "21928", "2193", "24121")
    html = printout_of(yen).html
    assert "33,333 × 19 / 28 days = 22,619." in html
    assert "7.5% of the month&#x27;s fees of 22,619 = 1,696." in html
    assert "JP¥24,121<" in html
    books.act(world.staff, yen, "credit-lines", lines=[1], amount="1001", **WHY)
    # 7.5% of 21,618 = 1,621.35, so 75 of the discount goes. 10% of 926 = 92.6.
    assert figures(world, yen.credit_notes.get()) == (["-1001", "75"], "-926", "-93", "-1019")
    books.act(world.staff, yen, "record-payment", amount="3102")
    assert shown(world, yen)["balance"] == "20000"
    upload(world, f"date,amount,text\n2026-03-16,¥20000,{yen.reference}".encode())
    assert shown(world, yen)["balance"] == "0"
    assert (world.bill("2026-03-21 10:00"), list(faults())) == ([], [])


def test_a_month_in_dinars(world, books, dinars):
    # 123.457 x 19/28 = 83.77439; 7.5% of 83.774 = 6.28305; 5% of 87.496 = 4.3748.
    assert figures(world, dinars) == (["83.774", "10.005", "-6.283"], "87.496", "4.375", "91.871")
    assert "KWD\u00a091.871<" in printout_of(dinars).html
    books.act(world.staff, dinars, "credit-lines", lines=[1], amount="10.001", **WHY)
    # 7.5% of 73.773 = 5.532975, so 0.750 of the discount goes. 5% of 9.251 = 0.46255.
    note = dinars.credit_notes.get()
    assert figures(world, note) == (["-10.001", "0.750"], "-9.251", "-0.463", "-9.714")
    books.act(world.staff, dinars, "record-payment", amount="0.001")
    body = shown(world, dinars)
    assert body["balance"] == "82.156"
    assert {each["amount"] for each in body["settlements"]} == {"9.714", "0.001"}
    rows = f"date,amount,text\n2026-03-16,KWD 82.156,{dinars.reference}\n2026-03-16,0.5,Interest"
    upload(world, rows.encode())
    assert shown(world, dinars)["balance"] == "0.000"
    assert (world.bill("2026-03-21 10:00"), list(faults())) == ([], [])


def test_a_dispute_withholds_whole_yen(world, books, yen):
    books.act(world.orderer, yen, "dispute", line=2, **WHY)
    assert Dispute.objects.get().withheld == 1106  # 1,005 + 100.5


@pytest.mark.parametrize(
    ("action", "body"),
    [
        ("record-payment", {}),
        ("credit-lines", {"lines": [1], **WHY}),
        ("dispute", {"line": 1, **WHY}),
    ],
)
def test_a_part_of_a_yen_is_refused(world, books, yen, action, body):
    user = world.orderer if action == "dispute" else world.staff
    assert "JPY has no decimals" in books.refusal(user, yen, action, amount="10.50", **body)
    assert OpenItem.objects.get().balance == 24121


def test_a_part_of_a_cent_is_still_refused(world, books):
    invoice = books.invoice("100.00")
    assert "at most 2 decimals" in books.refusal(
        world.staff, invoice, "record-payment", amount="1.005"
    )
    assert "above zero" in books.refusal(world.staff, invoice, "record-payment", amount="0")
    with pytest.raises(ValueError, match="round it first"):
        books.charge("1.005")
    assert "at most 2 decimals" in upload(world, b"date,amount\n2026-03-16,0.005").text
    assert "at most 2 decimals" in upload(world, CAMT.replace(b"1220.00", b"1220.005")).text
    assert shown(world, invoice)["total"] == "122.00"


def test_a_form_starts_with_the_currencys_decimals(world, yen):
    page = world.browser(world.staff).get(f"{yen.get_absolute_url()}record-payment/")
    assert 'value="24121"' in page.text


@pytest.mark.parametrize(
    ("cell", "currency"),
    [("£5.50", "GBP"), ("5.50 CHF", "CHF"), ("$5.50", "USD"), ("5.50", "EUR")],
)
def test_money_in_another_currency_is_not_taken_for_the_usual_one(world, cell, currency):
    upload(world, f"date,amount\n2026-03-16,{cell}".encode())
    assert list(BankEntry.objects.values_list("amount", "currency")) == [(Decimal("5.5"), currency)]


def test_only_an_offers_own_tables_keep_to_cents():
    in_cents = {
        model.__module__
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, MoneyField) and not isinstance(field, AnyMoneyField)
    }
    assert [name for name in in_cents if name.startswith("trunkline.")] == [
        name for name in in_cents if name.startswith("trunkline.offers.")
    ]


@pytest.mark.both_databases
def test_widening_keeps_amounts_and_digests_and_is_undone_only_without_loss(world, books):
    invoice = books.invoice("100.05")
    seals.lift(using="default")
    step, state = WidenAmounts("document", ["net", "total"]), ProjectState.from_apps(apps)
    editor = connection.schema_editor()
    step.database_backwards("billing", editor, state, state)
    with connection.cursor() as cursor:
        cursor.execute("SELECT net, total FROM billing_document")
        assert cursor.fetchall() == [(10005, 12206)]
    step.database_forwards("billing", editor, state, state)
    assert str(world.settled(invoice).total) == "122.06"
    assert list(faults()) == []
    Document.objects.update(net=Decimal("0.001"))
    with pytest.raises(ValueError, match="cents cannot hold"):
        step.database_backwards("billing", editor, state, state)
