from decimal import Decimal
from functools import partial
from uuid import uuid4

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.reading import at_once, page_text, pdf_text
from tests.support.world import LEASED_LINE, circuit
from trunkline.activity.models import Attachment
from trunkline.core.errors import NotOffered
from trunkline.orders.models import Order
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.web.schema_forms import flatten


@pytest.fixture
def post(world):
    url = f"/orders/new/{world.agreement.pk}/{LEASED_LINE}/"
    client = world.browser(world.orderer)
    return lambda **changes: client.post(url, flatten(circuit()) | changes)


def test_the_live_price_is_itemised_and_stores_nothing(post):
    text = page_text(post(premium_repair="on"))
    assert "One-off€1,998.00" in text
    assert "Monthly€3,457.40" in text  # + 800.00 / 12
    assert "Transmission €2,860.71" in text
    assert not Order.objects.exists()


def test_what_no_longer_applies_is_hidden_and_not_charged(post):
    page = post(circuit="9.6k", term_years="3", premium_provisioning="on")
    assert page.context["guide"]["allowed"] == {"interface": ["v35"]}
    assert {"term_years", "premium_provisioning"} <= set(page.context["guide"]["hidden"])
    assert "One-off€998.00" in page_text(page)


def test_an_error_names_its_field_and_keeps_what_was_typed(post):
    page = post(intent="order", customer_reference="PO 77", **{"ends.1.address": ""})
    assert page.context["form"].errors == {"ends.1.address": ["This is needed to place the order."]}
    assert b'value="PO 77"' in page.content
    assert not Order.objects.exists()


def test_a_draft_may_be_incomplete_and_opens_as_it_was_left(world, post):
    saved = post(intent="draft", circuit="", **{"ends.0.city": "Aosta"})
    assert Order.objects.get().status == "draft"
    assert b'value="Aosta"' in world.browser(world.orderer).get(saved.url).content


def test_a_double_click_makes_one_order_with_one_attachment(post):
    key = uuid4()
    clicks = [
        post(intent="order", key=key, files=SimpleUploadedFile("plan.pdf", b"%PDF")) for _ in "12"
    ]
    assert clicks[0].url == clicks[1].url == Order.objects.get().get_absolute_url()
    assert Attachment.objects.get().filename == "plan.pdf"


def test_a_stale_form_does_not_pass_for_the_order_that_was_placed(post):
    key = uuid4()
    post(intent="order", key=key)
    assert "these changes were not applied" in page_text(
        post(intent="order", key=key, term_years=3)
    )


def test_simultaneous_clicks_make_one_order(threaded_world):
    click = partial(
        submit,
        actor=threaded_world.orderer,
        product=PRODUCTS[LEASED_LINE],
        answers=circuit(),
        intent=Intent.ORDER,
        key=uuid4(),
    )
    agreements = type(threaded_world.agreement).objects.filter(pk=threaded_world.agreement.pk)
    results = at_once(*(partial(click, agreement=agreements.get()) for _ in range(4)))
    assert results == [Order.objects.get()] * 4


def test_a_refused_attachment_leaves_no_order_behind(post):
    page = post(intent="order", files=SimpleUploadedFile("run.exe", b"MZ"))
    assert "run.exe is not of a kind that we take" in page_text(page)
    assert not Order.objects.exists()


def test_the_acknowledgement_carries_the_order_form_in_italian(world):
    order = world.submit(customer_reference="<b>R&D</b>")
    world.work(mail=True)
    acknowledgement = mail.outbox[0]
    assert {world.orderer.email, world.customer.email} <= set(acknowledgement.to)
    text = pdf_text(acknowledgement.attachments[0].content)
    for expected in ("Modulo d’ordine", order.reference, "<b>R&D</b>", "2.860,71", "3.390,73"):
        assert expected in text
    assert "FAC-SIMILE" not in text


def test_an_applicant_can_get_a_quote_but_not_order(world):
    world.customer.status = "applicant"
    world.customer.save()
    assert world.submit("quote").monthly == Decimal("3390.73")
    with pytest.raises(NotOffered, match="applicant"):
        world.submit()


def test_nothing_can_be_ordered_once_the_agreement_has_ended(world):
    world.change_agreement(ends_on="2026-03-01")
    with pytest.raises(NotOffered, match="in force"):
        world.submit()
