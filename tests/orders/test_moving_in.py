"""Services that come from another system. The day is Monday 2 March 2026."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support.einvoices import texts_in
from tests.support.fibre import Fibre
from tests.support.importing import Sent, imported
from tests.support.leased_lines import LeasedLines, totals
from tests.support.mobile import EMPLOYEE, Mobile, iccid, number
from tests.support.moving_in import agree, sheet
from tests.support.reading import page_text
from trunkline.activity.models import Mail
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.models import Charge
from trunkline.billing.verifying.operations import faults
from trunkline.core.money import total
from trunkline.offers.fibre.models import Booking
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.models import Service
from trunkline.sla.models import ClosedYear, Penalty

SINCE = {"started_on": "2025-06-15", "billed_up_to": "2026-02-28"}
# As `world.circuit`: 2 x 265.01 + 2,860.71 = 3,390.73 a month.
CIRCUIT = {
    "contract": "C-Buyer",
    "reference": "TD-1",
    **SINCE,
    "speed": "2 Mbit/s",
    "exchange_a": "SOUTH",
    "exchange_b": "NORTH",
}
TRUNK = {"contract": "F-Buyer", "reference": "T-1", **SINCE, "product": "Tronc 1G", "pop": "bod"}
# 280.00 a month (Annexe 1).
LINE = {
    "contract": "F-Buyer",
    "reference": "L-1",
    **SINCE,
    "speed": "100 Mb/s",
    "term": "36 mois",
    "site": "AGEN",
    "trunk": "t-1",
    "svlan": 100,
}
SIM = {
    "contract": "M-1",
    "reference": "S-1",
    **SINCE,
    "number": number(1),
    "iccid": iccid(1),
    "holder": "Mario",
    "cost_centre": "Anagrafe",
}
# 2 x (953.80 + 10 x 40.10) + 2 x 249.00 = 3,207.60 a month (Tabela 6 and 7).
LPSS = {
    "contract": "U-1",
    "reference": "P-1",
    **SINCE,
    "mode": "Łącze dedykowane",
    "links": 2,
    "voice_circuits": 60,
    "distance_km": 10,
}


def move_in(world, *rows):
    imported(world, "services", sheet(*rows))
    return [Service.objects.get(moved_in__reference=row["reference"]) for row in rows]


def billed(world, day):
    return [str(document.net) for document in world.bill(f"{day} 09:00")]


@pytest.mark.parametrize(
    ("started_on", "billed_up_to", "in_march", "in_april"),
    [
        ("2025-06-15", "2026-02-28", [], ["3390.73"]),
        ("2025-06-15", "2026-01-31", ["3390.73"], ["3390.73"]),
        # Half of February was billed: 2 x 132.51 + 1,430.36 = 1,695.38 of the 3,390.73.
        ("2025-06-15", "2026-02-14", ["1695.35"], ["3390.73"]),
        ("2025-06-15", "2026-03-31", [], []),
        ("2026-02-01", "mai", ["3390.73"], ["3390.73"]),
    ],
)
def test_billing_goes_on_from_the_last_day_billed(
    world, started_on, billed_up_to, in_march, in_april
):
    move_in(world, CIRCUIT | {"started_on": started_on, "billed_up_to": billed_up_to})
    assert (billed(world, "2026-03-03"), billed(world, "2026-04-02")) == (in_march, in_april)


def test_the_past_is_not_charged_settled_or_mailed_but_the_year_is_watched(world):
    (service,) = move_in(world, CIRCUIT | {"started_on": "2011-06-15", "term": "3 anni"})
    assert (service.started_on, service.committed_until) == (date(2011, 6, 15), date(2014, 6, 14))
    assert not any(model.objects.exists() for model in (Charge, ClosedYear, Mail))
    page = page_text(world.browser(world.orderer).get(service.get_absolute_url()))
    assert "Moved in as TD-1: in service from 15 Jun 2011, and billed up to 28 Feb 2026." in page
    assert service.reference in page_text(world.browser(world.orderer).get("/services/?q=td-1"))
    world.at("2027-01-02 09:00")
    assert ClosedYear.objects.count() == 1


def test_an_agreed_price_is_billed_and_is_what_penalties_rest_on(world):
    sent = Sent(world, "services", sheet(CIRCUIT | {"monthly_fee": "€ 3.000,00"}))
    assert sent.report["totals"] == [
        "Leased lines: 1 more, at €3,000.00 a month. The price list would ask €3,390.73."
    ]
    sent.step("confirm")
    world.fault(Service.objects.get(), "2026-03-10 09:00", "2026-03-12 09:00")
    assert Penalty.objects.get().monthly_fee == Decimal("3000.00")
    assert billed(world, "2026-04-02") == ["3000.00"]


def test_an_agreed_price_outlasts_a_new_band_and_a_change_that_leaves_the_circuit_alone(world):
    lines = LeasedLines(world)
    (service,) = move_in(world, CIRCUIT | {"monthly_fee": "3000"})
    spend = world.api(world.staff).get("/api/v1/spend/").json()["results"][0]
    world.api(world.staff).post(f"{spend['url']}enter-retail/", {"retail": "300000"}, format="json")
    world.at("2026-04-02 09:00")
    assert service.latest_version.specification["spend_band"] == "over_3m"
    answers = {"services": [service.reference], "first_day": "2026-04-10", "holder": "Nuova S.r.l."}
    assert totals(lines.order("site_holder", **answers))[1] == "3000.00"


def test_a_network_and_a_multipoint_have_a_row_for_each_part(world):
    LeasedLines(world)

    def part(whole, reference, product, **cells):
        common = {"contract": "C-Buyer", "reference": reference, **SINCE}
        return common | {"product": product, "part_of": whole, **cells}

    places = {"Sede": ("SOUTH", "2m"), "Nord": ("NORTH", "256k"), "Centro": ("MID", "128k")}
    rows = [part("", "N", "RPV-D"), part("", "M", "Multipunto", speed="9,6 kbit/s")]
    for name, (exchange, speed) in places.items():
        rows += [
            part("N", f"N-{name}", "Sede", site_a=name, exchange_a=exchange, speed=speed),
            part("M", f"M-{name}", "Sede", site_a=name, exchange_a=exchange),
        ]
    rows += [
        part("N", "F-1", "Flusso", site_a="Sede", site_b="Nord", speed="256k"),
        part("N", "F-2", "Flusso", site_a="Sede", site_b="Centro", speed="128k", monthly_fee=250),
    ]
    broken = [*rows[:-1], rows[-1] | {"site_b": "Isola"}]
    assert list(Sent(world, "services", sheet(*broken)).problems) == [(11, "site_b")]
    network, multipoint, *_parts = move_in(world, *rows)
    assert (network.children.count(), multipoint.children.count()) == (5, 3)
    # As `network()` and `multipoint()` work out, with 250.00 for a flow of 270.00.
    assert billed(world, "2026-04-02") == [str(Decimal("1988.63") - 20 + Decimal("706.49"))]
    assert "Centro" in page_text(world.browser(world.orderer).get(network.get_absolute_url()))


def test_a_pair_keeps_its_protections(world):
    pair = CIRCUIT | {"speed": "155"}
    first, second = move_in(
        world,
        pair | {"twin": "TD-2", "protected_a": "sì", "monthly_fee": 9000},
        pair | {"reference": "TD-2"},
    )
    parts = list(first.children.all())
    assert (len(parts), first.monthly + sum(part.monthly for part in parts)) == (2, 9000)
    assert first.latest_version.specification["twin"] == second.reference


def test_fibre_lines_take_their_place_on_a_tronc_and_can_be_changed(world, fibre):
    plus = {"option_plus": "oui", "plus_trunk": "T-1", "plus_svlan": 101}
    line, trunk = move_in(world, LINE | plus | {"monthly_fee": "341,00"}, TRUNK)
    # 341.00 is a tenth above 280.00 + 30.00, and is not cut back to the list of 2018.
    assert (line.monthly, line.children.get().monthly) == (308, 33)
    assert list(Booking.objects.values_list("trunk", "svlan")) == [(trunk.pk, 100), (trunk.pk, 101)]
    assert billed(world, "2026-03-03") == ["341.00"]
    for service in (line, trunk):
        assert trunk.reference in page_text(
            world.browser(world.orderer).get(service.get_absolute_url())
        )
    order = fibre.submit("modification", {"service": line.reference, "sla_plus": "add"}, "quote")
    assert order.monthly == 341 + 50
    sent = Sent(world, "services", sheet(LINE | {"reference": "L-2"}))
    assert sent.problems == {(2, "svlan"): "This S-VLAN is in use on the Tronc."}


def test_an_agreed_price_passes_to_a_new_owner_in_another_band(world):
    lines = LeasedLines(world)
    (service,) = move_in(world, CIRCUIT | {"monthly_fee": "1000"})
    lines.act(world.staff, SpendMonth.objects.get(), "enter-retail", retail="300000")
    world.at("2026-04-02 10:00")
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-05-01")
    lines.act(world.rival, transfer, "accept")
    world.at("2026-05-01 00:00")
    assert (world.settled(service).agreement, service.monthly) == (world.rival_agreement, 1000)


@pytest.mark.parametrize(("listed", "paid"), [("280", 300), ("290", 300), ("250", 250)])
def test_an_agreed_price_above_the_list_falls_only_with_a_cut(world, fibre, listed, paid):
    line, _trunk = move_in(world, LINE | {"monthly_fee": "300"}, TRUNK)
    fibre.change(line, "2026-03-10", sla_plus="add")
    fibre.publish_prices("2026-05-01", "line", {"100": {"36": listed}, "10": {"36": "100"}})
    world.at("2026-05-01 00:00")
    # The list had 280.00, and SLA Plus is 50.00 (Annexe 1).
    assert world.settled(line).monthly == paid + 50


def test_an_interconnection_is_watched_from_the_day_it_comes(world):
    agree(world, "interconnect", "U-1")
    (lpss,) = move_in(world, LPSS | {"billed_up_to": "2026-03-31"})
    assert [month.first_day for month in lpss.traffic_months.all()] == [date(2026, 3, 1)]
    assert not Mail.objects.exists()
    assert "2 × E1" in page_text(world.browser(world.staff).get(lpss.get_absolute_url()))
    assert (billed(world, "2026-03-03"), billed(world, "2026-04-01")) == ([], ["3207.60"])
    assert (2, "contract") in Sent(world, "services", sheet(LPSS | {"reference": "P-2"})).problems


def test_sims_are_billed_from_their_first_unbilled_month(world):
    mobile = Mobile(world)
    second = {"reference": "S-2", "number": number(2), "iccid": iccid(2), "data_plan": "20 GB"}
    move_in(
        world,
        SIM | {"data_plan": "2 GB", "billed_up_to": "2026-01-31"},
        SIM | second | EMPLOYEE | {"monthly_fee": "6,10"},
        {"contract": "M-1", "reference": "K-1", **SINCE, "product": "Collegamento diretto"},
    )
    mobile.upload(f"{number(1)},2026-01-10 10:00:00,call,0612345678,,60000,0")
    # February of the first SIM, without the call that the former system billed.
    assert billed(world, "2026-03-03") == ["4.00"]
    # Two months of 4.00, 6.10 and the link's 610.00.
    assert billed(world, "2026-05-04") == ["1240.20"]


def test_repeating_it_adds_only_what_is_new(world):
    (service,) = move_in(world, CIRCUIT)
    again = CIRCUIT | {"reference": "td-1", "speed": "CDN 2M", "started_on": "15/06/2025"}
    assert imported(world, "services", sheet(again, CIRCUIT | {"reference": "TD-2"})).counts == (
        1,
        0,
        1,
    )
    sent = Sent(world, "services", sheet(CIRCUIT | {"speed": "34"}))
    assert service.reference in sent.problems[2, "reference"]
    assert billed(world, "2026-04-02") == ["6781.46"]


def test_a_wrong_price_or_day_is_corrected_by_sending_the_row_again(world, fibre):
    mobile_row = SIM | {"data_plan": "2 GB"}
    Mobile(world)
    january, december = {"billed_up_to": "2026-01-31"}, {"billed_up_to": "2025-12-31"}
    move_in(
        world,
        CIRCUIT | january | {"monthly_fee": 300},
        TRUNK | {"monthly_fee": 50},
        mobile_row | december,
    )
    assert sorted(billed(world, "2026-03-03")) == ["300.00", "50.00", "8.00"]
    rows = (
        CIRCUIT | december | {"monthly_fee": 3000},
        TRUNK,
        mobile_row | january | {"monthly_fee": 3},
    )
    assert imported(world, "services", sheet(*rows)).counts == (0, 3, 0)
    # January and February at 3,000.00 less the 300.00; the Tronc is free; 3.00 in place of 8.00.
    documents = world.bill("2026-03-04 09:00")
    assert sorted(total(line.amount for line in each.lines.all()) for each in documents) == [
        -50,
        -5,
        5700,
    ]
    assert (list(faults()), Sent(world, "services", sheet(*rows)).status) == ([], "unneeded")


def test_a_service_that_has_changed_is_not_corrected(world):
    (service,) = move_in(world, CIRCUIT)
    answers = {"services": [service.reference], "first_day": "2026-04-10", "holder": "Nuova"}
    LeasedLines(world).order("site_holder", **answers)
    sent = Sent(world, "services", sheet(CIRCUIT | {"monthly_fee": 3000}))
    assert "has changed or is on order" in sent.problems[2, "reference"]


def test_one_offers_rows_tell_how_to_read_anothers(world, fibre):
    _circuit, trunk = move_in(
        world, CIRCUIT | {"monthly_fee": "2.900,50"}, TRUNK | {"monthly_fee": "1.200"}
    )
    assert trunk.monthly == 1200


def test_what_looks_like_a_slip_is_pointed_out(world):
    sent = Sent(
        world, "services", sheet(CIRCUIT | {"billed_up_to": "never", "monthly_fee": "3,39"})
    )
    assert [warning.split(":")[0] for warning in sent.report["warnings"]] == [
        "Services for which the next run bills more than 4 months",
        "Prices more than 5 times above or below the list",
    ]


def test_every_problem_of_every_offer_is_named_and_nothing_moves(world):
    Fibre(world), Mobile(world), agree(world, "interconnect", "U-1")
    wrong = [
        (CIRCUIT, "contract", "C-None"),
        (CIRCUIT, "billed_up_to", ""),
        (CIRCUIT, "billed_up_to", "2024-01-31"),
        (CIRCUIT, "billed_up_to", "2062-01-31"),
        (CIRCUIT, "monthly_fee", "10 zł"),
        (CIRCUIT, "monthly_fee", "10,0051"),
        (CIRCUIT, "committed_until", "2028-06-14"),
        (CIRCUIT, "speed", "3 Mbit/s"),
        (CIRCUIT, "exchange_b", "Atlantide"),
        (CIRCUIT, "interface", "V.28"),
        (TRUNK, "pop", "PAU"),
        (LINE, "trunk", "T-9"),
        (LINE, "term", ""),
        (LPSS, "voice_circuits", 63),
        (SIM, "iccid", "8939010000000000000"),
        (SIM, "billed_up_to", "2026-02-14"),
    ]
    rows = [row | {"reference": f"R{n}", name: cell} for n, (row, name, cell) in enumerate(wrong)]
    sent = Sent(world, "services", sheet(*rows, CIRCUIT, CIRCUIT), skips_preview=True)
    expected = [(line, name) for line, (_row, name, _cell) in enumerate(wrong, 2)]
    assert list(sent.problems) == [*expected, (len(wrong) + 3, "reference")]
    assert not Service.objects.exists()


PREPAID = {"billed_up_to": "2026-12-31", "monthly_fee": 300}
LAST_INVOICE = {"last_invoice": "FV/2026/17", "last_invoice_on": "2026-01-05"}


@pytest.mark.parametrize("offer", ["leased_lines", "fibre", "interconnect", "mobile"])
def test_a_prepaid_service_of_any_offer_is_credited_when_it_ends(world, fibre, offer):
    link = {"contract": "M-1", "reference": "K-1", **SINCE, "product": "Collegamento diretto"}
    row = {"leased_lines": CIRCUIT, "fibre": TRUNK, "interconnect": LPSS, "mobile": link}[offer]
    agreement = agree(world, offer, "A-1")
    (service,) = move_in(world, row | PREPAID | {"contract": "A-1"})
    if offer == "interconnect":
        vars(world.provider).update(country="PL", vat_number="PL9999999999")
        world.provider.save()
    agreement.ends_on, agreement.ends_services = date(2026, 4, 15), True
    agreement.save_as(None)
    world.at("2026-05-04 08:00")
    # The last invoice can still be named when the service has ended.
    move_in(world, row | PREPAID | LAST_INVOICE | {"contract": "A-1"})
    (note,) = world.bill("2026-05-04 09:00")
    assert world.settled(service).ended_on == date(2026, 4, 15)
    assert abs(note.net + 2550) <= Decimal("0.02")  # 8.5 x 300.00, on lines that are rounded.
    assert "FV/2026/17, 5 Jan 2026" in page_text(
        world.browser(world.staff).get(note.get_absolute_url())
    )
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"started_on": "1925-06-15"}, "started_on"),
        ({"started_on": "2005-06-15", "billed_up_to": "2006-02-28"}, "billed_up_to"),
        ({"committed_until": "2072-06-14"}, "committed_until"),
        ({"last_invoice": "17"}, "last_invoice_on"),
        (LAST_INVOICE | {"last_invoice_on": "2062-01-05"}, "last_invoice_on"),
    ],
)
def test_an_impossible_date_is_refused(world, cells, column):
    assert (2, column) in Sent(world, "services", sheet(CIRCUIT | cells)).problems


def test_a_polish_credit_cites_the_former_invoices_ksef_number(world):
    number, row = "5265877635-20250826-0100001AF629-AF", LPSS | PREPAID | {"contract": "A-1"}
    agreement = agree(world, "interconnect", "A-1")
    vars(world.provider).update(country="PL", vat_number="PL9999999999")
    world.provider.save()
    move_in(world, row)
    for column, wrong in {
        "last_invoice_identifier": f"{number[:-1]}E",
        "last_invoice_on": "2031-01-05",
    }.items():
        assert (2, column) in Sent(
            world, "services", sheet(row | LAST_INVOICE | {column: wrong})
        ).problems
    move_in(world, row | LAST_INVOICE | {"last_invoice_identifier": number})
    agreement.ends_on, agreement.ends_services = date(2026, 4, 15), True
    agreement.save_as(None)
    (note,) = world.bill("2026-05-04 09:00")
    assert texts_in(printout_of(note).xml, "NrKSeFFaKorygowanej", "NrKSeFN") == [number]
