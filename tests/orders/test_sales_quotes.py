"""The circuit lists at 1,998.00 once and 3,390.73 a month for a year."""

import re
from decimal import Decimal

import pytest
from django.test import Client

from tests.support.fibre import line_answers
from tests.support.leased_lines import LeasedLines, totals
from tests.support.mobile import Mobile
from tests.support.own_offers import TRANSIT, OwnCarrier
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.sales import Sales, amounts
from tests.support.world import LEASED_LINE, circuit
from trunkline.accounts.models import Customer, Provider, User
from trunkline.activity.models import Printout
from trunkline.billing.models import Line
from trunkline.orders.models import Order, SalesQuote
from trunkline.sla.models import Penalty

HALF_PRICE = {"free_months": 1, "ramp_months": 2, "ramp_percent": "50"}


@prepared
def sales(world):
    return Sales(world)


@prepared
def carrier(world):
    carrier = OwnCarrier(world)
    carrier.sell("ip_transit")
    return carrier


def transit(sales, carrier, *more, **terms):
    """Installation 250.00. A month: 40.00 for the port, and 61.50 less 0%, 5% or 12.5% by term."""
    services = [("ip_transit.transit", TRANSIT | each) for each in ({}, *more)]
    return sales.draft(*services, agreement=carrier.agreement("ip_transit"), **terms)


def figures(shown, *names):
    return [tuple(option[name] for name in names) for option in shown["options"]]


def documents(quote):
    return {each.filename: each.html for each in Printout.objects.filter(subject_reference=quote)}


def test_several_services_with_terms_side_by_side(world, sales, carrier):
    quote = transit(sales, carrier, {"commit": 200}, terms=[12, 24, 36])
    # 80.00 + 61.50 + 123.00; 58.43 + 116.85; 53.81 + 107.63. Installation is free for 36 months.
    assert figures(sales.shown(quote), "months", "one_off", "monthly", "value") == [
        (12, "500.00", "264.50", "3674.00"),
        (24, "500.00", "255.28", "6626.72"),
        (36, "0.00", "241.44", "8691.84"),
    ]
    sales.act(world.staff, quote, "send")
    orders = sales.accept(quote, months=24, customer_reference="PO-7")
    assert [(*totals(each), each.status, each.customer_reference) for each in orders] == [
        ("250.00", "98.43", "received", "PO-7"),
        ("250.00", "156.85", "received", "PO-7"),
    ]
    assert [each.items.get().commitment_months for each in orders] == [24, 24]


def test_a_changed_line_an_extra_line_and_a_discount_on_top_of_the_agreements(
    world, sales, carrier
):
    sales.agree(carrier.agreement("ip_transit"), percent_off="10")
    quote = transit(sales, carrier, terms=[12, 24], percent_off="20")
    (service,) = quote.services.all()
    port = f"{service.pk}:0:port_fee"
    sales.act(world.staff, quote, "price-line", line=port, amount="30")
    sales.act(world.staff, quote, "price-line", line=port, amount="25", months=24)
    extra = {"service": service.pk, "description": "Construction", "amount": "1200"}
    sales.act(world.staff, quote, "add-line", **extra)
    # 250.00 x 0.9 x 0.8 + 1,200.00. 61.50 -> 55.35 -> 44.28, and 58.43 -> 52.59 -> 42.07.
    assert figures(sales.shown(quote), "one_off", "monthly") == [
        ("1380.00", "74.28"),
        ("1380.00", "67.07"),
    ]
    (order,) = sales.accept(sales.act(world.staff, quote, "send"), months=12)
    delivered = carrier.deliver(order, "2026-04-01")
    world.bill("2026-05-04 09:00")
    assert carrier.billed(delivered) == Decimal("1454.28")


def test_a_line_gets_its_usual_price_back_and_parts_are_taken_out(world, sales, carrier):
    quote = transit(sales, carrier, {"commit": 200})
    first, second = quote.services.all()
    line = f"{first.pk}:0:port_fee"
    sales.act(world.staff, quote, "price-line", line=line, amount="0")
    sales.act(world.staff, quote, "add-line", service=first.pk, description="Dig", amount="9")
    sales.act(world.staff, quote, "take-out", part=str(second.pk))
    assert figures(sales.shown(quote), "one_off", "monthly") == [("259.00", "61.50")]
    sales.act(world.staff, quote, "price-line", line=line)
    sales.act(world.staff, quote, "take-out", part=f"{first.pk}:extra.1")
    assert figures(sales.shown(quote), "one_off", "monthly") == [("250.00", "101.50")]


