from pathlib import Path

import pytest

from trunkline.billing.bank.matching import quoted
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.models import BankEntry, Document, OpenItem, Payment

CAMT = Path(__file__).with_name("statement.camt053.xml").read_bytes()
CSV = Path(__file__).with_name("statement.csv").read_bytes()
ITALIAN = (
    "Estratto conto;;;;\r\n\r\nDATA CONTABILE;Valuta;Dare;Avere;Descrizione\r\n"
    "16/03/2026;16/03/2026;;1.220,00;Saldo SEL-INV-2026-00001\r\n"
    "18/03/2026;18/03/2026;;100,00;Acconto SEL-INV-2026-00002\r\n"
    "18/03/2026;18/03/2026;;7,50;Interessi\r\n19/03/2026;19/03/2026;3,00;;Commissioni più bolli\r\n"
).encode("cp1252")


def unpaid():
    return [str(item.balance) for item in OpenItem.objects.exclude(balance=0).order_by("pk")]


@pytest.mark.parametrize("first", [CAMT, CSV, ITALIAN], ids=["camt", "csv", "italian"])
def test_a_statement_is_booked_once_in_whatever_form_it_comes_again(upload, first):
    assert upload(content=first) == (2, 1, 0, 1)
    for again in (CAMT, CSV, ITALIAN):
        assert upload(content=again) == (0, 0, 3, 1)
    assert unpaid() == ["144.00"]
    assert [str(each.value_on) for each in Payment.objects.all()] == ["2026-03-18", "2026-03-16"]


def test_two_equal_transfers_on_one_day_are_both_booked_also_across_statements(upload):
    row = "2026-03-16,100.00,Rival,SEL-INV-2026-00002"
    assert upload(row, row) == (2, 0, 0, 0)
    assert upload(row, row, row) == (1, 0, 2, 0)
    assert unpaid() == ["1220.00", "-56.00"]


def test_the_same_transfer_in_other_words_is_left_to_staff(upload):
    upload("2026-03-16,100.00,Rival,SEL-INV-2026-00002")
    assert upload("2026-03-16,100.00,Rival,Bonifico a vs favore SEL-INV-2026-00002") == (0, 1, 0, 0)


@pytest.mark.parametrize(
    "text",
    [
        "selinv202600012",
        "Fatt. SEL INV 2026/12 del 2.3",
        "SEL-INV-2026-000 12",
        "SEL-INV-20 26-00012 122,00",
    ],
)
def test_a_number_is_found_as_banks_and_people_garble_it(text):
    assert quoted("SEL-INV", text) == ["SEL-INV-2026-00012"]


def test_one_transfer_for_two_invoices(upload):
    assert upload("2026-03-16,1500.00,Holding,SEL-INV-2026-00002 e SEL-INV-2026-00001")[0] == 1
    assert unpaid() == ["-36.00"]


def test_without_a_number_both_amount_and_name_must_fit(upload):
    rows = (
        "2026-03-16,244.00,Stranger,x",
        "2026-03-16,200.00,RIVAL SPA,x",
        "2026-03-17,244.00,RIVAL SPA,x",
    )
    assert upload(*rows) == (1, 2, 0, 0)
    assert unpaid() == ["1220.00"]


def test_money_in_another_currency_is_never_matched(world, upload):
    assert upload("2026-03-16,244.00 PLN,Rival,SEL-INV-2026-00002") == (0, 1, 0, 0)
    url = f"/api/v1/bank-entries/{BankEntry.objects.get().pk}/assign/"
    assert "PLN" in world.api(world.staff).post(url, {"reference": "SEL-INV-2026-00002"}).text
    assert not Payment.objects.exists()


def test_a_payment_that_was_recorded_by_hand_is_not_booked_again(world, books, upload):
    books.act(world.staff, Document.objects.get(net=1000), "record-payment")
    assert upload("2026-03-18,1220.00,Buyer,SEL-INV-2026-00001")[0] == 1
    assert (Payment.objects.count(), unpaid()) == (1, ["244.00"])


