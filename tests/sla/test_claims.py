from datetime import date
from decimal import Decimal

import pytest

from tests.support.prepared import prepared
from tests.support.reading import pdf_text
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Document
from trunkline.core.errors import WrongState
from trunkline.sla.models import Penalty
from trunkline.sla.penalties.operations import approve, claim, reject_claim


@prepared
def penalty(world):
    """Eight days late: 100% of 3,390.73."""
    world.service("2026-04-30")
    return Penalty.objects.get()


def test_an_approved_claim_is_set_off_and_the_rest_carried_forward(world, penalty):
    world.browser(world.orderer).post(f"/penalties/{penalty.reference}/claim/")
    approve(actor=world.staff, penalty=penalty)
    (april,) = world.bill("2026-05-04 09:00")
    # 1,998.00 + 113.02 for one day, + 22%. The penalty does not lower the VAT.
    assert (april.total, april.amount_due) == (Decimal("2575.44"), 0)
    assert world.settled(penalty).status == "approved"
    (may,) = world.bill("2026-06-03 09:00")
    assert (may.total, may.set_off) == (Decimal("4136.69"), Decimal("815.29"))
    assert world.settled(penalty).status == "set_off"
    assert world.bill("2026-07-03 09:00")[0].set_off == 0


def test_the_statement_is_outside_vat_and_shows_the_working(world, penalty):
    claim(actor=world.orderer, penalty=penalty)
    approve(actor=world.staff, penalty=penalty)
    statement = penalty.statements.get()
    assert (statement.total, statement.vat, statement.stamp_duty) == (Decimal("-3390.73"), 0, 2)
    text = pdf_text(pdf_of(printout_of(statement)))
    for expected in ("8 giorni", "100% del canone mensile di 3.390,73", "Allegato B §2", "art. 15"):
        assert expected in text


def test_a_claim_cannot_be_approved_before_it_is_made_or_twice(world, penalty):
    with pytest.raises(WrongState):
        approve(actor=world.staff, penalty=penalty)
    claim(actor=world.orderer, penalty=penalty)
    approve(actor=world.staff, penalty=penalty)
    with pytest.raises(WrongState):
        approve(actor=world.staff, penalty=penalty)
    assert Document.objects.count() == 1


def test_a_rejected_claim_gives_its_reason_and_credits_nothing(world, penalty):
    claim(actor=world.orderer, penalty=penalty)
    reject_claim(actor=world.staff, penalty=penalty, reason="The site was flooded.")
    assert world.mails("The site was flooded.")[0].recipients == [world.customer.email]
    assert world.bill("2026-05-04 09:00")[0].set_off == 0


def test_the_time_to_claim_runs_from_the_first_invoice_with_a_reminder(world, penalty):
    assert penalty.claim_until is None
    world.bill("2026-05-04 09:00")
    world.bill("2026-06-03 09:00")
    world.at("2026-08-04 23:59")
    assert (world.settled(penalty).claim_until, penalty.status) == (date(2026, 8, 4), "claimable")
    assert len(world.mails("or it will lapse")) == 1
    world.set_clock("2026-08-05 00:00")
    with pytest.raises(WrongState):
        claim(actor=world.orderer, penalty=penalty)
    assert world.settled(penalty).status == "lapsed"


def test_an_agreement_can_credit_without_a_claim(world):
    world.change_agreement(credits_without_claim=True)
    world.service("2026-04-30")
    assert Penalty.objects.values_list("status", "credited").get() == (
        "approved",
        Decimal("3390.73"),
    )