def test_a_term_that_the_offer_lacks_keeps_it_from_being_sent(world, sales):
    quote = sales.draft(terms=[12, 48])
    assert "no such term" in page_text(world.browser(world.staff).get(quote.get_absolute_url()))
    assert "no such term" in sales.refusal(world.staff, quote, "send")


def test_the_schedule_of_a_ramp_is_what_is_billed(world, sales, carrier):
    quote = sales.act(world.staff, transit(sales, carrier, **HALF_PRICE), "send")
    (option,) = sales.shown(quote, world.orderer)["options"]
    assert [
        (row["first_month"], row["last_month"], row["monthly"]) for row in option["schedule"]
    ] == [
        (1, 1, "0.00"),
        (2, 3, "50.75"),
        (4, None, "101.50"),
    ]
    assert option["value"] == "1265.00"
    assert "months 2 to 3" in documents(quote)[f"{quote}-quote.pdf"]
    service = carrier.deliver(*sales.accept(quote), "2026-04-16")
    world.bill("2026-09-01 09:00")
    by_month = {}
    for line in Line.objects.filter(item_reference=service.reference, fee__isnull=False):
        by_month[line.month.month] = by_month.get(line.month.month, 0) + line.amount
    # Free to 15 May. 20.00 and 30.75 for 16/31 of May and 15/31 of July; in full for 16/31 of July.
    assert by_month == {
        5: Decimal("10.32") + Decimal("15.87"),
        6: Decimal("50.75"),
        7: Decimal("9.68") + Decimal("14.88") + Decimal("20.65") + Decimal("31.74"),
        8: Decimal("101.50"),
    }


def test_a_ramp_is_right_on_an_invoice_in_advance(world, sales):
    world.change_agreement(fee_timing="advance", billing_months=3)
    sales.service(sales.sent(free_months=2), "2026-03-16")
    (invoice,) = world.bill("2026-04-01 09:00")
    # Free to 15 May. 16/31 of May: 2 x 136.78 + 1,476.50. Then June, and the activation.
    assert invoice.net == Decimal("1750.06") + Decimal("3390.73") + Decimal("1998.00")


def test_a_fault_during_a_ramp_costs_a_share_of_the_reduced_fee(world, sales):
    service = sales.service(sales.sent(ramp_months=2, ramp_percent="50"), "2026-04-01")
    world.fault(service, "2026-05-04 09:00", "2026-05-06 09:00")
    world.fault(service, "2026-06-08 09:00", "2026-06-10 09:00")
    fees = (
        Penalty.objects.filter(kind="repair").order_by("pk").values_list("monthly_fee", flat=True)
    )
    assert list(map(str, fees)) == ["1695.38", "3390.73"]


@pytest.mark.parametrize(
    ("last_day", "fee"),
    [
        # 95% x (1,695.38 x 3 + 3,390.73 x 6).
        ("2026-06-30", "24158.99"),
        # 95% x 3,390.73 x 3.
        ("2026-12-31", "9663.58"),
    ],
)
def test_leaving_during_a_ramp_costs_a_share_of_what_would_be_paid(world, sales, last_day, fee):
    service = sales.service(sales.sent(ramp_months=6, ramp_percent="50"), "2026-04-01")
    notice = LeasedLines(world).order("termination", service, last_day=last_day)
    assert str(notice.one_off) == fee


def test_an_own_offers_exit_fee_knows_the_ramp(world, sales, carrier):
    quote = sales.act(world.staff, transit(sales, carrier, free_months=6), "send")
    service = carrier.deliver(*sales.accept(quote), "2026-04-01")
    assert str(carrier.notice(service, "2026-07-31").one_off) == "609.00"


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"terms": [12, 36], "free_months": 13}, "free_months"),
        ({"ramp_months": 3}, "ramp_percent"),
        ({"valid_until": "2026-03-01"}, "valid_until"),
        ({"percent_off": "101"}, "percent_off"),
    ],
)
def test_impossible_terms_are_refused_at_their_field(world, sales, terms, field):
    response = sales.attempt(world.staff, sales.draft(), "set-terms", **terms)
    assert list(response.json()["error"]["fields"]) == [field]


