from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from tests.support.reading import page_text
from tests.support.world import circuit
from trunkline.catalog import operations, queries
from trunkline.catalog.models import Cell, PriceList
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.orders.ordering.operations import place

ACTIVATION = "activation_up_to_3m"
MONTHLY = "monthly_high_1y_up_to_3m"


def test_two_versions_in_one_month_each_price_the_orders_of_their_own_dates(world):
    running = world.service("2026-03-03")
    world.publish_prices("2026-03-10", MONTHLY, {"2m": {"access": "300.00"}})
    world.publish_prices("2026-03-20", MONTHLY, {"2m": {"access": "200.00"}})
    monthly = []
    for when in ("2026-03-09 23:59", "2026-03-10 00:00", "2026-03-20 00:00"):
        world.at(when)
        monthly.append(str(world.submit().monthly))
    assert monthly == ["3390.73", "3460.71", "3260.71"]
    world.bill("2026-04-01 09:00")
    (april,) = world.bill("2026-05-01 09:00")
    assert april.net == running.monthly == Decimal("3390.73")


def test_a_valid_quote_is_honoured_and_an_expired_one_is_not(world):
    honoured, too_late = world.submit("quote"), world.submit("quote")
    world.publish_prices("2026-03-10", ACTIVATION, {"2m": {"1y": "1200.00"}})
    world.at("2026-04-01 23:59")
    assert place(actor=world.orderer, order=honoured).one_off == Decimal("1998.00")
    world.set_clock("2026-04-02 00:00")
    with pytest.raises(WrongState, match="expired"):
        place(actor=world.orderer, order=too_late)
    assert world.settled(too_late).status == "expired"
    assert world.submit("quote", key=too_late.submission_key).one_off == Decimal("2400.00")


def test_a_quote_holds_when_details_change_but_not_when_choices_do(world):
    quote = world.submit("quote")
    world.publish_prices("2026-03-03", ACTIVATION, {"2m": {"1y": "1200.00"}})
    world.change_agreement(terms={"spend_band": "over_3m"})
    world.at("2026-03-04 10:00")
    same = world.submit("quote", circuit(interface="v35"), key=quote.submission_key)
    assert (same.one_off, same.valid_until) == (Decimal("1998.00"), date(2026, 4, 1))
    other = world.submit("quote", circuit(term_years=2), key=quote.submission_key)
    assert other.one_off == Decimal("1440.00")  # 2 x 720.00, upper band


def test_an_order_is_refused_if_the_prices_changed_under_the_open_form(world):
    shown = queries.price_list_on("leased_lines", date(2026, 3, 2))
    world.publish_prices("2026-03-02", ACTIVATION, {"2m": {"1y": "1200.00"}})
    with pytest.raises(WrongState, match="Prices have changed"):
        world.submit(shown_price_list=shown.pk)


def test_a_draft_prices_nothing(world):
    world.draft_prices(ACTIVATION, {"2m": {"1y": "1.00"}})
    assert world.submit().one_off == Decimal("1998.00")


def test_service_levels_are_edited_like_prices(world):
    before = world.submit()
    world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}})
    assert (before.due_on, world.submit().due_on) == (date(2026, 4, 22), date(2026, 4, 11))


def test_an_admin_edits_a_grid_and_sees_who_changed_what(world):
    draft, admin = world.draft_prices(), world.browser(world.admin)
    url = f"/price-lists/{draft.pk}/tables/activation_analogue/"
    assert admin.post(url, {"analogue.1y": "410.5"}).status_code == 302
    edit = Cell.history.get(price_list=draft)
    assert (edit.history_user, edit.value) == (world.admin, Decimal("410.5"))
    assert "400.00 410.50 +2.6% Admin" in page_text(admin.get(draft.get_absolute_url()))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "required"),
        ("1.25.7", "Write a number"),
        ("1.200", "no more than 2 decimal places"),
        ("-1", "from zero"),
        ("99999999", "to 10,000"),
        ("24.5", "whole number"),
    ],
)
def test_one_bad_cell_saves_none_and_keeps_what_was_typed(world, typed, message):
    draft = world.draft_prices()
    cells = {"low.days": typed, "nx64.days": "36", "2m.days": "51", "high.days": "100"}
    page = world.browser(world.admin).post(f"/price-lists/{draft.pk}/tables/delivery/", cells)
    assert message in page_text(page)
    assert b'value="36"' in page.content
    assert queries.changes(draft) == []


def test_a_stale_grid_saves_only_the_cells_that_were_edited(world):
    draft = world.draft_prices("delivery", {"low": {"days": "20"}})
    shown = {"low.days": "24", "nx64.days": "37", "2m.days": "51", "high.days": "100"}
    cells = shown | {f"initial-{name}": value for name, value in shown.items()} | {"2m.days": "50"}
    world.browser(world.admin).post(f"/price-lists/{draft.pk}/tables/delivery/", cells)
    assert [change.new for change in queries.changes(draft)] == [20, 50]


