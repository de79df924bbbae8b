from decimal import Decimal
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from tests.support.mobile import EMPLOYEE, number, sim
from tests.support.reading import page_text, pdf_text
from trunkline.accounts.models import Agreement, Customer
from trunkline.activity.models import Attachment
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import printout_of
from trunkline.offers.mobile.models import BundleUse, FleetPeriod

pytestmark = pytest.mark.both_databases

GB = 1024 * 1024


def record(serial, kind, quantity, other="", day="03-10", personal=0):
    return f"{number(serial)},2026-{day} 12:00:00,{kind},{other},,{quantity},{personal}"


def test_the_invoice_is_a_summary_with_each_sim_in_its_annex(world, mobile):
    Agreement.objects.filter(pk=mobile.agreement.pk).update(terms={"concession_tax": "12.91"})
    mobile.sims(
        sim(data_plan="flat_2gb"), sim("Anna", "ANAGRAFE"), sim("=Luca", "Polizia", handset="base")
    )
    mobile.upload(
        record(1, "call", 6000, "3471234567"),
        record(1, "data", 2 * GB + 10240),
        record(2, "call", 2400, "0612345678"),
    )
    (invoice,) = world.bill("2026-05-04 09:00")
    # Anagrafe: 8.00 + 3.80 + 0.50, and 0.40 with a fee of 0.10.
    # Polizia: 1.00 + 0.50. Tax: 6 x 12.91.
    assert [(band.rate, str(band.base)) for band in invoice.vat_bands] == [
        (22, "14.30"),
        (None, "77.46"),
    ]
    assert invoice.payable == Decimal("91.76")
    text = pdf_text(pdf_of(printout_of(invoice)))
    for words in (
        "Centro di costo Anagrafe 64,44",
        "Centro di costo Polizia 27,32",
        "Chiamate verso altri mobili, a 0,038 al minuto",
    ):
        assert words in text
    assert number(1) not in text
    sheet = (
        CalamineWorkbook.from_filelike(BytesIO(Attachment.objects.get().file.read()))
        .get_sheet_by_index(0)
        .to_python()
    )
    assert [(row[1], row[7]) for row in sheet[1:]] == [
        ("Anna", 0.5),
        ("Mario", 12.3),
        ("=Luca", 1.5),
    ]


def test_the_lines_add_up_to_the_sims_own_rounded_bills(world, mobile):
    mobile.sims(*[sim(priority=True)] * 3)
    # 0.004 each: nothing on a SIM's bill, but a cent together.
    mobile.upload(*(record(serial, "call", 24, "0612345678") for serial in (1, 2, 3)))
    (invoice,) = world.bill("2026-05-04 09:00")
    assert sorted(map(str, invoice.lines.values_list("amount", flat=True))) == [
        "-0.01",
        "0.01",
        "5.10",
    ]


def test_late_records_and_a_withdrawn_file_are_billed_by_their_difference(world, mobile):
    mobile.sims(sim())
    assert world.bill("2026-05-04 09:00")[0].net == Decimal("0.50")
    upload = mobile.upload(record(1, "call", 18000, "0612345678"))
    assert world.bill("2026-05-05 09:00")[0].net == Decimal("2.50")
    mobile.act(world.staff, upload, "withdraw", reason="Another body's")
    assert world.bill("2026-05-06 09:00")[0].net == Decimal("-2.50")


def test_personal_use_is_the_employees_alone(world, mobile):
    first, _second = mobile.sims(sim(data_plan="flat_2gb", **EMPLOYEE), sim("Anna"))
    mobile.upload(
        record(1, "call", 6000, number(2), personal=1),
        record(1, "data", 102400, personal=1),
        record(1, "call", 60, "0612345678"),
    )
    ours, theirs = sorted(
        world.bill("2026-05-04 09:00"), key=lambda each: each.is_for_another_payer
    )
    # Off-net and metered: 3.80 + 5.00, with VAT to pay.
    assert (ours.net, theirs.net, theirs.payable) == (
        Decimal("8.51"),
        Decimal("8.80"),
        Decimal("10.74"),
    )
    assert [mail.recipients for mail in world.mails(theirs.reference)] == [["mario@home.example"]]
    browser = world.browser(world.account_admin)
    assert browser.get(theirs.get_absolute_url()).status_code == 404
    bill = mobile.bill(first)
    page = page_text(browser.get(bill.get_absolute_url()))
    assert "0612345***" in page
    assert [word for word in ("0612345678", "3330000***", "102,400", "8.80") if word in page] == []
    shown = world.api(world.account_admin).get(f"/api/v1{bill.get_absolute_url()}").json()
    assert [each["other_number"] for each in shown["records"]] == ["0612345***"]


def test_a_later_order_cannot_divert_an_employees_statements(mobile):
    mobile.sims(sim(**EMPLOYEE))
    mobile.sims(sim(**EMPLOYEE | {"email": "boss@office.example"}))
    assert Customer.objects.get(kind="person").email == "mario@home.example"


