from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.importing import Sent, imported
from tests.support.mobile import EMPLOYEE, Mobile, iccid, number, sim
from tests.support.reading import page_text
from trunkline.orders.models import Order

FULL = sim(
    data_plan="flat_2gb", push_email="type_1", push_premium=True, priority=True, handset="top"
)


@pytest.mark.parametrize(
    ("ends_on", "monthly"),
    # 4.00 + 2.50 + 0.85, and (6.00 + 2.20) x the factor.
    [
        ("2027-02-02", "15.55"),
        ("2027-02-01", "16.37"),
        ("2026-09-01", "23.75"),
        ("2026-03-02", "105.75"),
    ],
)
def test_a_quote_has_table_6s_factor_for_the_months_left(world, ends_on, monthly):
    assert Mobile(world, ends_on).order("sims", "quote", sims=[FULL]).monthly == Decimal(monthly)


def test_each_price_line_of_several_sims_names_its_sim(mobile):
    order = mobile.order("sims", "quote", sims=[sim(handset="top"), sim("Anna", handset="base")])
    labels = [str(line.label) for line in order.lines]
    assert labels == ["SIM Mario: Top handset", "SIM Anna: Base handset"]


def test_the_factor_is_set_on_delivery_and_stays_through_other_changes(world):
    mobile = Mobile(world, "2026-09-30")
    order = mobile.order("sims", sims=[sim(handset="top")])
    assert order.monthly == Decimal("2.20") * Decimal("1.7")
    world.at("2026-04-01 10:00")
    service = (
        mobile.act(world.staff, order, "deliver-sims", cards=f"{number(1)};{iccid(1)}")
        .items.get()
        .service
    )
    assert (str(service.label), service.monthly) == ("SIM +393330000001 · Mario", Decimal("4.40"))
    mobile.change([service], "2026-08-01", push_email="type_1")
    world.at("2026-08-01 00:00")
    assert world.settled(service).monthly == Decimal("4.40") + 6 * Decimal("6.00")
    world.at("2026-10-01 00:00")
    assert world.settled(service).ended_on == date(2026, 9, 30)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            sim(push_email="type_2", push_premium=True),
            "sims.0.push_premium: Premium support is for push e-mail of type 1",
        ),
        (sim(dual_billing=True), "sims.0.tax_code: Dual billing needs this"),
        (sim(**EMPLOYEE | {"tax_code": "RSSMRA80A01H501X"}), "no codice fiscale"),
        ({"holder": "Mario"}, "sims.0.cost_centre"),
    ],
)
def test_a_sim_that_cannot_be_ordered_names_its_field(mobile, row, message):
    assert message in mobile.refused("sims", sims=[row])


def test_delivery_needs_one_good_unused_card_for_each_sim(world, mobile):
    mobile.sims(sim())
    order = mobile.act(world.staff, mobile.order("sims", sims=[sim(), sim("Anna")]), "accept")

    def refusal(*cards):
        return mobile.refusal(world.staff, order, "deliver-sims", cards="\n".join(cards))

    assert mobile.attempt(world.staff, order, "deliver").status_code == 409
    assert "SIMs ordered: 2. Lines given: 1" in refusal(f"{number(2)} {iccid(2)}")
    problems = refusal(f"{number(1)} {iccid(2)}", "0612345678 8939010000000000000")
    for problem in (
        "Line 1, number “3330000001”: Another SIM",
        "no Italian mobile number",
        "Line 2, iccid",
    ):
        assert problem in problems
    content = f"ICCID;Numero\n{iccid(2)};+39 333 0000002\n{iccid(3)};{number(3)}\n"
    body = {"file": SimpleUploadedFile("sims.csv", content.encode())}
    world.api(world.staff).post(
        f"/api/v1{order.get_absolute_url()}deliver-sims/", body, format="multipart"
    )
    assert [item.specification["number"] for item in order.items.all()] == [
        "+393330000002",
        "+393330000003",
    ]


def test_a_spreadsheet_reads_in_italian_and_names_every_bad_cell(world, mobile):
    header = "ASSEGNATARIO;Centro di costo;Piano dati;Push e-mail;Premium;Prioritaria;Terminale\n"
    rows = "Mario;Anagrafe;2 GB;Tipo 1;Sì;X;TOP\nNiccolò;Città;A consumo;no;;-;\n"
    imported(world, "sim_order", f"SIM 2026\n{header}{rows}".encode("cp1252"), by=world.orderer)
    assert Order.objects.get().answers["sims"] == [FULL, sim("Niccolò", "Città")]
    assert Sent(world, "sim_order", header + rows, by=world.orderer).status == "unneeded"
    mobile.act(world.orderer, Order.objects.get(), "discard")
    assert Sent(world, "sim_order", header + rows, by=world.orderer).counts == (2, 0, 0)
    bad = f"{header}Mario;;5 GB;;;;\nAnna;Anagrafe;;Tipo 2;sì;;\n"
    problems = Sent(world, "sim_order", bad, by=world.orderer).problems
    assert list(problems) == [(2, "Centro di costo"), (2, "Piano dati"), (3, "Premium")]


def test_hundreds_of_sims_are_ordered_without_passing_through_the_form(world, mobile):
    content = "holder,cost_centre,handset\n" + "".join(
        f"Holder {n},Anagrafe,base\n" for n in range(150)
    )
    imported(world, "sim_order", content, by=world.orderer)
    order, browser = Order.objects.get(), world.browser(world.orderer)
    assert browser.get(f"{order.get_absolute_url()}edit/").status_code == 302
    page = page_text(browser.get(order.get_absolute_url()))
    assert "Base handset (150) €75.00" in page
    assert "Place the order" in page
    assert mobile.act(world.orderer, order, "place").items.count() == 150


def test_sims_are_changed_and_ended_in_bulk(world, mobile):
    services = mobile.sims(FULL, sim("Anna", **EMPLOYEE))
    references = [each.reference for each in services]
    assert "has dual billing" in mobile.refused(
        "change", services=references, first_day="2026-04-01", holder="Luca"
    )
    mobile.change(
        services, "2026-04-01", data_plan="flat_20gb", push_email="none", cost_centre="Polizia"
    )
    world.at("2026-04-01 00:00")
    assert [world.settled(each).monthly for each in services] == [Decimal("10.05"), Decimal("7.00")]
    mobile.order("ending", services=references, last_day="2026-04-15")
    world.at("2026-04-16 00:00")
    # March in full, and half of April.
    assert [(mobile.bill(each).cost_centre, str(mobile.bill(each).total)) for each in services] == [
        ("Polizia", "20.58"),
        ("Polizia", "3.50"),
    ]


def test_a_link_and_days_of_support_are_billed_beside_the_sims(world):
    world.set_clock("2026-03-01 10:00")
    mobile = Mobile(world, "2026-12-31")
    mobile.extra("link", address="Via Uno 1", city="Roma", cpe=True)
    assert mobile.extra("support", support="on_site", days=3).status == "ended"
    assert world.bill("2026-04-02 09:00") == []
    # Two months of 610.00 x 1.2, and 3 x 660.00.
    assert world.bill("2026-05-04 09:00")[0].net == Decimal("3444.00")
