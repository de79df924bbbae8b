"""What a later release's tables and bundled prices do to an installation that is in use."""

import shutil
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from tests.support.importing import imported
from tests.support.reading import page_text
from trunkline.accounts.models import AuditEntry
from trunkline.activity.models import Mail
from trunkline.catalog import operations, queries
from trunkline.catalog.bundled import install_bundled_price_lists
from trunkline.catalog.models import AddedFigure, BundleCheck, BundledVersion, Cell, PriceList
from trunkline.catalog.tariff import LAYOUTS, Column, Renamed
from trunkline.core.errors import InvalidInput, NotOffered

FIRST = "2005-01-01"
# The days to deliver, of §7.1.
DELIVERY = "row,days\nlow,24\nnx64,37\n2m,51\nhigh,100\n"
BANDS = (
    "row,up_to,monthly_percent,daily_percent,counted_after\n"
    "1,2,30,,\n2,7,50,,\n{}3,15,100,,\n4,30,200,,\nbeyond,,200,200,30\n"
)


class Release:
    """A later release of an offer, made by changing a copy of today's."""

    def __init__(self, offer_key, folder, monkeypatch):
        self.offer_key, self.monkeypatch = offer_key, monkeypatch
        self.folder = shutil.copytree(LAYOUTS[offer_key].bundled, folder / offer_key)
        self.layout(bundled=self.folder)

    def layout(self, **changes):
        changed = replace(LAYOUTS[self.offer_key], **changes)
        self.monkeypatch.setitem(LAYOUTS._entries, self.offer_key, changed)

    def grid(self, table, **changes):
        grids = LAYOUTS[self.offer_key].grids
        changed = replace(grids[table], **changes)
        self.layout(grids={**grids, changed.key: changed})

    def rows(self, table, *keys):
        self.grid(table, rows={key: key.upper() for key in keys})

    def file(self, day, table, text):
        (self.folder / day).mkdir(exist_ok=True)
        (self.folder / day / f"{table}.csv").write_text(text)

    def new_row(self):
        self.rows("delivery", "low", "nx64", "2m", "high", "10g")
        self.file(FIRST, "delivery", DELIVERY + "10g,120\n")

    def new_band(self, day=FIRST):
        self.rows("late_delivery", "1", "2", "2b", "3", "4", "beyond")
        gaps = LAYOUTS[self.offer_key].grids["late_delivery"].gaps
        self.grid("late_delivery", gaps={*gaps, ("2b", "daily_percent"), ("2b", "counted_after")})
        self.file(day, "late_delivery", BANDS.format("2b,10,75,,\n"))

    def faster(self, day, days=45):
        self.file(day, "delivery", DELIVERY.replace("51", str(days)).replace("24", "22"))


@pytest.fixture(params=["recorded", "of the first release"])
def release_of(request, world, tmp_path, monkeypatch):
    """Each test also runs on a home that has no record of what was installed."""
    if request.param != "recorded":
        BundleCheck.objects.all().delete()
        BundledVersion.objects.all().delete()
    yield lambda offer_key: Release(offer_key, tmp_path, monkeypatch)
    queries.forget_figures()


@pytest.fixture
def release(release_of):
    return release_of("leased_lines")


def upgrade():
    install_bundled_price_lists()
    BundleCheck.objects.all().delete()
    before = PriceList.objects.count(), Cell.objects.count(), AuditEntry.objects.count()
    install_bundled_price_lists()
    assert (PriceList.objects.count(), Cell.objects.count(), AuditEntry.objects.count()) == before


def in_force(day, offer_key="leased_lines"):
    return queries.price_list_on(offer_key, date.fromisoformat(day))


def days(price_list, row, column="days"):
    return queries.tariff_of(price_list).count("delivery", row, column)


def drafts(world):
    return list(queries.bundled_drafts(world.admin))


