from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support.world import circuit


@pytest.mark.parametrize(
    ("kind", "due"), [("protection", date(2026, 3, 17)), ("network", date(2026, 4, 1))]
)
def test_staff_are_told_when_an_answer_is_overdue(world, lines, kind, due):
    study = lines.request_study(kind)
    assert study.due_on == due
    assert "delivery_days" in lines.refusal(world.staff, study, "answer", findings="Fine")
    world.at(f"{due} 23:59")
    assert world.mails("The answer was due") == []
    world.at(f"{due + timedelta(days=1)} 00:00")
    assert len(world.mails("The answer was due")) == 1


def test_a_study_gives_premium_provisioning_free_for_a_month(world, lines):
    study = lines.study("circuits", speed="34m", count=2)
    assert "another speed" in lines.refused("point_to_point", **circuit(study=study))
    world.at("2026-04-02 10:00")
    order = world.submit(answers=circuit(circuit="34m", study=study))
    assert (order.one_off, order.due_on) == (16498, date(2026, 7, 1))
    quote = world.submit("quote", circuit(circuit="34m", study=study))
    world.at("2026-04-03 00:00")
    assert "expired" in lines.refusal(world.orderer, quote, "place")
    lines.deliver(order, "2026-07-02")
    # 40% of 18,470.10 (Allegato C §1.3).
    assert order.penalties.get().amount == Decimal("7388.04")


def test_only_a_feasible_study_of_ones_own_counts(world, lines):
    refused = lines.request_study("circuits", speed="34m")
    lines.act(world.staff, refused, "answer", is_feasible=False, findings="No fibre")
    assert "no such study" in lines.refused(
        "point_to_point", **circuit(circuit="34m", study=refused.reference)
    )
    theirs = circuit(circuit="34m", study=lines.study("circuits", speed="34m"))
    assert "no such study" in lines.refused("point_to_point", by=world.rival, **theirs)
    assert (
        "several circuits"
        in lines.post("studies", {"kind": "circuits", "speed": "2m", "description": "One"}).text
    )
