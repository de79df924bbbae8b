"""Traffic and sanctions follow the facts of their own time."""

from datetime import date

import pytest

from tests.support.interconnect import calls
from trunkline.accounts.operations.records import set_offer_terms
from trunkline.billing.models import Difference, Payment
from trunkline.billing.verifying.operations import faults
from trunkline.usage.models import UsageImport


def call(day, number=1):
    """It begins a minute before T1 does, and lasts ten."""
    return calls(f"{day} 07:59:00,600,in,1,{number}")


def test_a_late_record_is_rated_by_the_terms_of_its_month(world, operator, lpss):
    world.at("2026-04-02 10:00")
    operator.upload(call("2026-03-24"))
    march = operator.act(world.staff, operator.month("2026-03"), "exchange")
    agreement = world.settled(operator.agreement)
    before = [(line.period, 2 * line.seconds) for line in march.lines]
    other = "start" if agreement.offer_terms.boundary == "split" else "split"
    set_offer_terms(
        actor=world.admin, agreement=agreement, terms=agreement.terms | {"boundary": other}
    )
    operator.upload(call("2026-03-24", 2))
    assert [(line.period, line.seconds) for line in world.settled(march).lines] == before
    assert list(faults()) == []


def test_verify_lists_a_month_that_its_records_no_longer_bear_out(world, operator, lpss):
    world.at("2026-04-02 10:00")
    operator.upload(call("2026-03-24"))
    march = operator.act(world.staff, operator.month("2026-03"), "exchange")
    UsageImport.objects.update(status="withdrawn")
    assert list(faults())
    while difference := Difference.objects.filter(status="open").first():
        operator.act(world.staff, difference, "apply")
    assert sum(each.amount for each in Difference.objects.all()) == -march.amount != 0
    assert list(faults()) == []


class TestDemand:
    @pytest.fixture
    def invoice(self, world, operator, lpss):
        (invoice,) = world.bill("2026-03-18 09:00")
        world.at("2026-04-02 10:00")
        return operator.act(world.staff, invoice, "demand-payment", reason="Pay")

    def test_it_binds_again_when_its_payment_is_reversed(self, world, operator, lpss, invoice):
        operator.act(world.staff, invoice, "record-payment")
        assert lpss.sanctions.get().ended_on == date(2026, 4, 2)
        operator.act(world.staff, Payment.objects.get(), "reverse", reason="Returned")
        assert lpss.sanctions.get().ended_on is None

    def test_staff_are_asked_about_their_notice_once_it_is_met(
        self, world, operator, lpss, invoice
    ):
        world.at("2026-04-17 10:00")
        operator.act(world.staff, lpss, "give-notice", ground="default")
        operator.act(world.staff, invoice, "record-payment")
        assert world.mails("Reject this notice to withdraw it")

    def test_it_ends_with_the_lpss_whose_agreement_stays_ended(
        self, world, operator, lpss, invoice
    ):
        operator.order("notice", last_day="2026-07-31")
        world.at("2026-08-01 09:00")
        assert lpss.sanctions.get().ended_on == date(2026, 7, 31)
        url = f"/api/v1/agreements/{operator.agreement.pk}/"
        response = world.api(world.admin).patch(url, {"ends_on": None}, format="json")
        assert "has ended this agreement" in response.text
        assert world.settled(operator.agreement).ends_on == date(2026, 7, 31)
