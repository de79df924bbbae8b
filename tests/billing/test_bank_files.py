"""Statements as banks write them. Buyer owes 1,220.00 on invoice 1, and Rival 244.00 on 2."""

import zipfile
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.billing.test_bank import CAMT, CSV, unpaid
from trunkline.billing.models import BankEntry, Payment

SAMPLES = Path(__file__).with_name("statements")
PAID = [*SAMPLES.glob("bank-layout-*"), *SAMPLES.glob("bank-padded-*"), *SAMPLES.glob("*.xlsx")]
POSTA = (SAMPLES / "bank-layout-it-posta.csv").read_bytes()
MT940 = b""":20:MARCH
:25:IT60X0542811101000000123456
:28C:3
:60F:C260313EUR3780,00
:61:2603160317C1220,00NTRFNONREF//Z9
:86:166?00CREDIT?20Payment of the invoice SEL-?21INV-2026-00001?32Buyer
?38DE89370400440532013000
:61:260319D3,00NCHGNONREF
:86:Fees
:62F:C260331EUR4997,00
-"""
RUNNING = [
    "2026-03-16,1220.00,0,SEL-INV-2026-00001,5000.00,COMPLETED",
    "2026-03-16,-100.00,1.00,Rent,4899.00,COMPLETED",
    "2026-03-16,244.00,0,SEL-INV-2026-00002,,PENDING",
    "2026-03-16,-9.00,0,Lunch,4890.00,COMPLETED",
]
UNKNOWN = b"Quando;Cod;Quanto;Nota\n16/03/2026;7;1.220,00;SEL-INV-2026-00001\n"


def running(*rows):
    return "\n".join(["Completed Date,Amount,Fee,Description,Balance,State", *rows]).encode()


def with_balances(closing):
    balance = (
        "<Bal><Tp><CdOrPrtry><Cd>{}</Cd></CdOrPrtry></Tp>"
        '<Amt Ccy="EUR">{}</Amt><CdtDbtInd>{}</CdtDbtInd></Bal>'
    )
    both = balance.format("OPBD", "24.50", "DBIT") + balance.format("CLBD", closing, "CRDT")
    return CAMT.replace(b"</Acct>", b"</Acct>" + both.encode())


def zipped(**files):
    with zipfile.ZipFile(content := BytesIO(), "w") as archive:
        for name, each in files.items():
            archive.writestr(name.replace("_", "."), each)
    return content.getvalue()


@pytest.mark.parametrize("sample", sorted(PAID), ids=lambda path: path.name)
def test_each_layout_gives_the_one_payment(upload, sample):
    assert upload(content=sample.read_bytes()) == (1, 0, 0, 0)
    assert unpaid() == ["244.00"]
    assert str(Payment.objects.get().value_on) == "2026-03-16"


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("name-inside-word", (0, 1, 0, 0)),
        ("not-booked", (0, 0, 0, 2)),
    ],
)
def test_what_is_no_customers_payment_is_not_booked(upload, name, counts):
    assert upload(content=(SAMPLES / f"bank-{name}.csv").read_bytes()) == counts
    assert unpaid() == ["1220.00", "244.00"]


def test_a_text_may_go_on_in_the_next_row_and_a_sum_is_no_payment(upload):
    content = (
        "Date;Libellé;Débit (€);Crédit (€)\n16/03/2026;VIR SEPA;;1 220,00\n;SEL-INV-2026-00001;;\n"
        ";Total des opérations;0,00;1 220,00\n31/03/2026;Solde au 31/03/2026;;5 000,00\n"
    )
    assert upload(content=content.encode()) == (1, 0, 0, 0)
    assert unpaid() == ["244.00"]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (1, 3, 0, 2)])