def test_a_sim_can_have_no_ramp(world, sales):
    agreement = Mobile(world).agreement
    quote = sales.draft(
        ("mobile.sims", {"sims": [{"holder": "Ada"}]}), agreement=agreement, free_months=1
    )
    assert "can have no ramp" in sales.refusal(world.staff, quote, "send")


def test_a_discount_above_the_threshold_needs_a_second_person(world, sales, carrier):
    Provider.objects.update(approval_above=10)
    assert (
        sales.act(world.staff, transit(sales, carrier, percent_off="10"), "send").status == "sent"
    )
    # Two free months of twelve: 203.00 of 1,468.00.
    quote = sales.act(world.staff, transit(sales, carrier, free_months=2), "send")
    assert world.sentences(quote)[-1] == "A discount of 13.83% awaits a second person's approval."
    assert world.api(world.orderer).get(f"/api/v1/sales-quotes/{quote}/").status_code == 404
    assert sales.attempt(world.staff, quote, "approve").status_code == 403
    assert sales.act(world.admin, quote, "send-back", reason="Too much").status == "draft"
    sales.act(world.admin, quote, "set-terms", free_months=3)
    sales.act(world.staff, quote, "send")
    assert sales.attempt(world.admin, quote, "approve").status_code == 403
    third = world.person("third", "staff", provider=world.provider)
    assert sales.act(third, quote, "approve").status == "sent"
    timeline = world.api(world.orderer).get(f"/api/v1/sales-quotes/{quote}/timeline/").json()
    assert [each["sentence"][:15] for each in timeline["results"]] == ["A quote for you"]


@pytest.mark.both_databases
def test_only_someone_who_may_approve_a_quote_is_asked_to(world, sales):
    Provider.objects.update(approval_above=10)
    sales.sent(percent_off="20")
    homes = [page_text(world.browser(user).get("/")) for user in (world.staff, world.admin)]
    assert ["Approve the quote" in home for home in homes] == [False, True]


def test_what_the_agreement_gives_needs_no_second_approval(world, sales):
    sales.agree(percent_off="30")
    Provider.objects.update(approval_above=10)
    assert (sales.sent().status, sales.sent(percent_off="1").status) == ("sent", "waiting")


def test_the_accepted_pdf_records_who_and_when(world, sales):
    quote = sales.sent(terms=[12, 24])
    world.at("2026-03-05 14:37")
    assert "months" in sales.refusal(world.orderer, quote, "accept")
    sales.accept(quote, months=12)
    accepted = documents(quote)[f"{quote}-accepted.pdf"]
    assert "Orderer (orderer@people.example)" in accepted
    assert re.search(r"5 mar 2026\D+14:37", accepted)
    assert sales.attempt(world.orderer, quote, "accept", months=12).status_code == 409
    assert Order.objects.count() == 1


def test_a_sent_quote_holds_its_price_until_it_expires(world, sales):
    price = sales.agree(percent_off="10")
    held, expiring = sales.sent(), sales.sent(valid_until="2026-03-10")
    sales.made(f"agreed-prices/{price.pk}/withdraw")
    world.publish_prices("2026-03-05", "monthly_high_1y_up_to_3m", {"2m": {"access": "400"}})
    world.at("2026-03-11 00:00")
    assert totals(*sales.accept(held)) == ("1798.20", "3051.66")
    assert world.settled(expiring).status == "expired"
    assert sales.attempt(world.orderer, expiring, "accept").status_code == 409


def test_revisions_are_kept_and_only_the_last_is_accepted(world, sales):
    quote = sales.sent(percent_off="5")
    sales.act(world.staff, quote, "revise")
    sales.act(world.staff, quote, "set-terms", percent_off="50")
    # 2 x 251.76 + 2,717.67.
    assert figures(sales.shown(quote, world.orderer), "monthly") == [("3221.19",)]
    assert "1,695.38" not in page_text(world.browser(world.orderer).get(quote.get_absolute_url()))
    assert sales.attempt(world.orderer, quote, "accept").status_code == 409
    sales.act(world.staff, quote, "send")
    revisions = sales.shown(quote, world.orderer)["revisions"]
    assert [figures(each, "monthly") for each in revisions] == [[("3221.19",)], [("1695.38",)]]
    assert len(documents(quote)) == 2
    assert "revised" in sales.refusal(world.orderer, quote, "accept", revision=1)
    assert str(sales.accept(quote, revision=2)[0].monthly) == "1695.38"