def test_what_is_left_over_is_divided_on_its_page_and_comes_back_if_reversed(world, books, upload):
    upload("2026-03-16,244.00,Stranger,x")
    entry, browser = BankEntry.objects.get(), world.browser(world.staff)
    assert 'value="SEL-INV-2026-00002"' in browser.get(entry.get_absolute_url()).text
    browser.post(entry.get_absolute_url(), {"reference": "sel-inv-2026-00001", "amount": "200"})
    too_much = {"reference": "SEL-INV-2026-00002", "amount": "45"}
    assert "At most €44.00" in browser.post(entry.get_absolute_url(), too_much).text
    browser.post(entry.get_absolute_url(), {"reference": "SEL-INV-2026-00002"})
    assert (unpaid(), world.settled(entry).status) == (["1020.00", "200.00"], "matched")
    books.act(world.staff, Payment.objects.get(amount=200), "reverse", reason="Wrong customer")
    assert (world.settled(entry).left, entry.status) == (200, "unmatched")


def test_a_deposit_is_paid_by_quoting_it(world, fibre, upload):
    fibre.submit("trunk", {"kind": "1g", "pop": "LIM"})
    deposit = ask_for_deposit(actor=world.staff, agreement=fibre.agreement, amount=500)
    assert upload(f"2026-03-20,{deposit.required},Buyer,Garantie {deposit}")[0] == 1
    assert world.settled(deposit).status == "held"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CSV.replace(b"100.00", b"cento"), "Line 3, amount"),
        (b"date,amount\n03/04/2026,5.00", "day-first or month-first"),
        (b"when,how much\n2026-03-16,5.00", "date, amount"),
        (CAMT.replace(b">107.50<", b">107,50<"), "Entry 2, line 16: Amt"),
        (CAMT[:-60], "XML is broken"),
        (b'<!DOCTYPE d [<!ENTITY e "x">]><Document>&e;</Document>', "DOCTYPE"),
        (b"<html></html>", "no CAMT.053"),
    ],
)
def test_a_bad_statement_books_nothing_and_says_why(upload, content, words):
    assert words in upload(content=content)
    assert not BankEntry.objects.exists()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"date,amount\n2026-03-16,5.00\n2072-03-19,5.00", "Line 3, date"),
        (b"date,amount\n2006-03-19,5.00", "Line 2, date"),
        (CAMT.replace(b"2026-03-18", b"2062-03-18"), "Entry 2"),
    ],
)
def test_a_statement_with_an_impossible_day_books_nothing(upload, content, words):
    assert words in upload(content=content)
    assert not BankEntry.objects.exists()


def test_a_transfer_valued_on_monday_is_booked_today_and_one_of_last_year_waits(upload):
    rows = ("2026-03-23,44.00,x,SEL-INV-2026-00002", "2025-03-16,9.00,x,SEL-INV-2026-00002")
    assert upload(*rows) == (1, 1, 0, 0)
    assert str(Payment.objects.get().value_on) == "2026-03-20"


