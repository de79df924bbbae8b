from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.buying import Buyer
from tests.support.fibre import END_USER, Fibre
from tests.support.workbooks import sheets_in, xlsx
from tests.support.world import LEASED_LINE
from trunkline.activity.models import Job
from trunkline.orders.projects.models import Project
from trunkline.orders.projects.ordering import ProjectOrdered, place_orders

OF_ROMA = ("ready", {12: ("200.00", "100.00"), 36: ("200.00", "80.00")})
OF_ITALIA = ("ready", {12: ("500.00", "150.00")})


@pytest.fixture
def buyer(world):
    return Buyer(world)


def test_each_site_gets_its_prices_or_the_reason_why_not(world, buyer):
    project = buyer.project(
        "v. roma 1, 20121 MILANO\n\nMilano, Corso Italia 22\nVia Rome 1, Milano\nVia Altra 2, Pisa"
    )
    assert buyer.prices(project) == [OF_ROMA, OF_ITALIA, ("doubtful", {}), ("refused", {})]
    rows = buyer.get(project, "rows/")
    assert rows[0]["lead_time"] == "Time to deliver: 20 calendar days."
    assert "Not for a term of 36 months. Fees: B, 36 is not offered." in rows[1]["problems"][""]
    assert rows[3]["problems"] == {"site.street": "This address is not served."}
    assert buyer.get(project)["totals"] == [
        {"months": 12, "sites": 2, "one_off": "700.00", "monthly": "250.00", "value": "3700.00"},
        {"months": 36, "sites": 1, "one_off": "200.00", "monthly": "80.00", "value": "3080.00"},
    ]


@pytest.mark.parametrize(
    "content",
    [
        b"name,address,postcode,city\nA,Via Roma 1,20121,Milano\nB,Corso Italia 22,20122,Milano\n",
        "Sede\n\nSEDE;Indirizzo;Città\nA;Via Roma 1;Milano\n;;\nB;Corso Italia 22;Milano\n".encode(
            "cp1252"
        ),
        "Name\tAddress\nA\tVia Roma 1, Milano\nB\tCorso Italia 22 20122 Milano\n".encode("utf-16"),
        xlsx(
            {
                "Sites": [
                    ["Nom", "Adresse", "CP"],
                    ["A", "Via Roma 1", 20121],
                    ["B", "Corso Italia 22", 20122],
                ]
            }
        ),
    ],
    ids=["clean", "italian", "whole addresses", "workbook"],
)
def test_a_file_is_read_as_people_save_it(buyer, content):
    project = buyer.project(file=SimpleUploadedFile("sites", content))
    assert buyer.prices(project) == [OF_ROMA, OF_ITALIA]
    assert [row.name for row in project.rows.all()] == ["A", "B"]


def test_more_than_a_thousand_sites_are_refused(buyer):
    for text in ("Via Roma 1, Milano\n" * 1001, "address\n" + "Via Roma 1\n" * 1001):
        assert "1000" in buyer.post(text=text).json()["error"]["fields"]["text"]


def test_an_unreadable_cell_spoils_only_its_row_until_it_is_mended(world, buyer):
    project = buyer.project(
        "address,city,backup\nVia Roma 1,Milano,perhaps\nCorso Italia 22,Milano,no"
    )
    assert buyer.prices(project) == [("refused", {}), OF_ITALIA]
    api, url = world.api(world.orderer), f"/api/v1/projects/{project}/rows/1/"
    assert "perhaps" in api.patch(url, {"name": "Shop"}).json()["problems"]["backup"]
    assert api.patch(url, {"answers": {"bakup": True}}).status_code == 400
    assert api.patch(url, {"answers": {"backup": True}}).json()["prices"][0]["monthly"] == "110.00"


