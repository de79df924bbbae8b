"""Finding each record's tariff line (Tabella 1 and its legend)."""

from datetime import date, datetime
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support.mobile import EMPLOYEE, HEADER, Mobile, iccid, number, sim
from tests.support.reading import page_text
from trunkline.billing.models import Charge
from trunkline.catalog import operations as price_lists
from trunkline.catalog.calculator import calculate
from trunkline.catalog.queries import price_list_on, tariffs_by_day
from trunkline.catalog.rules import RULES
from trunkline.offers.mobile.rules.placing import area_of

PARIS, NEW_YORK, ROME = "+33142345678", "+12125550123", "0612345678"
# Type, other number, country visited, and the line that the legend gives it.
PLACED = [
    ("call", number(2), "", "call_on_net"),
    ("call", "+39 347 1234567", "IT", "call_off_net"),
    ("call", ROME, "", "call_fixed"),
    ("call", "390212345678", "", "call_fixed"),
    ("call", PARIS, "", "call_intl_1"),
    ("call", "0041446681800", "", "call_intl_1"),
    ("call", "+262262123456", "", "call_intl_1"),
    ("call", "+442079460123", "", "call_intl_2"),
    ("call", NEW_YORK, "", "call_intl_2"),
    ("call", "+881612345678", "", "call_satellite"),
    ("call", "+39333123456789", "", "voicemail"),
    ("voicemail", "", "", "voicemail"),
    ("video", number(2), "", "video_call"),
    ("fax", ROME, "", "fax"),
    ("csd", ROME, "", "csd"),
    ("call", number(2), "FR", "roaming_out_1"),
    ("call", PARIS, "NO", "roaming_out_1"),
    ("call", NEW_YORK, "FR", "roaming_out_other"),
    ("call", ROME, "US", "roaming_out_other"),
    ("call_in", ROME, "DE", "roaming_in_1"),
    ("call_in", "", "DE", "roaming_in_1"),
    ("call_in", NEW_YORK, "DE", "roaming_in_other"),
    ("call_in", ROME, "GB", "roaming_in_other"),
    ("sms", number(2), "", "sms_on_net"),
    ("sms", PARIS, "", "sms_off_net"),
    ("sms", number(2), "CH", "sms_roaming_1"),
    ("sms", ROME, "JP", "sms_roaming_2"),
    ("sms_receipt", ROME, "", "sms_receipt"),
    ("mms", number(2), "", "mms"),
    ("data", "", "", "data"),
    ("data", "", "IS", "data_roaming_1"),
    ("data", "", "TR", "data_roaming_2"),
]


def quantities(bill):
    return {key.partition("@")[0]: quantity for key, quantity in bill.working["charged"].items()}


def test_each_record_finds_its_line(mobile):
    first, _second = mobile.sims(sim(), sim("Anna"))
    expected, rows = {}, [f"{number(1)},2026-03-02 09:00:00,call_in,{ROME},,60,0"]
    for place, (kind, other, visited, line) in enumerate(PLACED):
        # Each has a bit of its own, so no two can stand in for one another.
        rows.append(
            f"{iccid(1) if place % 2 else number(1)},2026-03-02 09:00:00,"
            f"{kind},{other},{visited},{2**place},0"
        )
        expected[line] = expected.get(line, 0) + 2**place
    mobile.upload(*rows)
    assert (quantities(mobile.bill(first)), mobile.period().waiting) == (expected, [])


@pytest.mark.parametrize(
    ("country", "last_before", "first_after", "areas"),
    [
        ("HR", date(2013, 6, 30), date(2013, 7, 1), ["area_2", "area_1"]),
        ("GB", date(2020, 1, 31), date(2020, 2, 1), ["area_1", "area_2"]),
    ],
)
def test_area_1_is_the_union_of_that_day(db, country, last_before, first_after, areas):
    tariff_on = tariffs_by_day("mobile")
    assert [area_of(country, tariff_on(day)) for day in (last_before, first_after)] == areas


def test_a_call_is_rpa_only_on_the_days_on_which_the_other_sim_is_the_administrations(
    world, mobile
):
    first, second = mobile.sims(sim(), sim("Anna"))
    mobile.order("ending", services=[second.reference], last_day="2026-03-29")
    world.at("2026-04-01 10:00")
    # The clocks went forward on that day.
    mobile.upload(
        *(
            f"{number(1)},2026-03-29T{time}Z,call,{number(2)},,{seconds},0"
            for time, seconds in (("21:59:59", 60), ("22:00:00", 120))
        )
    )
    assert quantities(mobile.bill(first)) == {"call_on_net": 60, "call_off_net": 120}