def test_a_running_balance_holds_in_any_order_of_rows(upload, order):
    assert upload(content=running(*(RUNNING[n] for n in order))) == (1, 0, 0, 3)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (POSTA.replace(b"1.220", b"1.200"), "Line 4 shows a balance of 5,000"),
        (running(RUNNING[0], RUNNING[3]), "shows a balance of"),
        (running(RUNNING[0].replace("COMPLETED", "HELD")), "Line 2, State"),
        (b"date,amount,text,\n2026-03-16,12,50,x,\n", "Line 2 has more cells"),
        (b"date,amount,amount\n2026-03-16,12,50\n", "Say what each column holds"),
        (with_balances("1300.01"), "entries lead to 1,300"),
        (MT940.replace(b"4997", b"4990"), "Line 10 shows a balance"),
        (MT940.replace(b"C1220,00", b"Cx"), "from line 5"),
        (MT940.partition(b":62F")[0], "lacks a balance"),
        (zipped(a_xml=CAMT, b_csv=CSV.replace(b"100.00", b"x")), "b.csv: Nothing was imported"),
        (zipped(a_pdf=b"%PDF"), "no statement"),
        (zipped(**{f"{n}_csv": CSV for n in range(401)}), "400 files"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_statement_that_cannot_be_trusted_books_nothing(upload, content, words):
    assert words in upload(content=content)
    assert not BankEntry.objects.exists()


@pytest.mark.parametrize(
    "renamed",
    [
        {"BkToCstmrStmt": "BkToCstmrAcctRpt", "Stmt>": "Rpt>"},
        {"BkToCstmrStmt": "BkToCstmrDbtCdtNtfctn", "Stmt>": "Ntfctn>"},
        {"<BkToCstmrStmt>": "<CBIEnvel><CBIMsg>", "</BkToCstmrStmt>": "</CBIMsg></CBIEnvel>"},
    ],
    ids=["052", "054", "cbi"],
)
def test_camt_of_any_kind_is_booked_once_whatever_its_references(upload, renamed):
    other = with_balances("1300.00").decode()
    for old, new in renamed.items():
        other = other.replace(old, new)
    other = other if "CBI" in other else other.replace(">A1<", ">B7<")
    assert upload(content=other.encode()) == (2, 1, 0, 1)
    assert upload(content=CAMT) == (0, 0, 3, 1)


def test_mt940_gives_the_payer_and_a_number_that_a_subfield_cuts(upload):
    assert upload(content=MT940) == (1, 0, 0, 1)
    entry = BankEntry.objects.get()
    assert (entry.payer_name, entry.payer_iban) == ("Buyer", "DE89370400440532013000")
    assert unpaid() == ["244.00"]


def test_a_text_is_read_under_the_heading_that_new_zealands_banks_give_it(upload):
    rows = b"Date,Amount,Other Party,Particulars\n2026-03-16,1220.00,Buyer,SEL-INV-2026-00001\n"
    assert upload(content=rows) == (1, 0, 0, 0)
    entry = BankEntry.objects.get()
    assert (entry.payer_name, entry.text) == ("Buyer", "SEL-INV-2026-00001")


def test_a_credit_that_mt940_takes_back_is_left_to_staff(upload):
    assert upload(content=MT940.replace(b"D3,00", b"RC3,00")) == (1, 1, 0, 0)
    assert str(BankEntry.objects.get(status="unmatched").amount) == "-3.00"


@pytest.mark.parametrize(
    "again",
    [
        MT940,
        b"date,amount,text,trn\n2026-03-17,1220.00,BONIFICO Saldo SEL-INV-2026-00001,77\n",
        b"date,amount,text\n2026-03-18,107.50,SEL-INV-2026-00002 and more\n",
    ],
    ids=["other words", "booking day", "collective"],
)
def test_one_payment_in_two_formats_is_booked_once(upload, again):
    upload(content=CAMT)
    assert upload(content=again)[0] == 0
    assert (Payment.objects.count(), unpaid()) == (2, ["144.00"])


def test_a_zip_is_read_file_by_file(upload):
    assert upload(content=zipped(a_xml=CAMT, b_csv=CSV, c_pdf=b"%PDF")) == (2, 1, 3, 2)
    assert {entry.filename for entry in BankEntry.objects.all()} == {"statement/a.xml"}


def test_unknown_columns_are_chosen_once_over_a_preview(world, upload):
    def send(**more):
        file = SimpleUploadedFile("march.csv", UNKNOWN)
        answers = {"file": file, "provider": world.provider.pk, **more}
        return world.browser(world.staff).post("/billing/bank/import/", answers)

    page = send().text
    assert page.count('name="role"') == 4
    assert "1.220,00" in page
    mistaken = send(role=["date", "", "", "amount"]).text
    assert "not a number" in mistaken
    assert mistaken.count('name="role"') == 4
    assert send(role=["date", "", "amount", "text"]).status_code == 302
    april = UNKNOWN.replace(b"1.220", b"244").replace(b"00001", b"00002")
    assert upload(content=april) == (1, 0, 0, 0)
    assert unpaid() == []
    assert send(choose_columns="on").text.count('name="role"') == 4


@pytest.mark.parametrize(
    ("columns", "words"),
    [("date,,sum,text", "“sum”"), ("date,amount,amount,", "Two columns"), ("date,,,", "Choose")],
)
def test_a_wrong_choice_of_columns_says_why(upload, columns, words):
    assert words in upload(content=UNKNOWN, columns=columns)


def test_an_entry_that_another_format_may_show_names_it(world, upload):
    upload(content=CAMT)
    assert upload("2026-03-16,1220.00,,Accredito") == (0, 1, 0, 0)
    page = world.browser(world.staff).get(BankEntry.objects.latest("pk").get_absolute_url())
    assert page.context["twins"] == [BankEntry.objects.get(bank_reference="A1")]


def test_a_payers_text_that_reads_like_a_balance_is_a_payment(upload):
    assert upload("2026-03-16,5.00,TIM,Saldo al 31/03/2026") == (0, 1, 0, 0)
