import pytest

from tests.support.world import LEASED_LINE, typed_circuit
from trunkline.orders.models import Order
from trunkline.sla.models import Ticket
from trunkline.web.api.json import MAX_JSON_BYTES


@pytest.mark.parametrize("text", ["PO\r\nSUMMARY:x", "PO\x07", "PO\u20281"])
def test_a_reference_is_one_line_of_text(world, text):
    body = {"product": LEASED_LINE, "answers": typed_circuit(), "intent": "order"}
    answer = world.api(world.orderer).post("/api/v1/orders/", body | {"customer_reference": text})
    assert (answer.status_code, Order.objects.count()) == (400, 0)
    assert b"customer_reference" in answer.content


def test_a_description_has_lines_but_no_control_characters(world):
    api, service = world.api(world.orderer), world.service().reference
    refused = api.post("/api/v1/tickets/", {"service": service, "description": "Down\x1b[2J"})
    assert refused.status_code == 400
    assert b"description" in refused.content
    api.post("/api/v1/tickets/", {"service": service, "description": "Down.\nSince noon."})
    assert Ticket.objects.get().description == "Down.\nSince noon."


def test_a_body_past_the_limit_is_too_large(world):
    answer = world.api(world.orderer).post("/api/v1/orders/", {"x": "a" * MAX_JSON_BYTES})
    assert answer.status_code == 413
