"""What bears on no price: notes, circuit ids and the carrier's own fields."""

import io
import zipfile

import pytest

from tests.support.importing import Sent, imported
from trunkline.accounts.models import AuditEntry
from trunkline.activity.models import Printout
from trunkline.activity.operations import comment


def field(office, key, applies_to="service", **more):
    body = {"key": key, "label": key.title(), "applies_to": applies_to, **more}
    return office.made("custom-fields", body)


def found(world, user, words):
    return world.api(user).get(f"/api/v1/services/?q={words}").json()["count"]


def test_the_next_invoice_has_an_edited_reference(world, office):
    service = world.service(customer_reference="OLD")
    notes = {"customer_reference": "NEW", "cost_centre": "Walrus", "reason": "A new order number"}
    office.act(world.staff, service, "edit-details", **notes)
    assert "Customer's reference: OLD → NEW" in world.sentences(service)[-1]
    assert found(world, world.viewer, "walrus") == 1
    (invoice,) = world.bill("2026-05-03 09:00")
    assert "NEW" in str(invoice.lines.exclude(fee=None).first().heading)


def test_staff_mend_an_offers_own_details(world, office):
    order = world.accepted()
    order = office.correct(order, "edit-details", details={"ends.0.contact": "Ada 555"})
    service = world.deliver(order, "2026-04-10")
    office.correct(service, "edit-details", details={"sites.1.city": "Nordest"})
    office.correct(order, "correct-delivery", delivered_on="2026-04-09")
    sites = world.settled(service).latest_version.specification["sites"]
    assert (sites[0]["contact"], sites[1]["city"], str(service.monthly)) == (
        "Ada 555",
        "Nordest",
        "3390.73",
    )
    assert "no such field" in office.refuses(
        service, "edit-details", details={"sites.0.circuit": "34m"}
    )


def test_circuit_ids_follow_their_pattern_and_are_never_shared(world, office):
    pattern = {"product_key": "leased_lines.point_to_point", "pattern": "ll/{yy}/{number:4}"}
    assert (
        office.post("circuit-patterns", pattern | {"pattern": "LL"}, world.admin).status_code == 400
    )
    office.made("circuit-patterns", pattern)
    first = world.service()
    office.correct(first, "edit-details", circuit_id="ll/26/0002")
    second = world.service()
    assert second.circuit_id == "LL/26/0003"
    assert "Another service" in office.refuses(second, "edit-details", circuit_id="LL/26/0002")
    assert found(world, world.viewer, "LL/26/0003") == 1
    assert "LL/26/0003" in Printout.objects.filter(filename__contains="delivery").last().html


def test_a_system_follows_a_fault_by_its_circuit_id(world, office):
    office.correct(world.service(), "edit-details", circuit_id="LL/1")
    opened = office.made(
        "tickets", {"service": "ll/1", "description": "LOS", "channel": "provider"}, world.staff
    )
    listed = world.api(world.staff).get("/api/v1/tickets/?circuit_id=ll/1&status=open").json()
    assert [each["reference"] for each in listed["results"]] == [opened["reference"]]
    ticket = f"tickets/{opened['reference']}"
    office.made(f"{ticket}/comment", {"text": "A crew is on its way."}, world.staff)
    finding = {"cause": "provider", "diagnosis": "Fibre spliced."}
    assert office.made(f"{ticket}/restore", finding, world.staff)["status"] == "restored"


@pytest.mark.both_databases
def test_custom_fields_are_asked_for_at_delivery_and_internal_ones_stay_so(world, office):
    field(office, "rack", is_shown=True, is_required=True, is_listed=True)
    field(office, "margin", is_listed=True)
    field(office, "tested", "order", kind="date")
    order = world.settled(world.accepted())
    day = {"delivered_on": "2026-03-02"}
    assert "custom_fields.rack" in office.refusal(world.staff, order, "deliver", **day)
    values = {"rack": "Okapi", "margin": "Zebrafish", "tested": "soon"}
    assert "custom_fields.tested" in office.refusal(
        world.staff, order, "deliver", **day, custom_fields=values
    )
    values["tested"] = "2026-03-02"
    order = office.act(world.staff, order, "deliver", **day, custom_fields=values)
    service = order.items.get().service
    assert order.custom_fields == {"tested": "2026-03-02"}
    assert [found(world, world.staff, word) for word in ("okapi", "zebrafish")] == [1, 1]
    assert [found(world, world.viewer, word) for word in ("okapi", "zebrafish")] == [1, 0]
    office.correct(service, "edit-details", custom_fields={"margin": "Zebrafish 2"})
    for path in (
        "/services/",
        "/services/?export=csv",
        f"/services/{service}/",
        "/api/v1/services/",
    ):
        ours, theirs = (world.browser(u).get(path).getvalue() for u in (world.staff, world.viewer))
        assert (b"Zebrafish" in ours, b"Okapi" in theirs, b"Zebrafish" in theirs) == (
            True,
            True,
            False,
        )
    report = Printout.objects.get(filename__contains="delivery").html
    assert ("Okapi" in report, "Zebrafish" in report) == (True, False)


def test_from_files(world, office):
    field(office, "metres", kind="number")
    field(office, "tier", "customer", kind="choice", choices="Gold\nSilver")
    service = world.service()
    rows = f"Service;Circuit ID;Metres\n{service};ll/9;12,5\n"
    imported(world, "details", rows, provider=world.provider.pk)
    assert (world.settled(service).circuit_id, service.custom_fields) == (
        "LL/9",
        {"metres": "12.5"},
    )
    assert Sent(world, "details", rows, provider=world.provider.pk).shown["status"] == "unneeded"
    header = "name,street,postcode,city,country,email,Tier\n"
    row = "Newco,Via Uno 1,00100,Roma,IT,a@newco.example,gold\n"
    imported(world, "customers", header + row, provider=world.provider.pk)
    listed = world.api(world.admin).get("/api/v1/customers/?q=gold").json()["results"]
    assert [each["custom_fields"] for each in listed] == [{"tier": "Gold"}]
    assert AuditEntry.objects.filter(about="Newco", user=world.admin).count() == 1


def test_the_export_to_hand_on_has_nothing_that_is_staffs(world, office):
    field(office, "margin")
    service = world.service(customer_reference="Okapi")
    office.correct(service, "edit-details", custom_fields={"margin": "Zebrafish"})
    comment(actor=world.staff, subject=service, text="Zebrafish", private=True)
    comment(
        actor=world.staff, subject=service.order_items.get().order.tasks.first(), text="Zebrafish"
    )

    def has(word, path):
        content = (
            world.browser(world.admin).get(f"/customers/{world.customer.pk}/{path}/").getvalue()
        )
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return any(word in archive.read(name) for name in archive.namelist())

    assert has(b"Zebrafish", "export")
    assert has(b"Okapi", "export/to-hand-on")
    assert not has(b"Zebrafish", "export/to-hand-on")
