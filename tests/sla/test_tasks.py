"""Orders here are accepted on Monday 2 March 2026."""

from datetime import date

from tests.support.world import LEASED_LINE
from trunkline.sla.models import Penalty, Task


def plan(world, *steps, status=200):
    rows = [{"name": n, "team": "Field work", "days": d, "waits_for": w} for n, d, w in steps]
    rows[0]["is_milestone"] = True
    api = world.api(world.admin)
    response = api.put(f"/api/v1/delivery-plans/{LEASED_LINE}/", {"steps": rows}, format="json")
    assert response.status_code == status, response.json()
    return response.json()


def accepted(world):
    plan(world, ("Survey", 2, ""), ("Dig", 5, "1"), ("Zebrafish", 1, "1"), ("Test", 1, "2, 3"))
    order = world.settled(world.accepted())
    return order, list(order.tasks.all())


def test_a_shipped_plan_fits_the_time_allowed(world):
    order = world.settled(world.accepted())
    names = [str(task.label) for task in order.tasks.all()]
    assert names == ["Survey", "Permit", "Build", "Equipment", "Installation", "Test"]
    assert order.forecast_on <= order.due_on


def test_a_step_waits_only_for_earlier_ones(world):
    assert "steps.0.waits_for" in str(plan(world, ("A", 1, "2"), ("B", 1, "1"), status=400))


def test_the_forecast_follows_what_is_left(world, office):
    order, (survey, dig, _other, _test) = accepted(world)
    # 2 + 5 + 1 working days.
    assert order.forecast_on == date(2026, 3, 12)
    world.at("2026-03-06 10:00")
    assert world.settled(order).forecast_on == date(2026, 3, 16)
    office.act(world.staff, survey, "finish", done_on="2026-03-03")
    assert (world.settled(order).forecast_on, world.settled(dig).status) == (
        date(2026, 3, 11),
        "ready",
    )
    office.act(world.staff, dig, "skip")
    assert world.settled(order).forecast_on == date(2026, 3, 9)


def test_jeopardy_shows_the_penalty_and_moves_no_date(world, office):
    order, (_survey, dig, *_others) = accepted(world)
    due = order.due_on
    office.act(world.staff, dig, "set-date", expected_on="2026-04-29", supplier_reference="S-1")
    order = world.settled(order)
    assert (order.forecast_on, order.due_on, order.is_in_jeopardy) == (date(2026, 4, 30), due, True)
    assert world.mails("In jeopardy")[0].recipients == [world.staff.email]
    assert world.api(world.staff).get("/api/v1/orders/queue/?jeopardy=yes").json()["count"] == 1
    ours, theirs = (
        world.api(user).get(f"/api/v1/orders/{order}/progress/").json()
        for user in (world.staff, world.viewer)
    )
    assert ([each["name"] for each in theirs["steps"]], theirs["penalty"]) == (["Survey"], None)
    assert "Zebrafish" not in world.browser(world.viewer).get(order.get_absolute_url()).text
    world.deliver(order, "2026-04-30")
    assert ours["penalty"]["amount"] == str(Penalty.objects.get().amount) != "0.00"
    assert set(order.tasks.values_list("status", flat=True)) == {"closed"}
    office.correct(order, "undo-delivery")
    assert order.tasks.filter(status="ready").count() == 1


def test_many_are_assigned_at_once(world, office):
    _order, tasks = accepted(world)
    body = {"records": [each.reference for each in tasks[:3]], "assignee": world.other_staff.pk}
    assert [row["is_done"] for row in office.post("tasks/bulk/assign", body).json()] == [False] * 3
    world.browser(world.staff).post("/tasks/bulk/assign/", body | {"assignee": world.staff.pk})
    api = world.api(world.staff)
    assert api.get("/api/v1/tasks/?assigned=me").json()["count"] == 3
    (team,) = api.get("/api/v1/tasks/workload/").json()
    assert (team["ready"], team["waiting"], team["unassigned"], team["days"]) == (1, 3, 1, 9)
    assert [each["step"] for each in api.get("/api/v1/tasks/board/").json()] == ["Survey"]


def test_an_added_task_holds_another_up(world, office):
    order, tasks = accepted(world)
    added = {"name": "Crane", "team": "Supplier", "days": 10, "holds_up": tasks[1].reference}
    # 10 + 5 + 1 working days.
    assert office.act(world.staff, order, "add-task", **added).forecast_on == date(2026, 3, 24)
    assert Task.objects.count() == 5


def test_the_customer_confirms_or_moves_an_appointment(world, office):
    order = world.settled(world.accepted())
    due, progress = order.due_on, f"/api/v1/orders/{order}/progress/"
    office.act(world.staff, order, "book-appointment", starts_at="2026-04-01T09:00")
    assert world.api(world.viewer).get(progress).json()["turn"] == "customer"
    office.act(world.orderer, order, "confirm-appointment")
    assert world.api(world.viewer).get(progress).json()["turn"] == "provider"
    order = office.act(world.orderer, order, "move-appointment", starts_at="2026-04-14T09:00")
    assert (order.forecast_on, order.due_on) == (date(2026, 4, 15), due)
    world.at("2026-04-14 08:00")
    late = office.refusal(world.orderer, order, "move-appointment", starts_at="2026-04-20T09:00")
    assert "until the day before" in late
