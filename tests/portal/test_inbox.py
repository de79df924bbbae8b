import pytest

from tests.support.reading import spaced_text
from trunkline.billing.transmissions.operations import record_answer

pytestmark = pytest.mark.both_databases


def inbox(world, user):
    return [
        (row["text"], row["record"]["reference"])
        for row in world.api(user).get("/api/v1/inbox/").json()
    ]


@pytest.fixture
def busy(world):
    """An overdue invoice, then a late order, a new one and a fault."""
    world.change_agreement(days_to_pay=0)
    late, service = world.accepted(), world.service("2026-03-20")
    (invoice,) = world.bill("2026-04-01 09:00")
    record_answer(actor=world.staff, document=invoice, identifier="111")
    world.at("2026-06-10 09:00")
    return invoice, late, world.submit(), world.report(service, "2026-06-10 10:00")


def test_a_running_clock_comes_first_then_what_is_late_then_the_rest(world, busy):
    invoice, late, new, ticket = (each.reference for each in busy)
    assert inbox(world, world.staff) == [
        ("Restore the service", ticket),
        ("Deliver the order", late),
        ("Chase the payment", invoice),
        ("Accept the order", new),
    ]
    assert ("Pay the invoice", invoice) in inbox(world, world.viewer)
    assert inbox(world, world.rival) == inbox(world, world.other_staff) == []


def test_staff_are_asked_only_what_their_duties_hold(world, busy):
    world.staff.duties = ["billing"]
    world.staff.save()
    assert inbox(world, world.staff) == [("Chase the payment", busy[0].reference)]


def test_each_row_leads_to_its_dialog_and_back_home(world, busy):
    browser = world.browser(world.staff)
    urls = [row.url for row in browser.get("/").context["first_rows"]]
    titles = [str(browser.get(url).context["view"].title) for url in urls]
    assert [url.split("/")[3] for url in urls] == ["restore", "deliver", "remind", "accept"]
    assert len(set(titles)) == 4
    assert browser.post(urls[-1]).url == "/"
    # From a page that was left open, the link leads to the step that is due now.
    assert browser.get(urls[-1]).url.startswith(f"/orders/{busy[2]}/deliver/")


def test_someone_who_only_reads_is_led_to_the_record(world, busy):
    auditor = world.person("auditor", "auditor", provider=world.provider)
    rows = world.browser(auditor).get("/").context["first_rows"]
    assert {row.url for row in rows} == {each.get_absolute_url() for each in busy}


def test_the_figures_above_it_count_and_add_up(world, busy):
    text = spaced_text(world.browser(world.staff).get("/"))
    assert "Open faults 1 Open orders 2 Penalties accruing €" in text
    # 12 of March's 31 days: 1,998.00 + 2 x 102.58 + 1,107.37 = 3,310.53, and 22% VAT.
    assert "Overdue invoices €4,038.85" in text