class TestMoneyReportedTwice:
    PART = {"amount": "500", "value_on": "2026-03-19"}

    @pytest.fixture
    def invoice(self, upload):
        return Document.objects.get(net=1000)

    def assign(self, world, reference, **more):
        entry = BankEntry.objects.get()
        url = f"/api/v1/bank-entries/{entry.pk}/assign/"
        return world.api(world.staff).post(url, {"reference": str(reference), **more}).text

    @pytest.mark.parametrize("payer", ["BUYER SRL", "Holding"])
    @pytest.mark.parametrize("first", ["hand", "bank"])
    def test_a_transfer_that_quotes_nothing(self, world, books, upload, invoice, first, payer):
        steps = [
            lambda: books.act(world.staff, invoice, "record-payment", **self.PART),
            lambda: upload(f"2026-03-18,500.00,{payer},acconto"),
        ]
        for step in steps if first == "hand" else reversed(steps):
            step()
        assert (BankEntry.objects.get().status == "matched") == (payer == "BUYER SRL")
        self.assign(world, invoice)
        assert (unpaid(), BankEntry.objects.get().status) == (["720.00", "244.00"], "matched")

    def test_by_hand_after_the_bank_only_as_another_payment(self, world, books, upload, invoice):
        upload(f"2026-03-18,500.00,Buyer,{invoice}")
        for subject in (invoice, invoice.account):
            assert "PAY-2026" in books.refusal(world.staff, subject, "record-payment", **self.PART)
        books.act(world.staff, invoice, "record-payment", **self.PART, is_another_payment=True)
        assert unpaid() == ["220.00", "244.00"]

    def test_one_payment_by_hand_stands_for_one_of_two_equal_transfers(
        self, world, books, upload, invoice
    ):
        books.act(world.staff, invoice, "record-payment", **self.PART)
        assert upload(*[f"2026-03-18,500.00,Buyer,{invoice}"] * 2)[0] == 2
        assert unpaid() == ["220.00", "244.00"]

    def test_equal_payments_of_two_invoices_are_both_booked(self, world, books, upload, invoice):
        second = books.invoice("1000.00", on="2026-03-20")
        books.act(world.staff, invoice, "record-payment")
        upload(f"2026-03-20,1220.00,Buyer,{second}")
        assert unpaid() == ["244.00"]

    @pytest.mark.parametrize("recorded", [1, 2])
    def test_one_transfer_that_was_recorded_invoice_by_invoice(
        self, world, books, upload, invoice, recorded
    ):
        second = books.invoice("100.00", on="2026-03-20")
        for each in (invoice, second)[:recorded]:
            books.act(world.staff, each, "record-payment")
        assert upload(f"2026-03-20,1342.00,Buyer,{invoice} {second}")[0] == 1
        assert unpaid() == ["244.00"]

    def test_a_transfer_for_what_was_paid_by_hand_weeks_ago_is_left_to_staff(
        self, world, books, upload, invoice
    ):
        books.act(world.staff, invoice, "record-payment", value_on="2026-03-03")
        assert upload(f"2026-03-19,1220.00,Buyer,{invoice}")[:2] == (0, 1)
        assert "may be the same money" in self.assign(world, invoice)
        self.assign(world, Payment.objects.get())
        assert (unpaid(), BankEntry.objects.get().status) == (["244.00"], "matched")

    @pytest.mark.parametrize("first", ["hand", "bank"])
    def test_a_transfer_that_quotes_a_settled_invoice(self, world, books, upload, invoice, first):
        books.act(world.staff, invoice, "credit-in-full", reason="Agreed")
        second = books.invoice("1000.00", on="2026-03-20")
        steps = [
            lambda: books.attempt(world.staff, second, "record-payment", **self.PART),
            lambda: upload(f"2026-03-19,500.00,Buyer,{invoice}"),
        ]
        for step in steps if first == "hand" else reversed(steps):
            step()
        assert (Payment.objects.count(), BankEntry.objects.get().status) == (1, "matched")

    def test_a_reversed_payment_is_recorded_anew_and_once(self, world, books, upload, invoice):
        upload("2026-03-18,500.00,Holding,SEL-INV-2026-00002")
        books.act(world.staff, Payment.objects.get(), "reverse", reason="Wrong customer")
        books.act(world.staff, invoice, "record-payment", **self.PART)
        self.assign(world, invoice)
        assert unpaid() == ["720.00", "244.00"]

    @pytest.mark.parametrize("first", ["hand", "bank"])
    def test_a_part_of_a_deposit(self, world, fibre, upload, first):
        fibre.submit("trunk", {"kind": "1g", "pop": "LIM"})
        deposit = ask_for_deposit(actor=world.staff, agreement=fibre.agreement, amount=500)
        steps = [
            lambda: fibre.attempt(world.staff, deposit, "record-payment", amount="100"),
            lambda: upload(f"2026-03-20,100.00 EUR,Buyer,Garantie {deposit}"),
        ]
        for step in steps if first == "hand" else reversed(steps):
            step()
        assert (world.settled(deposit).held, BankEntry.objects.get().status) == (100, "matched")
