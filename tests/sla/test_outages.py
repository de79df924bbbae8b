import pytest

from tests.support.prepared import prepared
from tests.support.world import rome
from trunkline.core.errors import InvalidInput
from trunkline.sla.models import Ticket
from trunkline.sla.outages import operations
from trunkline.sla.outages.operations import open_outage, restore_outage


@prepared
def services(world, service):
    return [service, world.service("2026-04-20", by=world.rival)]


def test_one_outage_opens_and_restores_a_ticket_for_each_service(world, services):
    earlier = world.report(services[0], "2026-05-04 09:00")
    world.at("2026-05-04 10:00")
    staff = world.api(world.staff)
    body = {"services": [service.reference for service in services], "description": "Cable cut"}
    outage = staff.post("/api/v1/outages/", body).json()
    assert earlier.reference in outage["tickets"]
    world.at("2026-05-04 14:00")
    assert (
        staff.post(
            outage["url"] + "restore/", {"cause": "provider", "diagnosis": "Spliced"}
        ).status_code
        == 200
    )
    tickets = Ticket.objects.order_by("pk")
    assert [(t.status, t.penalties.count()) for t in tickets] == [("restored", 1), ("restored", 0)]
    (theirs,) = world.api(world.rival).get("/api/v1/tickets/").json()["results"]
    assert theirs["service"] == services[1].reference


def test_a_time_that_fits_one_ticket_but_not_another_restores_none(world, services):
    world.report(services[0], "2026-05-04 09:00")
    world.at("2026-05-04 10:00")
    outage = open_outage(actor=world.staff, services=services, description="Cable cut")
    with pytest.raises(InvalidInput, match="TKT-2026-00002"):
        restore_outage(
            actor=world.staff,
            outage=outage,
            cause="provider",
            diagnosis="x",
            restored_at=rome("2026-05-04 09:30"),
        )
    assert set(Ticket.objects.values_list("status", flat=True)) == {"open"}


def test_staff_find_services_and_open_an_outage_on_the_page(world, services):
    client = world.browser(world.staff)
    assert client.get("/outages/new/?q=rival").context["form"]["services"].value() == [
        services[1].reference
    ]
    opened = client.post(
        "/outages/new/?q=rival", {"services": services[1].reference, "description": "Cut"}
    )
    client.post(f"{opened.url}restore/", {"cause": "third_party", "diagnosis": "A digger"})
    assert Ticket.objects.values_list("service", "status").get() == (services[1].pk, "restored")


@pytest.mark.parametrize("most_at_once", [1, 25])
def test_a_large_outage_ends_as_a_small_one_does(world, services, monkeypatch, most_at_once):
    monkeypatch.setattr(operations, "MOST_AT_ONCE", most_at_once)
    world.at("2026-05-04 09:00")
    outage = open_outage(actor=world.staff, services=services, description="Cable cut")
    assert all(ticket.due_at for ticket in outage.tickets.all())
    page = world.browser(world.staff).get(outage.get_absolute_url())
    assert (b"Tickets still to work through: 2" in page.content) == (most_at_once == 1)
    world.at("2026-05-04 14:00")
    restore_outage(actor=world.staff, outage=outage, cause="provider", diagnosis="Spliced")
    # The jobs come late, and restore as of the time that was given.
    world.at("2026-05-04 18:00")
    found = [(t.status, t.restored_at, t.penalties.count()) for t in outage.tickets.all()]
    assert found == 2 * [("restored", rome("2026-05-04 14:00"), 1)]
    for ticket in outage.tickets.all():
        assert sum("received on 4 May 2026" in each for each in world.sentences(ticket)) == 1
    assert operations.steps_left(outage) == 0
