"""Staff act in a customer's name. Deadlines run from the time of receipt."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.fibre import line_answers
from tests.support.importing import Sent
from tests.support.mobile import Mobile
from tests.support.world import LEASED_LINE, circuit, party, rome
from trunkline.accounts.models import Customer
from trunkline.activity.models import Attachment, Printout
from trunkline.orders.models import Order
from trunkline.sla.models import Penalty
from trunkline.web.schema_forms import flatten


def test_nobody_may_until_an_admin_says_so(world, office):
    for user in (world.staff, world.admin):
        assert office.try_to_key_in(by=user, received_on="2026-03-02").status_code == 403
    url, grant = f"/api/v1/users/{world.staff.pk}/", {"acts_for_customers": True}
    assert world.api(world.account_admin).patch(url, grant, format="json").status_code == 404
    assert world.api(world.admin).patch(url, grant, format="json").status_code == 200
    assert office.try_to_key_in(by=world.staff, received_on="2026-03-02").status_code == 201


def test_it_is_as_if_the_customer_had_ordered_when_it_came(world, office):
    their_own = world.submit()
    world.at("2026-03-12 10:00")
    order = office.key_in(received_at="2026-03-02T10:00")
    assert (order.placed_at, order.due_on) == (rome("2026-03-02 10:00"), their_own.due_on)
    told = "Keyed in for Buyer by Clerk. Received: E-mail, 2 Mar 2026, 10:00."
    assert world.mails(told)[0].recipients.count(world.customer.email) == 1
    assert told in world.browser(world.viewer).get(order.get_absolute_url()).text
    with_form = Printout.objects.get(subject_reference=order.reference)
    assert "Clerk" in with_form.html
    assert office.act(world.orderer, order, "cancel").status == "cancelled"


def test_it_has_the_prices_of_the_day_on_which_it_came(world, office):
    world.publish_prices("2026-03-05", None, None)
    before = world.submit().price_list
    world.at("2026-03-12 10:00")
    assert office.key_in(received_on="2026-03-04").price_list == before
    assert office.key_in(received_on="2026-03-05").price_list != before


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({}, "received_on"),
        ({"received_on": "2026-03-03"}, "received_on"),
        ({"received_at": "2026-03-02T10:01"}, "received_at"),
        ({"received_on": "2016-03-02"}, "received_on"),
        ({"received_on": "2026-03-02", "received_by": "pigeon"}, "received_by"),
        ({"received_on": "2026-03-02", "received_at": "2026-03-02T09:00"}, "received_on"),
    ],
)
def test_a_receipt_that_cannot_be_is_refused_by_name(office, given, field):
    assert list(office.try_to_key_in(**given).json()["error"]["fields"]) == [field]
    assert not Order.objects.exists()


def test_a_customer_cannot_date_their_own_order_back(world, office):
    response = office.try_to_key_in(by=world.orderer, received_on="2026-03-01")
    assert set(response.json()["error"]["fields"]) == {"received_on", "received_by"}


def test_another_providers_staff_cannot(world, office):
    world.other_staff.acts_for_customers = True
    world.other_staff.save()
    assert office.try_to_key_in(by=world.other_staff, received_on="2026-03-02").status_code >= 400
    assert not Order.objects.exists()


def test_a_cancellation_costs_what_it_did_when_it_came(world, office):
    order, twin = world.accepted(), world.accepted()
    world.at("2026-03-03 10:00")
    then = office.act(world.orderer, twin, "cancel").cancellation_fee
    world.at("2026-03-30 10:00")
    early = {"received_on": "2026-03-01", "received_by": "letter"}
    assert "cannot have come before" in office.refusal(office.clerk, order, "cancel", **early)
    now = world.api(world.orderer).get(f"/api/v1/orders/{order}/cancel/fee/").json()["amount"]
    order = office.act(office.clerk, order, "cancel", **early | {"received_on": "2026-03-03"})
    assert order.cancellation_fee == then < type(then)(now)


def test_a_months_notice_runs_from_its_receipt(world, fibre, office):
    line = fibre.line(fibre.trunk())
    world.at("2026-06-20 10:00")
    notice = ("fibre.termination", {"service": line.reference, "last_day": "2026-07-10"})
    late = office.try_to_key_in(*notice, fibre.agreement, received_on="2026-06-20")
    assert "last_day" in late.json()["error"]["fields"]
    order = office.key_in(*notice, fibre.agreement, received_on="2026-04-10")
    assert (order.status, order.effective_on) == ("accepted", date(2026, 7, 11))


def test_silence_accepts_a_fibre_order_from_its_receipt(world, fibre, office):
    answers = line_answers(fibre.trunk())
    world.at("2026-03-20 10:00")
    order = office.key_in("fibre.line", answers, fibre.agreement, received_at="2026-03-10T09:00")
    assert order.accepted_at == rome("2026-03-12 09:00")


def test_a_claim_that_came_in_time_can_be_keyed_in_after_it_lapsed(world, office):
    world.service("2026-04-30")
    world.bill("2026-05-03 09:00")
    penalty = Penalty.objects.get()
    world.at("2027-01-20 10:00")
    assert world.settled(penalty).status == "lapsed"
    came = {"received_by": "letter", "received_on": "2027-01-20"}
    assert "has passed" in office.refusal(office.clerk, penalty, "claim", **came)
    came["received_on"] = str(penalty.claim_until)
    assert office.act(office.clerk, penalty, "claim", **came).status == "claimed"


def test_a_customer_without_users_is_served_from_order_to_invoice(world, office):
    agreement = world.agree(party(Customer, "Offline"))
    came = {"received_on": "2026-03-02", "received_by": "phone"}
    order = office.key_in(agreement=agreement, **came)
    office.act(world.staff, order, "accept")
    office.act(world.staff, order, "propose-works", description="A trench", amount="100")
    office.act(office.clerk, order, "accept-proposal", **came)
    service = world.deliver(order, "2026-04-01")
    # 1,998.00 and the works of 100.00, and all of April at 3,390.73.
    assert office.billed("2026-05-03 09:00", service) == "5488.73"
    invoice = world.api(office.clerk).get("/api/v1/invoices/").json()["results"][0]["reference"]
    dispute = came | {"received_on": "2026-05-03", "line": 1, "reason": "Why?"}
    assert office.post(f"invoices/{invoice}/dispute", dispute).status_code == 200


def test_on_the_customers_own_form(world, office):
    browser = world.browser(office.clerk)
    assert "Buyer" in browser.get("/orders/new/?q=buy").text
    assert "Point" in browser.get(f"/orders/new/?customer={world.customer.pk}").text.title()
    url, typed = f"/orders/new/{world.agreement.pk}/{LEASED_LINE}/", flatten(circuit())
    assert browser.post(url, typed | {"intent": "order"}).status_code == 200
    assert not Order.objects.exists()
    mail = SimpleUploadedFile("order.eml", b"Please")
    browser.post(url, typed | {"intent": "order", "received_by": "email", "received_files": mail})
    order = Order.objects.get()
    assert (order.received_by, Attachment.objects.get().filename) == ("email", "order.eml")
    browser.post(f"/orders/{order}/cancel/", {"received_by": "phone"})
    assert world.settled(order).status == "cancelled"


def test_staff_see_their_own_drafts_and_never_the_customers(world, office):
    theirs, ours = world.submit("draft"), office.key_in(intent="draft")
    listed = world.api(office.clerk).get("/api/v1/orders/").json()["results"]
    assert [each["reference"] for each in listed] == [ours.reference] != [theirs.reference]
    assert not world.mails("draft")


def test_their_spreadsheet(world, office):
    world.at("2026-03-05 10:00")
    mobile = Mobile(world)
    came = {"received_on": "2026-03-03", "received_by": "email"}
    sent = Sent(world, "sim_order", "holder,cost_centre\nMario,Anagrafe\n", by=office.clerk, **came)
    sent.step("confirm")
    order = Order.objects.get(agreement=mobile.agreement)
    office.act(office.clerk, order, "place", **came)
    assert (order.placed_on, order.received_by) == (date(2026, 3, 3), "email")


def test_an_order_keyed_in_after_its_delivery_is_delivered_on_its_real_day(world, office):
    world.at("2026-06-01 10:00")
    order = office.act(world.staff, office.key_in(received_on="2026-03-02"), "accept")
    refusal = office.refusal(world.staff, order, "deliver", delivered_on="2026-03-01")
    assert "from 2 Mar 2026, when the order was received" in refusal.replace("\xa0", " ")
    order = office.act(world.staff, order, "deliver", delivered_on="2026-04-10")
    assert order.items.get().service.started_on == date(2026, 4, 10)
    # It was due on 22 April.
    assert not Penalty.objects.filter(amount__gt=0).exists()


def test_a_deadline_that_passed_before_the_order_was_keyed_in_is_not_near(world, office):
    world.at("2026-06-01 10:00")
    office.key_in(received_on="2026-03-02")
    assert world.mails("has passed")
    assert not world.mails("deadline is near")