def test_a_lost_quote_has_its_reason(world, sales):
    declined, lost = sales.sent(), sales.sent()
    sales.act(world.orderer, declined, "decline", lost_for="price", remark="Too dear")
    sales.act(world.staff, lost, "mark-lost", lost_for="competitor", remark="Undercut")
    assert [sales.shown(each)["lost_for"] for each in (declined, lost)] == ["price", "competitor"]
    assert world.mails("Too dear")
    page = page_text(world.browser(world.orderer).get(lost.get_absolute_url()))
    assert "Undercut" not in page
    assert "Another supplier" not in page
    assert "lost_for" in sales.refusal(world.staff, sales.sent(), "mark-lost")


def test_a_service_that_lacks_details_waits_for_them_at_its_price(world, sales):
    bare = circuit(ends=[{"exchange": "SOUTH"}, {"exchange": "NORTH"}])
    (order,) = sales.accept(sales.sent((LEASED_LINE, bare), percent_off="50", free_months=1))
    assert order.status == "quoted"
    body = {"answers": circuit(), "intent": "order"}
    placed = world.api(world.orderer).put(f"/api/v1/orders/{order}/", body, format="json").json()
    assert (placed["status"], placed["monthly"]) == ("received", "1695.38")
    assert placed["schedule"][0]["monthly"] == "0.00"


def test_one_service_that_is_refused_leaves_nothing_ordered(world, sales, fibre):
    line = line_answers(fibre.trunk(), svlan=77)
    quote = sales.sent(("fibre.line", line), ("fibre.line", line), agreement=fibre.agreement)
    before = Order.objects.count()
    assert "Agen: This S-VLAN is in use" in sales.refusal(world.orderer, quote, "accept")
    assert (Order.objects.count(), world.settled(quote).status) == (before, "sent")


def test_a_prospect_is_invited_and_becomes_a_customer_by_accepting(world, sales, carrier):
    company = {"name": "Newco", "street": "Via Nuova 1", "postcode": "00100", "city": "Roma"}
    company |= {"country": "IT", "email": "buyer@newco.example"}
    made = sales.made("sales-quotes/prospect", offer_key="ip_transit", title="Start", **company)
    quote = SalesQuote.objects.get(reference=made["reference"])
    sales.act(world.staff, quote, "services", product="ip_transit.transit", answers=TRANSIT)
    sales.act(world.staff, quote, "send")
    (invitation,) = world.mails("Create your account")
    link = re.search(r"/join/\S+", invitation.body)[0]
    password = "a long and unusual phrase"
    joining = {"username": "newco", "name": "Nina", "password": password}
    Client().post(link, joining)
    nina = User.objects.get(customer__name="Newco")
    assert "Quotes for you" in page_text(world.browser(nina).get("/"))
    assert world.api(nina).get("/api/v1/price-lists/").json()["count"] == 0
    assert world.browser(nina).get(quote.get_absolute_url()).status_code == 200
    (order,) = sales.accept(quote, by=nina)
    assert (order.status, order.agreement.is_in_force) == ("received", True)
    assert Customer.objects.get(name="Newco").status == "active"


def test_staff_invite_nobody_to_a_company_that_is_a_customer(world, sales):
    User.objects.filter(customer=world.customer).update(customer=world.rival_company)
    sales.sent()
    assert not world.mails("Create your account")


def test_the_pages_take_a_quote_from_nothing_to_its_order(world, sales, carrier):
    staff, agreement = world.browser(world.staff), carrier.agreement("ip_transit")
    url = staff.post("/sales-quotes/new/", {"agreement": agreement.pk, "title": "<b>Hub</b>"}).url
    form = f"{url}services/ip_transit.transit/"
    assert "£101.50" in page_text(staff.post(form, TRANSIT))
    assert staff.post(form, TRANSIT | {"intent": "quote", "site": "Leeds"}).url == url
    again = f"{form}?replaces={SalesQuote.objects.get().services.get().pk}"
    assert 'value="Leeds"' in staff.get(again).content.decode()
    staff.post(again, TRANSIT | {"intent": "quote", "site": "York", "commit": 200})
    assert "York: IP transit" in page_text(staff.get(url))
    staff.post(f"{url}send/")
    customer = world.browser(world.orderer)
    assert (
        "<b>Hub"
        not in customer.get(url).content.decode() + documents(url.split("/")[-2]).popitem()[1]
    )
    customer.post(f"{url}accept/", {"revision": 1})
    assert amounts(Order.objects.get())["commitment"] == "123.00"
