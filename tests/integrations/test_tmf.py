from base64 import b64encode
from decimal import Decimal

import pytest

from tests.support.buying import ROMA, Buyer
from tests.support.fibre import Fibre
from tests.support.forum import Forum, amounts_in, api_of, item, validate
from tests.support.interconnect import Interconnection
from tests.support.mobile import Mobile
from tests.support.sales import Sales
from tests.support.world import LEASED_LINE, circuit
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.operations.tokens import issue_token
from trunkline.activity.operations import comment
from trunkline.orders.models import Order
from trunkline.orders.ordering import handling
from trunkline.sla.models import Ticket
from trunkline.web.schema_forms import flatten

LINE = {"site": ROMA, "term": 12}


@pytest.fixture
def buyer(world):
    return Buyer(world)


@pytest.fixture
def forum(world, buyer):
    return Forum(world, world.orderer)


def order_of(*items, **more):
    return {"productOrderItem": list(items or [item("add", "on_net.line", **LINE)]), **more}


def fault_on(service, **more):
    related = {"id": str(service), "role": "affectedProduct", "@referredType": "Product"}
    return {
        "description": "Down",
        "severity": "major",
        "ticketType": "incident",
        "relatedEntity": [related],
        **more,
    }


@pytest.mark.parametrize(
    ("offering", "answers", "once", "monthly"),
    [(LEASED_LINE, circuit(), "1998.00", "3390.73"), ("on_net.line", LINE, "200.00", "100.00")],
    ids=["coded", "own"],
)
def test_a_line_from_the_catalogue_to_the_bill(world, forum, offering, answers, once, monthly):
    once, monthly = Decimal(once), Decimal(monthly)
    (offered,) = forum.get(f"productOffering?category.id=add&id={offering}")
    specification = forum.get(f"productSpecification/{offered['productSpecification']['id']}")
    assert flatten(answers).keys() <= {
        each["name"] for each in specification["productSpecCharacteristic"]
    }
    assert forum.get(f"productOfferingPrice/{offered['productOfferingPrice'][0]['id']}")["name"]

    body = order_of(item("add", offering, **answers), externalId="PO-1", priority="1")
    placed = forum.post("productOrder", body)
    assert forum.response["Location"] == placed["href"]
    assert (placed["state"], placed["externalId"], placed["priority"]) == (
        "acknowledged",
        "PO-1",
        "1",
    )
    assert amounts_in(placed["orderTotalPrice"]) == [once, monthly]
    order = world.settled(Order.objects.get(reference=placed["id"]))
    handling.accept(actor=world.staff, order=order)
    assert forum.get("productOrder?state=inProgress&priority=1")[0]["expectedCompletionDate"]
    world.deliver(order, "2026-03-20")
    done = forum.get(f"productOrder/{order}")
    assert (done["state"], done["completionDate"]) == ("completed", "2026-03-20T00:00:00+01:00")

    product = forum.get(f"product/{done['productOrderItem'][0]['product']['id']}")
    assert (product["status"], sum(amounts_in(product["productPrice"]))) == ("active", monthly)
    assert product["productOrderItem"][0]["productOrderId"] == placed["id"]
    held = {each["name"]: each["value"] for each in product["productCharacteristic"]}
    assert flatten(answers).items() <= held.items()

    ticket = forum.post("troubleTicket", fault_on(product["id"], externalId="INC-9"))
    assert (ticket["status"], ticket["severity"]) == ("acknowledged", "major")
    world.restore(Ticket.objects.get(), "2026-03-20 16:00")
    assert (
        forum.get("troubleTicket?externalId=INC-9&severity=major&ticketType=incident")[0]["status"]
        == "resolved"
    )
    assert forum.patch(f"troubleTicket/{ticket['id']}", {"status": "closed"})["status"] == "closed"

    world.bill("2026-05-03 09:00")
    (bill,) = forum.get("customerBill?state=sent&billDate.gt=2026-05-01T00:00:00Z")
    lines = forum.get(f"appliedCustomerBillingRate?bill.id={bill['id']}&product.id={product['id']}")
    billed = [each["taxExcludedAmount"]["value"] for each in lines]
    assert sum(billed) == bill["taxExcludedAmount"]["value"]
    april = [e for e in lines if e["periodCoverage"]["startDateTime"].startswith("2026-04-01")]
    assert sum(each["taxExcludedAmount"]["value"] for each in april) == monthly
    assert forum.client.get(bill["billDocument"][0]["url"]).getvalue().startswith(b"%PDF")

    rival = Forum(world, world.rival)
    for path in (placed, product, ticket, bill, lines[0]):
        rival.get(path["href"].partition("/v4/")[2], 404)
        assert rival.get(path["href"].split("/")[-2]) == []