def test_the_allowance_covers_only_the_days_with_the_plan(world, mobile):
    (service,) = mobile.sims(sim())
    mobile.change([service], "2026-03-16", data_plan="flat_2gb")
    world.at("2026-03-16 00:00")
    mobile.upload(
        record(1, "data", 1024, day="03-15"),
        record(1, "data", 2 * GB, day="03-16"),
        record(1, "data", 2 * GB + 2048, day="04-01"),
    )
    assert mobile.bill(service).traffic == Decimal("0.15")


def test_the_fleet_page_names_idle_sims_and_cheaper_plans(world, mobile):
    heavy, light, right, idle = mobile.sims(
        sim("Heavy"),
        sim("Light", data_plan="flat_20gb"),
        sim("Right", data_plan="flat_2gb"),
        sim("Idle", data_plan="flat_2gb"),
    )
    mobile.upload(record(1, "data", GB), record(2, "data", GB), record(3, "data", GB))
    found = [
        (bill.cheaper_plan, str(bill.saving), bill.data_percent, bill.is_idle)
        for bill in map(mobile.bill, (heavy, light, right, idle))
    ]
    # 51.20 against 8.00; 14.00 against 8.00; and 8.00 against the SIM fee of 0.50.
    assert found == [
        ("flat_2gb", "43.20", None, False),
        ("flat_2gb", "6.00", 5, False),
        ("", "0.00", 50, False),
        ("metered", "7.50", 0, True),
    ]
    browser, url = world.browser(world.viewer), mobile.period().get_absolute_url()
    assert "Other plans would have saved€56.70" in page_text(browser.get(url))
    listed = page_text(browser.get(f"{url}sims/?show=idle"))
    assert (number(4) in listed, number(3) in listed) == (True, False)


def bulk(count, day, other="3471234567", kind="bulk_sms"):
    return f",2026-{day} 12:00:00,{kind},{other},,{count},0"


def test_the_notice_goes_out_by_itself_and_its_date_governs_the_discount(world, mobile):
    bundle = mobile.extra("bundle", bundle="off_net_30k")
    world.at("2026-03-10 18:00")
    mobile.upload(bulk(17499, "03-09", kind="bulk_sms_receipt"), bulk(1, "03-10"))
    assert world.mails("70% of this bundle") == []
    world.at("2026-03-12 18:00")
    mobile.upload(bulk(1, "03-11"))
    world.at("2026-04-01 10:00")
    mobile.upload(bulk(9999, "03-22"), bulk(1000, "03-23"))
    assert len(world.mails("70% of this bundle")) == 1
    shown = world.api(world.viewer).get(f"/api/v1{bundle.get_absolute_url()}bundle/").json()
    # 1,000 at 0.027 on the tenth day after the notice, and 1,000 at 0.03.
    assert (shown["notified_on"], shown["remaining"], shown["overflow"]) == (
        "2026-03-12",
        "0.2",
        "57.00",
    )
    assert world.bill("2026-05-04 09:00")[0].net == Decimal("522.00")


def test_a_further_bundle_takes_over_from_its_own_day(world, mobile):
    first = mobile.extra("bundle", bundle="off_net_30k")
    world.at("2026-03-20 10:00")
    second = mobile.extra("bundle", bundle="off_net_30k")
    mobile.upload(bulk(30100, "03-19"), bulk(500, "03-20"))
    uses = [BundleUse.objects.get(service=each) for each in (first, second)]
    assert [(use.remaining, str(use.overflow)) for use in uses] == [(0, "2.70"), (29500, "0.00")]


def test_a_stray_date_opens_no_period_and_one_ahead_waits_for_its_own(world, mobile):
    (service,) = mobile.sims(sim())
    ahead = record(1, "data", 1024, day="05-02")
    mobile.upload(ahead, ahead.replace("2026", "2021"))
    assert [str(each.first_day) for each in FleetPeriod.objects.all()] == ["2026-03-01"]
    world.at("2026-07-02 10:00")
    assert mobile.bill(service, "2026-05").traffic > 0


def test_a_change_to_an_employees_own_sim_corrects_their_address_when_it_takes_effect(
    world, mobile
):
    (service,) = mobile.sims(sim(**EMPLOYEE))
    mobile.change(
        [service], "2026-03-05", **EMPLOYEE | {"dual_billing": "on", "email": "right@home.example"}
    )
    assert Customer.objects.get(kind="person").email == "mario@home.example"
    world.at("2026-03-05 00:01")
    assert Customer.objects.get(kind="person").email == "right@home.example"
    assert "mario@home.example" in str(
        [each.recipients for each in world.mails("statements go to")]
    )


def test_a_file_says_which_records_wait_for_a_sim(world, mobile):
    mobile.sims(sim())
    upload = mobile.upload(
        record(1, "data", 5),
        record(2, "data", 5),
        record(2, "data", 6),
        record(1, "data", 5, day="02-10"),
    )
    (note,) = upload.uncounted
    assert "day: 3, such as those of +393330000002" in str(note)
