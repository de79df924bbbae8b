from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.reading import pdf_text
from tests.support.world import LEASED_LINE, circuit
from trunkline.core import clock
from trunkline.orders.models import Order
from trunkline.web.api.idempotency import forget_old_answers

ORDER = {"product": LEASED_LINE, "answers": circuit(), "intent": "order"}


def test_the_whole_journey(world):
    customer, staff = world.api(world.orderer), world.api(world.staff)
    price = customer.post("/api/v1/orders/price/", {"product": LEASED_LINE, "answers": circuit()})
    assert price.json()["monthly"] == "3390.73"
    url = customer.post("/api/v1/orders/", ORDER | {"intent": "draft"}).json()["url"]
    assert (
        customer.put(url, {"answers": circuit(), "intent": "quote"}).json()["valid_until"]
        == "2026-04-01"
    )
    placed = customer.post(f"{url}place/", {"customer_reference": "PO 1"}).json()
    assert (placed["status"], placed["actions"]) == ("received", ["cancel", "comment"])
    assert customer.get(f"{url}cancel/fee/").json()["amount"] == "499.50"
    upload = {"files": SimpleUploadedFile("site.txt", b"Ring twice")}
    (attached,) = customer.post(f"{url}comment/", upload, format="multipart").json()["attachments"]
    assert b"".join(staff.get(attached["url"])) == b"Ring twice"

    world.work()
    assert staff.post(f"{url}assign/", {"assignee": world.staff.pk}).status_code == 200
    assert staff.post(f"{url}accept/").json()["due_on"] == "2026-04-22"
    delay = {"cause": "permits", "reason": "Town hall", "new_due": "2026-04-27"}
    assert staff.post(f"{url}record-delay/", delay).json()["due_on"] == "2026-04-27"
    assert customer.get(f"{url}delays/").json()[0]["author"] == "Staff"
    world.at("2026-04-30 12:00")
    assert staff.post(f"{url}deliver/").json()["delivered_on"] == "2026-04-30"

    world.work()
    (service,) = customer.get("/api/v1/services/").json()["results"]
    assert customer.get(service["url"]).json()["versions"][0]["lines"][2]["amount"] == "2860.71"
    (penalty,) = customer.get("/api/v1/penalties/").json()["results"]
    assert customer.post(penalty["url"] + "claim/").json()["amount"] == "1695.37"  # 3 days: 50%
    assert staff.post(penalty["url"] + "approve/").json()["status"] == "approved"

    world.at("2026-05-01 09:00")
    billing = f"/api/v1/providers/{world.provider.pk}/billing/"
    # 1,998.00 + a day's fees (2 x 8.83 + 95.36), + 22%, less the penalty.
    assert staff.get(billing).json()["documents"][0]["document"]["amount_due"] == "880.07"
    runs = [staff.post(billing).json()["url"] for _twice in range(2)]
    world.work()
    assert [staff.get(run).json()["documents_issued"] for run in runs] == [1, 0]
    (invoice,) = customer.get("/api/v1/invoices/?kind=invoice").json()["results"]
    assert customer.get(invoice["url"]).json()["settlements"][0]["amount"] == "1695.37"
    pdf = customer.get(invoice["pdf"], headers={"Accept": "application/pdf"})
    assert "880,07" in pdf_text(b"".join(pdf))


def test_a_repeated_idempotency_key_returns_the_first_answer(world):
    api, key = world.api(world.orderer), {"Idempotency-Key": "abc"}
    first = api.post("/api/v1/orders/", ORDER, headers=key)
    world.work()
    again = api.post("/api/v1/orders/", ORDER, headers=key)
    assert (again.status_code, again.json()) == (201, first.json())
    other = api.post("/api/v1/orders/", ORDER | {"intent": "quote"}, headers=key)
    assert other.json()["error"]["code"] == "key_reused"
    assert Order.objects.count() == 1


def test_a_key_is_its_users_own_and_is_freed_by_a_refusal_or_by_age(world):
    api, key = world.api(world.orderer), {"Idempotency-Key": "abc"}
    assert api.post("/api/v1/orders/", ORDER | {"answers": {}}, headers=key).status_code == 400
    api.post("/api/v1/orders/", ORDER, headers=key)
    assert (
        world.api(world.rival).post("/api/v1/orders/", ORDER, headers=key).json()["customer"]
        == "Rival"
    )
    with clock.stopped_at(clock.now() + timedelta(days=31)):
        forget_old_answers()
        api.post("/api/v1/orders/", ORDER, headers=key)
    assert Order.objects.count() == 3


def test_errors_have_one_shape_and_name_the_field(world):
    api = world.api(world.orderer)
    refused = api.post("/api/v1/orders/", ORDER | {"answers": circuit(ends=[{"city": 5}, {}])})
    assert (refused.status_code, list(refused.json()["error"]["fields"])) == (400, ["ends.0.city"])
    assert list(api.post("/api/v1/orders/", ORDER | {"colour": 1}).json()["error"]["fields"]) == [
        "colour"
    ]
    for body in ("{", "[]", '"text"', "null"):
        broken = api.post("/api/v1/orders/", body, content_type="application/json")
        assert broken.json()["error"]["code"] == "invalid_input"
    url = api.post("/api/v1/orders/", ORDER).json()["url"]
    assert api.post(f"{url}discard/").status_code == 409
    assert api.post(f"{url}comment/", {"text": "x", "private": True}).status_code == 400
    assert api.get("/api/v1/nothing/").json()["error"]["code"] == "not_found"


def test_lists_are_paged(world):
    references = [world.submit().reference for _ in range(3)]
    api = world.api(world.viewer)
    first = api.get("/api/v1/orders/?page_size=2").json()
    rows = first["results"] + api.get(first["next"]).json()["results"]
    assert [api.get(row["url"]).json()["reference"] for row in rows] == references[::-1]