def test_a_new_row_reaches_every_list_and_no_figure_changes(world, release):
    own = world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}})
    lists = [in_force(FIRST), own, world.draft_prices("delivery", {"low": {"days": "20"}})]
    before = [dict(queries.tariff_of(each).cells) for each in lists]
    release.new_row()
    upgrade()
    added = {("delivery", "10g", "days"): 120}
    assert [queries.tariff_of(each).cells for each in lists] == [old | added for old in before]
    assert [[change.new for change in queries.changes(each)] for each in lists] == [[], [40], [20]]
    assert days(world.draft_prices(), "10g") == 120
    assert drafts(world) == []
    admin = world.browser(world.admin)
    assert "Added by upgrades" in page_text(admin.get(own.get_absolute_url()))
    logged = AuditEntry.objects.filter(path=own.get_absolute_url()).first()
    assert str(logged) == "Figures added by an upgrade: 1."
    assert b"delivery,10g,days,120" in admin.get(f"/price-lists/{own.pk}/export/csv/").getvalue()


def test_new_columns_and_tables_arrive_even_from_a_later_folder(world, release):
    grid = LAYOUTS["leased_lines"].grids["delivery"]
    release.grid("delivery", key="survey")
    release.grid("delivery", columns=(*grid.columns, Column.whole("rush", "Rush")))
    release.file("2027-01-01", "survey", DELIVERY.replace("51", "5"))
    release.file(
        "2027-01-01", "delivery", "row,days,rush\nlow,24,1\nnx64,37,2\n2m,45,3\nhigh,100,4\n"
    )
    upgrade()
    old = in_force(FIRST)
    assert (days(old, "2m"), days(old, "2m", "rush")) == (51, 3)
    assert queries.tariff_of(old).count("survey", "2m", "days") == 5


def test_each_list_gets_the_figure_of_its_own_day_and_keeps_it(world, release_of):
    release = release_of("mobile")
    rows = LAYOUTS["mobile"].grids["roaming"].rows
    own = operations.copy_to_draft(
        actor=world.admin, price_list=in_force("2011-01-01", "mobile"), name="Own"
    )
    operations.publish(actor=world.admin, price_list=own, valid_from=date(2026, 4, 1))
    release.rows("roaming", *rows, "sea")
    files = [release.folder / day / "roaming.csv" for day in ("2011-01-01", "2011-07-01")]
    texts = [file.read_text() for file in files]
    for prices in (("3", "2"), ("9", "8")):
        for file, text, price in zip(files, texts, prices, strict=True):
            file.write_text(f"{text}sea,{price}\n")
        upgrade()
        lists = [in_force(day, "mobile") for day in ("2011-06-30", "2011-07-01", "2026-04-01")]
        assert [queries.tariff_of(x).value("roaming", "sea", "price") for x in lists] == [3, 2, 2]
    with pytest.raises(IntegrityError, match="final"), transaction.atomic():
        AddedFigure.objects.update(value=1)


@pytest.mark.parametrize("row", ["", "10g,\n"], ids=["absent", "empty"])
def test_a_figure_that_is_not_bundled_stays_an_error(release, row):
    release.new_row()
    release.file(FIRST, "delivery", DELIVERY + row)
    if row:
        release.file("2027-01-01", "delivery", DELIVERY + "10g,120\n")
    upgrade()
    with pytest.raises(NotOffered, match=r"no figure for .*10G"):
        days(in_force(FIRST), "10g")


def test_a_bad_bundled_figure_is_named_and_nothing_is_installed(release):
    release.new_row()
    release.file("2027-01-01", "delivery", DELIVERY.replace("37", "soon"))
    with pytest.raises(ImproperlyConfigured, match=r"2027-01-01/delivery\.csv, line 3"):
        upgrade()
    assert not AddedFigure.objects.exists()


def test_a_removed_row_is_no_longer_read(world, release):
    release.rows("delivery", "low", "2m", "high")
    upgrade()
    shown = world.api(world.admin).get(f"/api/v1/price-lists/{in_force(FIRST).pk}/").json()
    assert list(shown["tables"]["delivery"]) == ["low", "2m", "high"]
    assert not world.draft_prices().cells.filter(table="delivery", row="nx64").exists()


