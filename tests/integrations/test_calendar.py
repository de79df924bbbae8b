import re
from datetime import date

from django.test import Client
from icalendar import Calendar

from tests.support.leased_lines import LeasedLines
from tests.support.world import circuit, rome
from trunkline.integrations.calendar.operations import issue_link


def events(address):
    response = Client().get(address)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    return {str(each["summary"]): each for each in Calendar.from_ical(response.content).events}


def test_a_delivery_is_a_whole_day_until_it_is_made(world):
    order, address = world.accepted(), issue_link(actor=world.viewer)
    [before] = events(address).values()
    assert before["summary"] == f"{order}: Delivery due"
    assert (before.start, before.end) == (date(2026, 4, 22), date(2026, 4, 23))
    assert before["url"] == f"http://testserver/orders/{order}/"
    world.deliver(order, "2026-04-10")
    assert f"{order}: Delivery due" not in events(address)


def test_a_deadline_that_moves_is_the_same_event(world):
    service = world.service("2026-03-20", circuit(circuit="64k", interface="v35"))
    ticket, address = world.report(service, "2026-05-04 12:00"), issue_link(actor=world.staff)
    before = events(address)[f"{ticket}: Repair due"]
    world.close_on("2026-05-05")
    after = events(address)[f"{ticket}: Repair due"]
    assert (before.start, after.start) == (rome("2026-05-05 12:00"), rome("2026-05-06 12:00"))
    assert before["uid"] == after["uid"]


def test_each_side_has_its_own_deadlines_and_outsiders_none(world):
    service = world.service("2026-04-30")
    (invoice,) = world.bill("2026-05-04 09:00")
    ticket = world.report(service, "2026-05-05 09:00")
    study = LeasedLines(world).request_study("network")
    shared = {f"{ticket}: Repair due", f"{study}: Study due"}
    theirs = events(issue_link(actor=world.viewer))
    assert {summary.partition(": ")[2] for summary in theirs.keys() - shared} == {
        "Payment due",
        "Last day to claim the penalty",
        "Commitment ends",
    }
    assert theirs[f"{invoice}: Payment due"].start == date(2026, 6, 3)
    assert rome("2026-05-05 09:00") < theirs[f"{ticket}: Repair due"].start == ticket.due_at
    assert events(issue_link(actor=world.staff)).keys() == shared
    assert events(issue_link(actor=world.rival)) == {}
    assert events(issue_link(actor=world.other_staff)) == {}
    listed = world.api(world.viewer).get("/api/v1/calendar/").json()
    assert {f"{each['reference']}: {each['title']}" for each in listed} == theirs.keys()


def test_works_last_from_start_to_end_and_users_text_stays_text(world, fibre):
    line, reason = fibre.line(fibre.trunk()), "Épissure; a,b\nEND:VEVENT\nBEGIN:VEVENT"
    works = fibre.announce_works(line, "2026-06-09T01:00", "2026-06-09T03:00", reason=reason)
    event = events(issue_link(actor=world.staff))[f"{works}: Planned works"]
    assert (event.start, event.end) == (rome("2026-06-09 01:00"), rome("2026-06-09 03:00"))
    assert event["description"].startswith(reason)


def test_an_address_works_until_it_is_replaced_or_revoked(world):
    world.accepted(circuit())
    browser = world.browser(world.viewer)
    first, second = (
        re.search(r'id="feed-address">(.*?)<', browser.post("/calendar/").text)[1] for _ in "12"
    )
    assert [Client().get(address).status_code for address in (first, second)] == [404, 200]
    page = browser.get("/calendar/").text
    assert "Delivery due" in page
    assert second not in page
    browser.post("/calendar/", {"revoke": ""})
    assert Client().get(second).status_code == 404