def test_a_row_is_mended_on_the_page(world, buyer):
    project = buyer.project("Via Rome 1, Milano\nVia Altra 2, Pisa", answers={"backup": True})
    browser = world.browser(world.orderer)
    assert "Via Roma 1, 20121 Milano" in browser.get(project.get_absolute_url()).text
    browser.post(f"/projects/{project}/rows/1/", {"list-guess": 0})
    # Its box for the backup is not ticked.
    browser.post(
        f"/projects/{project}/rows/2/", {"site.street": "Corso Italia 22", "site.city": "Milano"}
    )
    assert buyer.prices(project) == [
        ("ready", {12: ("200.00", "110.00"), 36: ("200.00", "90.00")}),
        OF_ITALIA,
    ]


def test_the_export_has_the_prices_and_can_be_read_in_again(world, buyer):
    project = buyer.project(
        "name,address,city,backup\n=1+1,Via Roma 1,Milano,no\nB,Corso Italia 22,Milano,no"
    )
    content = world.browser(world.viewer).get(f"/projects/{project}/export/").getvalue()
    headings, first, _second = sheets_in(content)["Sites"]
    assert (first[0], first[headings.index("Monthly, EUR, 36 months")]) == ("=1+1", 80)
    assert buyer.prices(buyer.project(file=SimpleUploadedFile("again.xlsx", content))) == [
        OF_ROMA,
        OF_ITALIA,
    ]


def test_saved_sites_are_listed_by_name(world, buyer):
    first = buyer.project("name,address,city,contact\nShop,Via Roma 1,Milano,Ugo\nNowhere,,,")
    for _twice in range(2):
        buyer.act(world.orderer, first, "save-sites")
    assert [site.name for site in world.customer.sites.all()] == ["Shop"]
    project = buyer.order(buyer.project("SHOP"), months=12)
    assert [(order.monthly, order.site_contact) for order in project.orders.all()] == [(100, "Ugo")]


def test_the_chosen_rows_are_ordered_once_and_stay_together(world, buyer):
    project = buyer.project()
    assert "2" in buyer.refusal(world.orderer, project, "order", months=36, rows="1-2")
    buyer.order(project, months=36, rows="1", customer_reference="PO-7")
    buyer.order(project, months=12)
    assert buyer.attempt(world.orderer, project, "order", months=12).status_code == 409
    first, second = project.orders.order_by("pk")
    assert (first.monthly, first.customer_reference, first.due_on) == (
        80,
        "PO-7",
        date(2026, 3, 22),
    )
    assert second.monthly == 150
    assert world.mails("Orders placed: 1")
    assert world.mails("Order received") == []
    buyer.carrier.deliver(first)
    buyer.act(world.orderer, second, "cancel")
    assert buyer.get(project)["progress"] == {
        **{"ordered": 1, "delivered": 1, "stopped": 1, "last_due_on": "2026-03-22"},
        **{"one_off": "200.00", "monthly": "80.00"},
    }
    assert buyer.order(project, months=12).orders.count() == 3


def test_a_job_that_runs_twice_orders_once(world, buyer):
    project = buyer.act(world.orderer, buyer.project(), "order", months=12)
    event = ProjectOrdered.model_validate(Job.objects.get(subscriber="orders.order_project").event)
    place_orders(event)
    assert buyer.worked(project).orders.count() == 2


def test_a_kept_quote_holds_its_prices_and_a_draft_orders_nothing_dearer(world, buyer):
    draft, kept = buyer.project(), buyer.project()
    assert world.api(world.staff).get("/api/v1/projects/").json()["count"] == 0
    buyer.worked(buyer.act(world.orderer, kept, "keep"))
    assert world.api(world.staff).get("/api/v1/projects/").json()["count"] == 1
    buyer.raise_prices("2026-03-09")
    assert sorted(order.monthly for order in buyer.order(kept, months=12).orders.all()) == [
        100,
        150,
    ]
    assert [order.monthly for order in buyer.order(draft, months=12).orders.all()] == [150]
    risen = buyer.get(draft, "rows/")[0]
    assert ("€120.00 a month" in risen["problems"][""], risen["prices"][0]["monthly"]) == (
        True,
        "120.00",
    )