def test_what_cannot_be_placed_waits_until_its_cause_is_mended(world, mobile):
    (first,) = mobile.sims(sim())
    at = "2026-03-01 12:00:00"
    mobile.upload(
        f"{number(2)},{at},call,{ROME},,600,0",
        f"{number(1)},{at},call,199123456,,600,0",
        f"{number(1)},{at},call,33142345678,,600,0",
        f"{number(1)},{at},call,{ROME},,600,1",
        f"{number(1)},{at},mms,{ROME},FR,1,0",
        f",{at},bulk_sms,{number(1)},,10,0",
    )

    def waiting():
        return sorted(row["why"] for row in mobile.period().waiting)

    assert waiting() == ["bundle", "destination", "destination", "payer", "price", "sim"]
    assert mobile.bill(first).traffic == 0
    url = mobile.period().get_absolute_url()
    assert "Records waiting: 6" in page_text(world.browser(world.staff).get(url))
    assert "Records waiting" not in page_text(world.browser(world.orderer).get(url))
    assert world.api(world.orderer).get(f"/api/v1{url}").json()["waiting"] == []
    world.api(world.staff).post(
        "/api/v1/destinations/",
        {"provider": world.provider.pk, "code": "199", "zone": "fixed"},
        format="json",
    )
    (second,) = mobile.sims(sim("Anna"))
    mobile.extra("bundle", bundle="on_net_5k")
    mobile.change([first], "2026-03-02", **EMPLOYEE | {"dual_billing": "on"})
    world.at("2026-03-02 00:00")
    assert waiting() == ["destination", "price"]
    assert [mobile.bill(each).traffic for each in (first, second)] == [Decimal("0.10")] * 2


def test_a_file_as_an_italian_office_saves_it(mobile):
    (first,) = mobile.sims(sim())
    content = (
        "Traffico di marzo\r\n\r\nUtenza;Data;Ora;Tipo;Numero;Paese;Quantità;Personale\r\n"
        "333 0000001;13/03/2026;09:00;Chiamata;06-12345678;;0:01:30;No\r\n"
        "+393330000001;13/03/2026;09:05;SMS;347 1234567;Francia;;\r\n"
        "3330000001;13/03/2026;09:10;Dati;;Italia;1.024,5;NO\r\n"
        "3330000001;13/03/2026;09:15;Dati;;Atlantide;1;No\r\n"
    )
    upload = mobile.upload(content=content.encode("cp1252"))
    assert quantities(mobile.bill(first)) == {"call_fixed": 90, "sms_roaming_1": 1, "data": 1025}
    assert upload.first_rejections == [
        [7, "visited_country “Atlantide” is no country, such as FR."]
    ]


def test_a_file_without_the_personal_column_is_not_guessed_at(mobile):
    upload = mobile.upload(content=HEADER.removesuffix(",personal").encode() + b"\n1,2,3,4,5,6")
    assert (upload.status, upload.problem) == (
        "unclear",
        "No header row names these columns: personal.",
    )


FLEET = [
    {"data_plan": "flat_2gb", "handset": "modem", "push_email": "type_1", "push_premium": True},
    {"priority": True},
    {"data_plan": "flat_20gb", "handset": "top"},
    {},
]
RECORDS = st.tuples(
    st.integers(0, len(FLEET) - 1),
    st.datetimes(datetime(2026, 3, 11), datetime(2026, 4, 30, 23, 59)),
    st.sampled_from(PLACED + [PLACED[-3]] * 15),
    st.integers(0, 200) | st.integers(0, 9_000_000),
    st.booleans(),
)


def test_the_bulk_path_equals_the_pure_rule(world):
    mobile = Mobile(world, ends_on="2027-01-15")
    draft = price_lists.copy_to_draft(
        actor=world.admin, price_list=price_list_on("mobile", date(2026, 3, 2)), name="Next"
    )
    for table, row, price in (("data", "data", "0.031"), ("calls", "call_fixed", "0.012345")):
        price_lists.set_figures(
            actor=world.admin,
            price_list=draft,
            grid=draft.layout.grids[table],
            figures={row: {"price": Decimal(price)}},
        )
    price_lists.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 4, 14))
    world.at("2026-03-11 10:00")
    services = mobile.sims(*(sim(**options, **EMPLOYEE) for options in FLEET))
    world.at("2026-05-01 10:00")

    @settings(
        max_examples=15,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.lists(RECORDS, min_size=25, max_size=60))
    def check(records):
        rows = [
            f"{number(who + 1)},{when:%Y-%m-%d %H:%M:%S},"
            f"{kind},{other},{visited},{quantity},{int(personal)},{serial}"
            for serial, (who, when, (kind, other, visited, _line), quantity, personal) in enumerate(
                records
            )
        ]
        with transaction.atomic():
            mobile.upload(content="\n".join([f"{HEADER},id", *rows]).encode())
            owed = 0
            for index, (service, options) in enumerate(zip(services, FLEET, strict=True)):
                usage = [
                    {
                        "on": when.date(),
                        "kind": placed[3],
                        "quantity": quantity,
                        "personal": personal,
                    }
                    for who, when, placed, quantity, personal in records
                    if who == index
                ]
                request = {
                    "period": "2026-03",
                    "active_from": "2026-03-11",
                    "contract_end": "2027-01-15",
                    "usage": usage,
                    **options,
                }
                rule, bill = (
                    calculate(RULES["mobile.sim_bill"], request).result,
                    mobile.bill(service),
                )
                names = ("traffic", "services", "handset", "sim_fee", "total")
                assert [getattr(bill, name) for name in names] == [
                    getattr(rule, name) for name in names
                ]
                owed += rule.total + rule.personal
            assert sum(Charge.objects.values_list("amount", flat=True)) == owed
            transaction.set_rollback(True)

    check()
