from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.reading import page_text, pdf_text
from tests.support.world import circuit
from trunkline.activity.models import Attachment, Printout
from trunkline.activity.operations import comment
from trunkline.activity.printouts import pdf_of
from trunkline.billing.models import Charge, Fee
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering import cancellation, handling
from trunkline.orders.proposals.operations import accept_proposal, decline_proposal, propose_works


def test_the_queue_is_sorted_by_deadline(world):
    slow, quick = world.submit(), world.submit(answers=circuit(circuit="64k", interface="v35"))
    rows = world.browser(world.staff).get("/queue/").context["table"].data
    assert list(rows) == [quick, slow]


def test_only_the_providers_own_people_can_be_assigned(world):
    order = world.submit()
    with pytest.raises(InvalidInput):
        handling.assign(actor=world.staff, order=order, assignee=world.other_staff)
    handling.assign(actor=world.admin, order=order, assignee=world.staff)
    assert world.mails("Assigned to Staff")[0].recipients == [world.staff.email]


def test_operations_check_the_actor_themselves(world):
    order = world.submit()
    for outsider in (world.orderer, world.other_staff):
        with pytest.raises(PermissionDenied):
            handling.accept(actor=outsider, order=order)
    for outsider in (world.viewer, world.rival, world.admin):
        with pytest.raises(PermissionDenied):
            cancellation.cancel(actor=outsider, order=order)


def test_a_question_goes_to_the_customer_and_the_answer_brings_the_order_back(world):
    order = world.accepted()
    handling.query(actor=world.staff, order=order, question="Which floor?")
    assert world.orderer.email in world.mails("Which floor?")[0].recipients
    handling.answer(actor=world.orderer, order=order, text="The third.")
    assert order.status == "accepted"


def test_rejecting_gives_the_reason_and_charges_nothing(world):
    order = world.submit()
    cancellation.reject(actor=world.staff, order=order, reason="No fibre there.")
    assert world.mails("No fibre there.")
    assert not Charge.objects.exists()


def test_works_are_charged_only_once_accepted(world):
    order = world.accepted()
    propose_works(actor=world.staff, order=order, description="Dig", amount=Decimal(900))
    decline_proposal(actor=world.orderer, order=order, reason="Too dear")
    propose_works(actor=world.staff, order=order, description="Dig", amount=Decimal(500))
    with pytest.raises(WrongState):
        deliver(actor=world.staff, order=order, delivered_on=date(2026, 3, 2))
    accept_proposal(actor=world.orderer, order=order)
    world.deliver(order, "2026-04-10")
    assert sorted(Charge.objects.values_list("amount", flat=True)) == [500, 999, 999]
    assert order.one_off == Decimal("2498.00")
    assert Printout.objects.filter(filename__contains="order-form").count() == 2


def test_a_customer_cannot_accept_a_price_that_they_have_not_seen(world):
    order = world.accepted()
    propose_works(actor=world.staff, order=order, description="Dig", amount=Decimal(5))
    seen = order.open_proposal.pk
    handling.resume(actor=world.staff, order=order, reason="A slip")
    propose_works(actor=world.staff, order=order, description="Dig", amount=Decimal(5000))
    with pytest.raises(WrongState, match="changed its proposal"):
        accept_proposal(actor=world.orderer, order=order, proposal=seen)
    assert world.settled(order).one_off == Decimal("1998.00")


def test_delivery_makes_a_service_with_its_charges_and_a_report(world):
    order = world.accepted(circuit(term_years=2, premium_repair=True))
    service = world.deliver(order, "2026-04-10")
    assert (service.started_on, service.committed_until) == (date(2026, 4, 10), date(2028, 4, 9))
    assert list(Charge.objects.values_list("amount", flat=True)) == [899, 899]
    fees = [str(fee.monthly) for fee in Fee.objects.order_by("pk")]
    assert fees == ["218.15", "218.15", "2518.68", "66.67"]  # 173 x 6.36 + 1,418.40
    assert service.version_on(service.started_on).penalty_base == Decimal("2954.98")
    report = pdf_text(pdf_of(Printout.objects.get(filename__contains="delivery")))
    for expected in ("Verbale di consegna", service.reference, "10 apr 2026"):
        assert expected in report
    with pytest.raises(WrongState):
        deliver(actor=world.staff, order=order, delivered_on=date(2026, 4, 10))


@pytest.mark.parametrize("day", [date(2026, 3, 1), date(2026, 3, 3)])
def test_delivery_cannot_be_before_the_order_or_in_the_future(world, day):
    with pytest.raises(InvalidInput, match="delivered_on"):
        deliver(actor=world.staff, order=world.accepted(), delivered_on=day)


def test_cancelling_shows_the_fee_first_and_never_charges_another(world):
    order, customer = world.submit(answers=circuit(term_years=3)), world.browser(world.orderer)
    url = f"/orders/{order.reference}/cancel/"
    world.at("2026-03-12 23:59")
    assert "€499.50" in page_text(customer.get(url))  # 25% of the one-year price
    world.at("2026-03-13 00:00")
    refused = customer.post(url, {"shown_fee": "499.50"})
    assert "The fee is now €1,998.00. Nothing was cancelled." in page_text(refused)
    assert b'name="shown_fee" value="1998.00"' in refused.content
    assert world.settled(order).status == "received"
    customer.post(url, {"shown_fee": "1998.00"})
    (invoice,) = world.bill("2026-04-01 09:00")
    assert (invoice.net, invoice.vat) == (Decimal("1998.00"), Decimal("439.56"))


def test_private_notes_and_their_files_never_reach_the_customer(world):
    order, file = world.submit(), SimpleUploadedFile("margin.txt", b"thin")
    comment(actor=world.staff, subject=order, text="Slow payer", private=True, files=[file])
    comment(actor=world.staff, subject=order, text="<i>On our way</i>")
    customer = world.browser(world.orderer)
    seen = customer.get(order.get_absolute_url()).content.decode()
    seen += (
        world.api(world.orderer).get(f"/api/v1/orders/{order.reference}/timeline/").content.decode()
    )
    assert "&lt;i&gt;On our way" in seen
    assert "Slow payer" not in seen
    assert "margin.txt" not in seen
    assert customer.get(Attachment.objects.get().get_absolute_url()).status_code == 404
    assert not world.mails("Slow payer")
    assert "Slow payer" in page_text(world.browser(world.staff).get(order.get_absolute_url()))


def test_the_page_offers_only_the_actions_that_are_valid_now(world):
    order = world.submit()

    def offered(user):
        return set(world.browser(user).get(order.get_absolute_url()).context["actions"])

    assert offered(world.viewer) == set()
    assert offered(world.orderer) == {"cancel", "comment"}
    assert {"accept", "reject"} <= offered(world.staff)
    assert "deliver" not in offered(world.staff)


def test_a_draft_is_the_customers_own_business(world):
    draft = world.submit("draft")
    for user in (world.staff, world.admin):
        assert world.browser(user).get(draft.get_absolute_url()).status_code == 404