def test_every_coded_offer_is_in_the_catalogue(world):
    Fibre(world), Mobile(world), Interconnection(world)
    forum = Forum(world, world.admin)
    offerings = forum.get("productOffering")
    assert {each["category"][0]["id"] for each in offerings} == {
        "leased_lines",
        "fibre",
        "mobile",
        "interconnect",
    }
    assert len(forum.get("productSpecification")) == len(offerings)


def test_prices_are_those_that_the_caller_may_see(world, forum):
    Sales(world).agree(percent_off="12.5", reason="Loyalty")
    (agreed,) = forum.get("productOfferingPrice?priceType=discount")
    assert (agreed["name"], agreed["percentage"]) == ("Loyalty", Decimal("12.5"))
    (backup,) = forum.get("productOfferingPrice?name=Backup")
    assert (backup["priceType"], backup["price"]) == ("recurring", {"unit": "EUR", "value": 10})
    assert forum.get("productOfferingPrice?name=Fees: A, 36")[0]["price"]["value"] == 80
    rival = Forum(world, world.rival)
    assert rival.get("productOfferingPrice?name=Loyalty,Backup") == []
    rival.get("productOffering/on_net.line", 404)


def test_a_product_is_modified_and_ended(world, buyer, forum):
    service = buyer.carrier.service("on_net.line", LINE)
    change = forum.post(
        "productOrder", order_of(item("modify", product=str(service), **LINE, backup=True))
    )
    assert amounts_in(change["orderTotalPrice"]) == [0, 110]
    forum.post("cancelProductOrder", {"productOrder": {"id": change["id"]}})
    ending = order_of(
        item("delete", product=str(service)), requestedCompletionDate="2027-03-01T12:00:00Z"
    )
    assert forum.post("productOrder", ending)["productOrderItem"][0]["action"] == "delete"
    assert forum.get("product?status=pendingTerminate")[0]["id"] == service.reference
    world.at("2027-03-02 10:00")
    ended = forum.get(f"product/{service}")
    assert (ended["status"], ended["terminationDate"]) == (
        "terminated",
        "2027-03-01T23:59:59+01:00",
    )


def test_a_change_of_a_coded_product_is_found_by_what_differs(world, forum):
    service = str(world.service())
    faster = item("modify", product=service, circuit="34m", interface="g703")
    placed = forum.post("productOrder", order_of(faster))
    assert placed["productOrderItem"][0]["productOffering"]["id"] == "leased_lines.speed"
    refusal = forum.post(
        "productOrder", order_of(item("modify", product=service, colour="red")), 400
    )
    assert "leased_lines.relocation" in refusal["reason"]


def test_several_items_are_one_order_and_all_or_none_is_placed(world, buyer, forum):
    good, other = (
        item("add", "on_net.line", id="a", **LINE),
        item("add", "on_net.line", id="b", **LINE | {"term": 36}),
    )
    bad = item("add", "on_net.line", id="c", site=ROMA | {"street": "Via Rome 1"}, term=12)
    refusal = forum.post("productOrder", order_of(good, bad), 400)
    assert "productOrderItem.1.site.street" in refusal["reason"]
    assert "Via Roma 1" in refusal["reason"]
    placed = forum.post("productOrder", order_of(good, other))
    assert [each["id"] for each in forum.get("productOrder")] == [placed["id"]]
    assert amounts_in(placed["orderTotalPrice"]) == [400, 180]
    first, second = Order.objects.order_by("pk")
    buyer.carrier.deliver(world.settled(first))
    assert forum.get(f"productOrder/{first}")["state"] == "inProgress"
    forum.post("cancelProductOrder", {"productOrder": {"id": placed["id"]}}, 409)
    buyer.act(world.orderer, second, "cancel")
    whole = forum.get(f"productOrder/{first}")
    assert whole["state"] == "partial"
    assert {e["id"]: e["state"] for e in whole["productOrderItem"]} == {
        "a": "completed",
        "b": "cancelled",
    }