def test_renamed_keys_keep_the_admins_figures(world, release):
    own = world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}})
    draft = world.draft_prices()
    old_file = world.browser(world.admin).get(f"/price-lists/{own.pk}/export/csv/").getvalue()
    release.rows("delivery", "low", "nx64", "e1", "high")
    release.grid("delivery", key="lead", columns=(Column.whole("time", "Time"),))
    grids = {k: grid for k, grid in LAYOUTS["leased_lines"].grids.items() if k != "delivery"}
    renamed = (
        Renamed("delivery", row="2m", to="e1"),
        Renamed("delivery", to="lead"),
        Renamed("lead", column="days", to="time"),
    )
    release.layout(grids=grids, renamed=renamed)
    release.file(FIRST, "lead", DELIVERY.replace("2m", "e1").replace("days", "time"))
    upgrade()
    assert [(each.old, each.new, each.author) for each in queries.changes(own)] == [
        (51, 40, world.admin)
    ]
    figures = {"e1": {"time": Decimal(39)}}
    operations.set_figures(actor=world.admin, price_list=draft, grid=grids["lead"], figures=figures)
    assert [(each.old, each.new) for each in queries.changes(draft)] == [(40, 39)]
    assert draft.cells.count() == own.cells.count()
    imported(world, "price_list", old_file.replace(b"2m,days,40", b"2m,days,38"))
    assert [each.new for each in queries.changes(PriceList.objects.latest("pk"))] == [38]


def test_a_new_band_stays_out_of_a_table_that_an_admin_edited(world, release):
    other = world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}})
    own = world.publish_prices("2026-03-03", "late_delivery", {"2": {"up_to": "12"}})
    release.new_band()
    upgrade()
    tariffs = map(queries.tariff_of, (in_force(FIRST), other, own))
    assert [[each.band_up_to("late_delivery", late) for late in (9, 13)] for each in tariffs] == [
        ["2b", "3"],
        ["2b", "3"],
        ["2", "3"],
    ]
    world.at("2026-03-04 10:00")
    draft = world.draft_prices()
    assert queries.findings(draft) == []
    typed = {
        f"{row}.{column}": f"{value:.0f}"
        for (table, row, column), value in queries.tariff_of(draft).cells.items()
        if table == "late_delivery"
    }
    url = f"/price-lists/{draft.pk}/tables/late_delivery/"
    assert world.browser(world.admin).post(url, typed | {"2b.up_to": "14"}).status_code == 302
    with pytest.raises(InvalidInput, match="all the figures of a band"):
        operations.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 4, 1))


def test_a_band_of_a_later_folder_begins_on_its_date(release):
    release.new_band("2027-01-01")
    upgrade()
    tariffs = [queries.tariff_of(in_force(day)) for day in ("2026-12-31", "2027-01-01")]
    assert [each.band_up_to("late_delivery", 9) for each in tariffs] == ["3", "2b"]


def test_new_prices_of_a_day_to_come_are_published_where_nothing_was_edited(world, release):
    release.faster("2026-06-01")
    upgrade()
    assert [days(in_force(day), "2m") for day in ("2026-05-31", "2026-06-01")] == [51, 45]
    (mail,) = Mail.objects.filter(subject__contains="new prices came with an upgrade")
    assert mail.recipients == [world.admin.email]
    assert in_force("2026-06-01").get_absolute_url() in mail.body


@pytest.mark.parametrize("day", ["2026-01-01", "2026-03-02"])
def test_new_prices_of_a_day_that_has_begun_wait_in_a_draft(world, release, day):
    release.faster(day)
    upgrade()
    (draft,) = drafts(world)
    assert (days(in_force("2030-01-01"), "2m"), days(draft, "2m")) == (51, 45)
    assert "New prices to review" in page_text(world.browser(world.admin).get("/"))
    assert "New prices to review" not in page_text(world.browser(world.staff).get("/"))
    assert "An upgrade brought" in page_text(
        world.browser(world.admin).get(draft.get_absolute_url())
    )


