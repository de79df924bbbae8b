"""Each circuit is 1,998.00 once and 3,390.73 a month (see `circuit`)."""

import pytest

from tests.support.back_office import BackOffice
from tests.support.reading import spaced_text
from tests.support.sales import Sales
from trunkline.activity.models import Job
from trunkline.billing.documents import forms, grouping, printouts, views
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.runs import large_previews
from trunkline.billing.verifying import coverage
from trunkline.billing.verifying.operations import faults_of_account

pytestmark = pytest.mark.both_databases


def changes(world, invoice):
    answer = world.api(world.viewer).get(f"/api/v1/invoices/{invoice}/changes/").json()
    return answer["difference"], {each["reason"]: each["difference"] for each in answer["reasons"]}


def test_an_invoice_says_why_it_differs_from_the_last(world):
    sales, office = Sales(world), BackOffice(world)
    sales.allow_repricing()
    raised, stopped = world.service("2026-04-01"), world.service("2026-04-01")
    world.service("2026-04-16")
    sales.reprice("2026-06-01", percent="10", services=raised.reference)
    (april,), (may,) = world.bill("2026-05-01 09:00"), world.bill("2026-06-01 09:00")
    assert changes(world, april) == (None, {})
    # Half of April was 2 x 132.51 + 1,430.36 = 1,695.38.
    assert changes(world, may) == ("-4298.65", {"days": "1695.35", "one_off": "-5994.00"})
    office.correct(stopped, "suspend", first_day="2026-06-01", keeps_fees=False)
    world.service("2026-06-01")
    (june,) = world.bill("2026-07-01 09:00")
    reasons = {"new": "3390.73", "ended": "-3390.73", "price": "339.07", "one_off": "1998.00"}
    assert changes(world, june) == ("2337.07", reasons)
    assert "Fees that have changed +€339.07" in spaced_text(
        world.browser(world.viewer).get(june.get_absolute_url())
    )


def test_a_month_that_is_invoiced_again_is_no_correction(world):
    world.service("2026-04-01")
    (first,) = world.bill("2026-05-01 09:00")
    BackOffice(world).correct(first, "credit-in-full", invoice_again=True)
    world.bill("2026-05-02 09:00")
    (may,) = world.bill("2026-06-01 09:00")
    assert changes(world, may) == ("-1998.00", {"one_off": "-1998.00"})


def test_a_long_one_has_a_summary_and_then_its_services_page_by_page(world, monkeypatch):
    monkeypatch.setattr(grouping, "GROUPS_ON_A_PAGE", 2)
    monkeypatch.setattr(printouts, "MOST_LINES_PRINTED", 12)
    services = [world.service("2026-04-01", customer_reference=f"PO-{n}") for n in range(3)]
    BackOffice(world).correct(services[2], "edit-details", circuit_id="LL-7")
    (invoice,) = world.bill("2026-05-01 09:00")
    browser, url = world.browser(world.viewer), invoice.get_absolute_url()

    def shown(**query):
        text = spaced_text(browser.get(url, query))
        return [n for n, each in enumerate(services) if each.reference in text]

    assert (shown(), shown(page=2), shown(q="ll-7"), shown(q="po-1")) == ([0, 1], [2], [2], [1])
    last = spaced_text(browser.get(url, {"page": 2}))
    assert "× 3 €8,582.13" in last
    assert "(your ref. PO-2) €5,388.73 Sud, Via Uno 1 – Nord, Via Due 2 · LL-7" in last
    printout = printout_of(invoice)
    assert printout.html.count("5.388,73") == 3
    assert printout.html.index("8.582,13") < printout.html.index("LL-7")
    assert printout.xml.count("<DettaglioLinee>") == invoice.line_count == 15


@pytest.fixture
def long_invoice(world, monkeypatch):
    """Two circuits, with five lines each."""
    for module in (forms, views):
        monkeypatch.setattr(module, "MOST_LINES_LISTED", 9)
    for _circuit in range(2):
        world.service("2026-04-01")
    (invoice,) = world.bill("2026-05-01 09:00")
    return invoice


def test_a_program_reads_its_lines_page_by_page(world, long_invoice):
    api, url = world.api(world.viewer), f"/api/v1/invoices/{long_invoice}/"
    whole, brief = api.get(url).json(), api.get(url, {"lines": "false"}).json()
    assert (brief["line_count"], brief["lines"], brief["net"]) == (10, [], "10777.46")
    assert api.get(url, {"lines": "7"}).status_code == 400
    page = api.get(url + "items/", {"page_size": 4, "page": 2}).json()
    assert (page["count"], page["results"]) == (10, whole["lines"][4:8])


def test_its_lines_are_credited_and_disputed_by_their_numbers(world, long_invoice):
    staff, url = world.browser(world.staff), long_invoice.get_absolute_url()
    assert b"<option" not in staff.get(url + "credit-lines/").content.split(b'name="lines"')[1]
    refused = staff.post(url + "credit-lines/", {"lines": "1-3, 9-11", "reason": "Goodwill"})
    assert b'value="1-3, 9-11"' in refused.content
    assert not long_invoice.credit_notes.exists()
    staff.post(url + "credit-lines/", {"lines": "4 - 5; 1-4, 2", "reason": "Goodwill"})
    assert str(long_invoice.credit_notes.get().net) == "-5388.73"
    BackOffice(world).correct(long_invoice, "credit-lines", lines=[6, 7])
    customer = world.browser(world.orderer)
    for line in (11, 10):
        customer.post(url + "dispute/", {"line": line, "reason": "Too dear"})
    assert long_invoice.disputes.get().line.position == 10


def test_a_job_drafts_a_large_account_for_the_preview(world, monkeypatch, settings, tmp_path):
    backend = "django.core.cache.backends.filebased.FileBasedCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": tmp_path}}
    monkeypatch.setattr(large_previews, "MOST_ROWS_DRAFTED_AT_ONCE", 2)
    world.service("2026-04-01")
    world.at("2026-05-01 09:00")
    staff = world.browser(world.staff)
    for _look in range(2):
        assert "is being worked out" in spaced_text(staff.get("/billing/"))
    assert Job.objects.filter(subscriber="billing.preview_account").count() == 1
    world.work(mail=True)
    # 5,388.73 and 22% of it.
    assert "5 lines €6,574.25" in spaced_text(staff.get("/billing/"))
    world.bill("2026-05-01 09:05")
    assert "6,574.25" not in spaced_text(staff.get("/billing/"))


def test_the_books_are_checked_a_few_services_at_a_time(world, long_invoice, monkeypatch):
    monkeypatch.setattr(coverage, "ITEMS_AT_A_TIME", 1)
    account = long_invoice.account
    assert [len(part) for part in coverage.parts_of(account)] == [1, 1]
    assert list(faults_of_account(account)) == []
    last = account.fees.latest("item_reference")
    account.fees.filter(pk=last.pk).update(monthly=1)
    (fault,) = faults_of_account(account)
    assert last.item_reference in str(fault)