def test_cancelling_is_a_task_that_is_done_at_once(forum):
    placed = forum.post("productOrder", order_of(note=[{"text": "Ring first"}]))
    body = {"productOrder": {"id": placed["id"]}, "cancellationReason": "Shop closed"}
    forum.post(
        "cancelProductOrder", body | {"requestedCancellationDate": "2026-04-01T00:00:00Z"}, 400
    )
    task = forum.post("cancelProductOrder", body)
    assert (task["state"], task["cancellationReason"]) == ("done", "Shop closed")
    assert forum.get("cancelProductOrder") == [forum.get(f"cancelProductOrder/{task['id']}")]
    order = forum.get(f"productOrder/{placed['id']}")
    assert (order["state"], order["note"][0]["text"]) == ("cancelled", "Ring first")
    forum.post("cancelProductOrder", body, 409)


def test_the_customers_own_rules_hold_here_too(world, buyer, forum):
    buyer.require(approval_above=Decimal(2000), needs_order_number=True)
    two = order_of(*(item("add", "on_net.line", id=name, **LINE) for name in "ab"))
    assert "externalId" in forum.post("productOrder", two, 400)["reason"]
    placed = forum.post("productOrder", two | {"externalId": "PO"})
    assert placed["state"] == "pending"
    assert (
        forum.post("cancelProductOrder", {"productOrder": {"id": placed["id"]}})["state"] == "done"
    )


def test_a_repeated_request_gets_the_same_answer_to_the_digit(forum):
    forum.post("productOrder", order_of(), headers={"Idempotency-Key": "k"})
    first = forum.response.text
    forum.post("productOrder", order_of(), headers={"Idempotency-Key": "k"})
    assert (forum.response.text, Order.objects.count()) == (first, 1)
    assert '"value": 100.00' in first


def test_lists_follow_the_forums_conventions(world, forum):
    first, second, third = (forum.post("productOrder", order_of(externalId=n))["id"] for n in "abc")
    world.submit("quote")
    page = forum.get("productOrder?offset=1&limit=1&fields=state")
    assert [(each["id"], set(each)) for each in page] == [
        (second, {"id", "href", "@type", "state"})
    ]
    assert (forum.response["X-Total-Count"], forum.response["X-Result-Count"]) == ("3", "1")
    assert [each["id"] for each in forum.get("productOrder?externalId=a,c")] == [first, third]
    assert forum.get("productOrder?orderDate.lt=2026-03-02T10:00:00+01:00") == []
    assert len(forum.get("productOrder?orderDate.lte=2026-03-02T10:00:00+01:00")) == 3


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("sort=state", "sort"),
        ("fields=colour", "colour"),
        ("limit=-1", "limit"),
        ("state.gt=a", "state.gt"),
        ("orderDate=soon", "orderDate"),
    ],
)
def test_a_parameter_that_is_not_supported_is_refused(forum, query, named):
    assert named in forum.get(f"productOrder?{query}", 400)["reason"]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        (order_of(payment=[{"id": "1"}]), "payment"),
        (order_of(relatedParty=[{"id": "999", "@referredType": "Customer"}]), "relatedParty"),
        (order_of(item("add", "on_net.line", **LINE) | {"quantity": 2}), "quantity"),
        (order_of(item("add", "on_net.line", **LINE, colour="red")), "colour"),
        (order_of(item("noChange", "on_net.line")), "action"),
        (order_of(item("add", "on_net.line.notice")), "productOffering"),
        ({"productOrderItem": []}, "productOrderItem"),
    ],
)
def test_an_attribute_that_is_not_supported_is_refused(forum, body, named):
    assert named in forum.post("productOrder", body, 400)["reason"]
    assert not Order.objects.exists()