def test_publishing_refuses_the_past_and_tables_that_make_no_sense(world):
    draft = world.draft_prices("late_delivery", {"2": {"up_to": "1"}})
    with pytest.raises(InvalidInput, match="today or later"):
        operations.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 3, 1))
    with pytest.raises(InvalidInput, match="each limit must be higher"):
        operations.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 4, 1))


def test_a_draft_warns_where_distance_classes_no_longer_meet(world):
    draft = world.draft_prices(MONTHLY, {"2m": {"near_per_km": "30.00"}})
    (finding,) = queries.findings(draft)
    assert "at 60 km, 1,800.00 jumps to 1,813.20" in finding.message
    assert not finding.is_blocking


def test_the_database_itself_keeps_a_published_version_unchanged(world):
    published = PriceList.objects.get(offer_key="leased_lines")
    attempts = [
        lambda: published.cells.update(value=1),
        lambda: published.cells.first().delete(),
        lambda: published.cells.create(table="t", row="r", column="c", value=1),
        lambda: PriceList.objects.update(status="draft"),
    ]
    for attempt in attempts:
        with pytest.raises(IntegrityError, match="final"), transaction.atomic():
            attempt()


def test_a_draft_can_be_discarded_and_the_history_says_by_whom(world):
    draft = world.draft_prices()
    assert world.api(world.admin).delete(f"/api/v1/price-lists/{draft.pk}/").status_code == 204
    assert not Cell.objects.filter(price_list=draft.pk).exists()
    assert PriceList.history.filter(history_type="-").get().history_user == world.admin


def test_the_api_copies_edits_and_publishes(world):
    current = PriceList.objects.get(offer_key="leased_lines")
    api = world.api(world.admin)
    url = api.post(f"/api/v1/price-lists/{current.pk}/copy/", {"name": "New"}).json()["url"]
    edited = api.patch(f"{url}tables/{ACTIVATION}/", {"figures": {"2m": {"1y": "900"}}}).json()
    assert [(change["old"], change["new"]) for change in edited["changes"]] == [
        ("999.00", "900.00")
    ]
    assert api.post(f"{url}publish/", {"valid_from": "2026-03-02"}).json()["status"] == "published"
    assert world.submit().one_off == Decimal("1800.00")


def test_a_missing_figure_is_an_error(tariff):
    with pytest.raises(NotOffered, match="CDN 64 kbit/s, Planned"):
        tariff.value(ACTIVATION, "64k", "planned")


def figures_on(day):
    tariff = queries.tariff_of(queries.price_list_on("leased_lines", day))
    return tariff.value(ACTIVATION, "2m", "1y"), tariff.value(MONTHLY, "2m", "access")


@pytest.mark.parametrize(("day", "activation"), [(10, 1200), (20, 1200), (5, 999)])
def test_an_older_draft_takes_over_the_changes_of_the_version_it_replaces(world, day, activation):
    older = world.draft_prices(MONTHLY, {"2m": {"access": "300.00"}})
    world.publish_prices("2026-03-10", ACTIVATION, {"2m": {"1y": "1200.00"}})
    assert "takes over" in queries.findings(older)[-1].message
    operations.publish(actor=world.admin, price_list=older, valid_from=date(2026, 3, day))
    assert figures_on(date(2026, 3, day)) == (activation, 300)


def test_copying_a_replaced_version_goes_back_to_it(world):
    first = queries.price_list_on("leased_lines", date(2026, 3, 2))
    world.publish_prices("2026-03-02", ACTIVATION, {"2m": {"1y": "1200.00"}})
    draft = operations.copy_to_draft(actor=world.admin, price_list=first, name="As before")
    world.publish_prices("2026-03-03", MONTHLY, {"2m": {"access": "300.00"}})
    operations.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 3, 10))
    assert figures_on(date(2026, 3, 10)) == (999, 300)


def test_publishing_from_a_table_saves_what_was_typed(world):
    draft, browser = world.draft_prices(), world.browser(world.admin)
    url = reverse("price-list-table", args=[draft.pk, ACTIVATION])
    typed = {}
    for field in browser.get(url).context["form"]:
        typed[field.html_name] = typed[field.html_initial_name] = field.initial
    response = browser.post(url, typed | {"2m.1y": "1200.00", "then": "publish"})
    assert response.url == reverse("price-list-publish", args=[draft.pk])
    assert queries.tariff_of(draft).value(ACTIVATION, "2m", "1y") == 1200


def test_no_version_is_published_for_a_mistyped_year(world):
    with pytest.raises(InvalidInput, match="valid_from"):
        world.publish_prices("2062-03-10", ACTIVATION, {"2m": {"1y": "1200.00"}})
