import csv
import io
import zipfile
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.leased_lines import LeasedLines
from tests.support.mobile import EMPLOYEE, Mobile, number, sim
from tests.support.workbooks import sheets_in
from tests.support.world import circuit
from trunkline.accounts.models import Customer
from trunkline.spreadsheets import writing as spreadsheets
from trunkline.spreadsheets.writing import csv_download, xlsx_of


def csv_rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_a_list_exports_what_is_shown_with_users_text_as_text(world):
    for reference in ("=1+1", "@home", "other"):
        world.submit(customer_reference=reference + " x" * (reference != "other"))
    browser, query = world.browser(world.staff), "/orders/?q=x&sort=customer_reference&export="
    rows = csv_rows(browser.get(f"{query}csv").getvalue())
    assert [(row[3], row[6]) for row in rows[1:]] == [
        ("'=1+1 x", "3390.73"),
        ("'@home x", "3390.73"),
    ]
    (sheet,) = sheets_in(browser.get(f"{query}xlsx").getvalue()).values()
    assert [(row[3], row[6]) for row in sheet[1:]] == [("=1+1 x", 3390.73), ("@home x", 3390.73)]


@pytest.mark.parametrize("text", ["=A1", " +A1", "-A1", "\t=A1", "a;=A1", "a\n@A1"])
def test_no_cell_of_a_csv_starts_a_formula_whatever_the_separator(text):
    ((cell, amount),) = csv_rows(csv_download("x", [[text, Decimal("-2.50")]]).getvalue())
    assert (cell != text, cell.replace("'", ""), amount) == (True, text, "-2.50")


def test_text_in_a_workbook_is_never_its_markup():
    text = "<r></r></is><f>1+1</f><is><r></r>"
    assert sheets_in(xlsx_of({"a/b": [[text]]}))["a b"][0][0].strip() == text


def test_a_csv_is_sent_before_all_its_rows_are_read():
    rows = iter([n] for n in range(5000))
    assert next(iter(csv_download("x", rows))).startswith(b"\xef\xbb\xbf0\r\n1")
    assert len(list(rows)) > 4000


def test_what_a_sheet_cannot_hold_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "ROWS_OF_A_SHEET", 3)
    sheets = sheets_in(xlsx_of({"List": [["n"], [1], [2], [3], [4], [5]]}))
    assert sheets == {
        "List": [["n"], [1], [2]],
        "List (2)": [["n"], [3], [4]],
        "List (3)": [["n"], [5]],
    }


def archive_of(world, customer):
    response = world.browser(world.admin).get(f"/customers/{customer.pk}/export/")
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    return {name: archive.read(name) for name in archive.namelist()}


def test_a_customers_archive_has_all_of_theirs_and_nothing_of_anothers(world):
    file = SimpleUploadedFile("map.txt", b"the way in")
    service = world.service(customer_reference="Zebra", files=[file])
    world.submit(by=world.rival, answers=circuit(), customer_reference="Okapi")
    world.fault(service, "2026-04-14 09:00", "2026-04-16 09:00")
    LeasedLines(world).file_plan()
    (invoice,) = world.bill("2026-05-04 09:00")
    world.api(world.orderer)
    theirs, others = archive_of(world, world.customer), archive_of(world, world.rival_company)
    tables = "accounts.customer accounts.user accounts.agreement orders.order orders.orderitem"
    tables += (
        " orders.serviceversion sla.ticket sla.penalty billing.fee billing.line activity.entry"
    )
    assert {f"tables/{name}.csv" for name in tables.split()} <= theirs.keys()
    assert invoice.reference.encode() in theirs["tables/billing.document.csv"]
    assert b"Buyer" in theirs["history/accounts.customer.csv"]
    assert [content for name, content in theirs.items() if name.endswith("/map.txt")] == [
        b"the way in"
    ]
    everything, rest = b"".join(theirs.values()), b"".join(others.values())
    assert (b"Zebra" in everything, b"Okapi" in everything, b"Rival" in everything) == (
        True,
        False,
        False,
    )
    assert (b"Okapi" in rest, b"Zebra" in rest, b"Buyer" in rest) == (True, False, False)
    assert world.orderer.tokens.first().secret_hash.encode() not in everything
    assert "password" not in csv_rows(theirs["tables/accounts.user.csv"])[0]


def test_an_employees_statements_are_in_their_own_archive_only(world):
    mobile = Mobile(world)
    mobile.sims(sim(**EMPLOYEE))
    mobile.upload(f"{number(1)},2026-03-10 10:00:00,call,0612345678,,600,1")
    world.bill("2026-05-04 09:00")
    employee = Customer.objects.get(kind="person")
    for customer, is_theirs in ((employee, True), (world.customer, False)):
        archive = archive_of(world, customer)
        for table in ("charge", "line"):
            assert (b"Personal use" in archive[f"tables/billing.{table}.csv"]) is is_theirs