def test_every_error_has_the_forums_body(world, forum, client):
    base = "/tmf-api/productCatalogManagement/v4/"
    read_only = issue_token(actor=SYSTEM, user=world.orderer, name="r", is_read_only=True)
    answers = [
        client.get(f"{base}productOffering"),
        client.post(
            "/tmf-api/troubleTicket/v4/troubleTicket",
            headers={"Authorization": f"Bearer {read_only}"},
        ),
        forum.client.get(f"{base}importJob"),
        forum.client.post(f"{base}productOffering"),
    ]
    assert [each.status_code for each in answers] == [401, 403, 404, 405]
    for each in answers:
        validate("troubleTicket", {"$ref": "#/definitions/Error"}, each.json())


def test_a_ticket_is_updated(world, buyer, forum):
    service = buyer.carrier.service("on_net.line", LINE)
    assert (
        "severity" in forum.post("troubleTicket", fault_on(service, severity="huge"), 400)["reason"]
    )
    photo = {"name": "photo.txt", "content": b64encode(b"dark").decode()}
    url = (
        "troubleTicket/" + forum.post("troubleTicket", fault_on(service, attachment=[photo]))["id"]
    )
    forum.post("troubleTicket", fault_on(service, description="Still down"), 200)
    ticket = Ticket.objects.get()
    comment(actor=world.staff, subject=ticket, text="Secret", private=True)
    notes = [*forum.get(url)["note"], {"text": "Gate code 12"}]
    shown = forum.patch(url, {"note": notes, "priority": "high"})
    assert [each["text"] for each in shown["note"]] == ["Still down", "Gate code 12"]
    assert shown["priority"] == "high"
    assert forum.client.get(shown["attachment"][0]["url"]).getvalue() == b"dark"
    forum.patch(url, {"severity": "minor"}, 400)
    forum.patch(url, {"status": "cancelled"}, 400)
    forum.patch(url, {"status": "closed"}, 409)
    world.restore(ticket, "2026-03-02 12:00")
    assert (
        forum.patch(url, {"status": "inProgress", "statusChangeReason": "No"})["status"]
        == "inProgress"
    )


def test_listeners_get_the_forums_events_through_the_webhooks_guards(world, buyer, forum, receiver):
    admin, callback = Forum(world, world.account_admin), f"http://erp.test:{receiver.port}/in"
    ordering = "productOrderingManagement"
    forum.post("hub", {"callback": callback}, 403, api=ordering)
    assert (
        "callback"
        in admin.post("hub", {"callback": "ftp://erp.test/"}, 400, api=ordering)["reason"]
    )
    admin.post("hub", {"callback": callback, "query": "state=held"}, 400, api=ordering)
    listener = admin.post(
        "hub",
        {
            "callback": callback,
            "query": "eventType=ProductOrderCreateEvent,ProductOrderStateChangeEvent",
        },
        api=ordering,
    )
    for api in ("productInventory", "troubleTicket", "customerBillManagement"):
        admin.post("hub", {"callback": callback}, api=api)
    world.submit(by=world.rival)
    order = world.settled(Order.objects.get(reference=forum.post("productOrder", order_of())["id"]))
    handling.accept(actor=world.staff, order=order)
    world.work()
    forum.post("troubleTicket", fault_on(world.deliver(order, "2026-03-20")))
    world.bill("2026-04-03 09:00")
    admin.send("delete", f"hub/{listener['id']}", None, 404, api="troubleTicket")
    world.work(mail=True)
    admin.send("delete", f"hub/{listener['id']}", None, 204, api=ordering)
    forum.post("productOrder", order_of())
    world.work(mail=True)
    told = []
    for event in receiver.events:
        ((name, resource),) = event["event"].items()
        validate(api_of(name), {"$ref": f"#/definitions/{name[0].upper()}{name[1:]}"}, resource)
        told.append((event["eventType"], resource.get("state") or resource["status"]))
    assert sorted(each for each in told if "Attribute" not in each[0]) == [
        ("CustomerBillCreateEvent", "sent"),
        ("ProductCreateEvent", "active"),
        ("ProductOrderCreateEvent", "acknowledged"),
        ("ProductOrderStateChangeEvent", "completed"),
        ("ProductOrderStateChangeEvent", "inProgress"),
        ("TroubleTicketCreateEvent", "acknowledged"),
    ]
    assert all(request.headers["webhook-signature"] for request in receiver.requests)