def test_a_quote_that_has_run_out_holds_nothing(world, buyer):
    project = buyer.worked(buyer.act(world.orderer, buyer.project(), "keep"))
    buyer.raise_prices("2026-08-03")
    assert project.get_status_display() == "Expired quote"
    assert [order.monthly for order in buyer.order(project, months=12).orders.all()] == [150]


def test_a_colleague_approves_the_whole_and_its_parts_add_up(world, buyer):
    # 1,400.00 and 2,300.00 over the year.
    buyer.require(approval_above=Decimal(3000), needs_order_number=True)
    project = buyer.project()
    assert "purchase-order" in buyer.refusal(world.orderer, project, "order", months=12)
    assert buyer.order(project, months=12, rows="1", customer_reference="PO").status == "ordered"
    assert buyer.order(project, months=12, customer_reference="PO").status == "unapproved"
    assert buyer.attempt(world.orderer, project, "approve").status_code == 403
    assert buyer.attempt(world.account_admin, project, "approve", shown="other").status_code == 409
    world.at("2026-03-05 10:00")
    last = buyer.worked(buyer.act(world.account_admin, project, "approve")).orders.latest("pk")
    assert (last.due_on, last.approved_by) == (date(2026, 3, 25), world.account_admin)


def test_staff_key_a_list_in_as_of_its_receipt(world, buyer):
    world.staff.acts_for_customers = True
    world.staff.save()
    project = buyer.project(by=world.staff, agreement=buyer.agreement.pk)
    world.at("2026-03-05 10:00")
    buyer.order(project, by=world.staff, months=12, received_by="email", received_on="2026-03-03")
    assert {(o.due_on, o.received_by) for o in project.orders.all()} == {
        (date(2026, 3, 23), "email")
    }


def test_fibre_lines_get_free_vlans_and_an_unlisted_site_goes_to_the_provider(world, buyer):
    trunk = Fibre(world).trunk()
    sites = "3 av Inventée, 47000 Agen\n" * 2 + "9 rue Ailleurs, 47000 Agen"
    project = buyer.project(sites, product="fibre.line", terms=[12], answers={"speed": 100})
    listed = {12: ("2000.00", "280.00")}
    assert buyer.prices(project) == [("incomplete", listed)] * 2 + [("unlisted", {})]
    answers = {
        "speed": 100,
        "interface": "1000base_lx",
        "trunk": trunk.reference,
        "end_user": END_USER,
    }
    world.api(world.orderer).put(
        f"/api/v1/projects/{project}/answers/", {"answers": answers, "terms": [12]}
    )
    first, second, third = buyer.order(buyer.worked(project), rows="1-3").orders.order_by("pk")
    assert (first.status, second.status) == ("received", "received")
    assert first.answers["svlan"] != second.answers["svlan"]
    assert (third.status, third.awaits_price) == ("quoted", True)


def test_circuits_from_one_hub_are_priced_from_the_page(world, buyer):
    hub = {"ends.0.exchange": "SOUTH", "ends.0.address": "Via Uno 1", "ends.0.city": "Sud"}
    cells = "Indirizzo\tComune\tCentrale B\nVia Due 2\tNord\tnorth\nVia Tre 3\tEst\tEast"
    form = {"list-text": cells, "list-terms": [12], "circuit": "2m", "interface": "g703", **hub}
    world.browser(world.orderer).post(f"/projects/new/{world.agreement.pk}/{LEASED_LINE}/", form)
    project = buyer.worked(Project.objects.get())
    assert buyer.prices(project) == [("ready", {12: ("1998.00", "3390.73")}), ("refused", {})]
    assert buyer.order(project).orders.get().answers["ends"][1]["city"] == "Nord"


def test_a_product_without_columns_of_its_own_gets_them_from_its_form(world, buyer):
    Fibre(world)
    project = buyer.project("kind,pop\n1g,BOD\n1g,NOWHERE", product="fibre.trunk", terms=[])
    assert [status for status, _prices in buyer.prices(project)] == ["ready", "refused"]