def test_an_offer_that_nobody_uses_gets_its_past_prices_as_a_new_home_does(world, release_of):
    release = release_of("fibre")
    release.file("2020-01-01", "line", "row,12,36\n10,140,140\n100,280,280\n1000,550,550\n")
    upgrade()
    assert queries.tariff_of(in_force("2020-01-01", "fibre")).value("line", "10", "12") == 140


@pytest.mark.parametrize(("day", "is_published"), [("2026-04-01", False), ("2026-04-03", True)])
def test_customers_get_the_notice_that_the_offer_owes_them(
    world, fibre, release_of, day, is_published
):
    world.at("2026-03-03 10:00")
    release_of("fibre").file(day, "line", "row,12,36\n10,140,140\n100,280,280\n1000,550,550\n")
    upgrade()
    world.work()
    assert (in_force("2030-01-01", "fibre").valid_from == date.fromisoformat(day)) is is_published
    assert bool(drafts(world)) is not is_published
    assert Mail.objects.filter(body__contains="150.00 → 140.00").exists() is is_published


def test_an_admins_figures_survive_in_a_draft_of_the_new_prices(world, release):
    world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}, "high": {"days": "90"}})
    own = world.publish_prices("2026-03-02", "late_delivery", {"2": {"up_to": "12"}})
    release.faster("2026-06-01")
    release.file("2026-06-01", "late_delivery", BANDS.format("").replace("3,15,", "3,11,"))
    upgrade()
    (draft,) = drafts(world)
    assert in_force("2030-01-01") == own
    assert [days(draft, row) for row in ("low", "nx64", "2m", "high")] == [22, 37, 40, 90]
    assert [(change.old, change.new) for change in queries.changes(draft)] == [(24, 22)]
    assert Mail.objects.filter(body__contains="wait in a draft").count() == 1
    page = world.browser(world.admin).get(f"/price-lists/{draft.pk}/publish/")
    assert b'value="2026-06-01"' in page.content


def test_an_admins_open_draft_is_not_overtaken(world, release):
    world.draft_prices("delivery", {"2m": {"days": "40"}})
    release.faster("2026-06-01")
    upgrade()
    assert len(drafts(world)) == 1


def test_a_draft_warns_of_a_version_that_it_does_not_come_from(world, release):
    release.faster("2026-06-01")
    upgrade()
    (finding,) = queries.findings(world.draft_prices())
    assert "latest version, “Published offer 2026-06”" in finding.message


def test_a_discarded_draft_does_not_come_back_and_what_was_kept_stays(world, release):
    release.faster("2026-01-01")
    upgrade()
    operations.discard(actor=world.admin, price_list=drafts(world)[0])
    upgrade()
    assert drafts(world) == []
    release.file("2027-01-01", "delivery", "row,days\nlow,22\nnx64,30\n2m,45\nhigh,100\n")
    upgrade()
    (draft,) = drafts(world)
    assert [days(draft, row) for row in ("low", "nx64", "2m")] == [24, 30, 51]


def test_a_draft_that_still_waits_is_not_taken_for_a_refusal(world, release):
    release.faster("2026-01-01")
    release.faster("2027-01-01", days=44)
    upgrade()
    assert [(days(each, "low"), days(each, "2m")) for each in drafts(world)] == [(22, 44), (22, 45)]


def test_a_corrected_folder_is_proposed_and_the_published_list_stays(world, release):
    release.faster(FIRST)
    upgrade()
    (draft,) = drafts(world)
    assert (days(in_force(FIRST), "2m"), days(draft, "2m")) == (51, 45)


def test_with_nothing_new_it_only_reads(world, release):
    install_bundled_price_lists()
    world.publish_prices("2026-03-02", "delivery", {"2m": {"days": "40"}})
    with CaptureQueriesContext(connection) as captured:
        install_bundled_price_lists()
    assert [query["sql"].split()[0] for query in captured] == ["SELECT", "SELECT"]
    assert PriceList.objects.filter(offer_key="leased_lines").count() == 2
