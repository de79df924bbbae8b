import gzip
import json
import re
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from tests.support.interconnect import HEADER, calls
from tests.support.reading import page_text, pdf_text
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.billing.runs.previews import cautions_for
from trunkline.catalog import operations as price_lists
from trunkline.catalog.queries import price_list_on
from trunkline.usage import importing
from trunkline.usage.operations import upload_usage

# Wednesday noon, Saturday noon and Wednesday night: 2.52 + 0.945 + 0.42 zł.
T1, T2, T3 = (
    "2026-04-01 12:00:00,3600,in,0221234567,0243650001",
    "2026-04-04 12:00:00,1800,in,0221234567,0243650002",
    "2026-04-01 22:00:00,1200,in,0221234567,0243650003",
)


@pytest.fixture(autouse=True)
def _in_may(world, lpss):
    world.bill("2026-05-04 09:00")


def counts(upload):
    return upload.records, upload.duplicates, upload.rejected


def invoiced(world, when):
    return [
        (str(line.description), str(line.amount))
        for document in world.bill(when)
        for line in document.lines.all()
        if "Calls" in str(line.description)
    ]


def test_the_report_is_followed_by_an_invoice_of_its_own(world, operator):
    operator.upload(
        calls(T1, T2, T3, "2026-04-02 10:00:00,0,in,1,2", "2026-04-02 10:00:00,99,out,1,2")
    )
    assert invoiced(world, "2026-05-05 09:00") == []
    month = operator.act(world.staff, operator.month("2026-04"), "exchange")
    traffic, subscription = world.bill("2026-06-01 09:00")
    assert [line.amount for line in traffic.lines.all()] == [
        Decimal("2.52"),
        Decimal("0.95"),
        Decimal("0.42"),
    ]
    assert (subscription.net, month.calls) == (Decimal("3448.20"), 3)
    assert "Miesięczny raport" in pdf_text(
        pdf_of(Printout.objects.get(subject_reference=month.reference))
    )
    content = world.browser(world.viewer).get(f"{month.get_absolute_url()}xlsx/").getvalue()
    assert list(openpyxl.load_workbook(BytesIO(content))["By day"].values)[-1][:4] == (
        "Total",
        3600,
        1800,
        1200,
    )


def test_a_month_is_reported_only_once_it_is_over(world, operator):
    assert "not over" in operator.refusal(world.staff, operator.month("2026-05"), "exchange")


def test_a_file_imported_twice_changes_nothing(operator):
    operator.upload(calls(T1, T2))
    assert counts(operator.upload(calls(T1, T2, T3), name="other.csv")) == (1, 2, 0)
    assert operator.month("2026-04").amount == Decimal("3.89")


def test_ids_are_known_across_files(operator):
    header = f"{HEADER},id"
    operator.upload(calls(f"{T1},a", header=header))
    assert counts(operator.upload(calls(f"{T2},a", f"{T1},b", f"{T1},", header=header))) == (
        1,
        2,
        0,
    )


def test_late_records_and_a_withdrawal_go_on_the_next_invoice(world, operator):
    first = operator.upload(calls(T1, T3))
    operator.act(world.staff, operator.month("2026-04"), "exchange")
    world.bill("2026-05-05 09:00")
    operator.upload(calls(T1, T1.replace("12:00", "14:00")))
    assert invoiced(world, "2026-06-01 09:00") == [
        ("Calls of 2026-04: T1, daytime on working days", "2.52")
    ]
    # The second file had dropped a call as the first's duplicate, and now brings it back.
    operator.read(operator.act(world.staff, first, "withdraw", reason="Wrong switch"))
    assert sum(Decimal(amount) for _what, amount in invoiced(world, "2026-06-02 09:00")) == Decimal(
        "-0.42"
    )


def test_calls_before_the_launch_cost_nothing(operator):
    operator.upload(calls("2026-03-16 23:59:59,600,in,1,2", "2026-03-17 00:00:00,600,in,,2"))
    month = operator.month("2026-03")
    assert (month.calls, month.without_a_number, month.amount) == (1, 1, Decimal("0.21"))


def test_a_price_change_applies_from_its_day(world, operator):
    draft = price_lists.copy_to_draft(
        actor=world.admin, price_list=price_list_on("interconnect", date(2026, 5, 4)), name="Next"
    )
    price_lists.set_figures(
        actor=world.admin,
        price_list=draft,
        grid=draft.layout.grids["calls"],
        figures={"t1": {"price": Decimal("0.03")}},
    )
    price_lists.publish(actor=world.admin, price_list=draft, valid_from=date(2026, 5, 15))
    operator.upload(calls("2026-05-14 12:00:00,600,in,1,2", "2026-05-15 12:00:00,600,in,1,2"))
    assert operator.month("2026-05").amount == Decimal("0.42") + Decimal("0.30")


def test_a_crash_leaves_nothing_and_the_retry_everything(world, operator, monkeypatch):
    def crash(event):
        raise RuntimeError("Power cut")

    upload = upload_usage(
        actor=world.staff, agreement=operator.agreement, file=SimpleUploadedFile("c.csv", calls(T1))
    )
    with monkeypatch.context() as broken:
        broken.setattr(importing, "publish", crash)
        with pytest.raises(RuntimeError):
            importing.run_import(upload.pk)
    assert (world.settled(upload).status, operator.month("2026-04").calls) == ("waiting", 0)
    assert counts(operator.read(upload)) == (1, 0, 0)


def test_two_imports_at_once_do_not_both_keep_a_call(world, operator, monkeypatch):
    slow, quick = (
        upload_usage(
            actor=world.staff,
            agreement=operator.agreement,
            file=SimpleUploadedFile("c.csv", calls(T1)),
        )
        for _ in range(2)
    )
    commit = importing._commit

    def overtaken(*args):
        monkeypatch.setattr(importing, "_commit", commit)
        importing.run_import(quick.pk)
        return commit(*args)

    monkeypatch.setattr(importing, "_commit", overtaken)
    importing.run_import(slow.pk)
    assert [counts(world.settled(each)) for each in (quick, slow)] == [(1, 0, 0), (0, 1, 0)]


def test_bad_rows_are_listed_and_the_good_ones_kept(world, operator):
    upload = operator.upload(calls(T1, "", "yesterday,5,in,1,2", T2))
    assert counts(upload) == (2, 0, 1)
    listed = b"".join(
        world.browser(world.staff).get(f"{upload.get_absolute_url()}rejected/")
    ).decode()
    assert "4,start “yesterday” is not a date" in listed
    assert "start “yesterday”" in page_text(
        world.browser(world.staff).get(upload.get_absolute_url())
    )


def test_an_unknown_layout_is_described_once(world, operator):
    header = "Kiedy;Ile;Kto;Komu"
    upload = operator.upload(calls("01/04/2026 12:00:00;3600;022;024", header=header))
    assert upload.status == "unclear"
    assert "Ile · 3600" in page_text(
        world.browser(world.staff).get(f"{upload.get_absolute_url()}describe/")
    )
    assert "b_number" in operator.refusal(
        world.staff, upload, "describe", start=0, seconds=1, a_number=2
    )
    operator.read(
        operator.act(world.staff, upload, "describe", start=0, seconds=1, a_number=2, b_number=3)
    )
    assert (
        operator.upload(calls("02/04/2026 12:00:00;3600;022;024", header=header)).status == "done"
    )
    assert operator.month("2026-04").amount == Decimal("5.04")


def test_the_command_line_imports_too(operator, tmp_path):
    file, said = tmp_path / "calls.csv.gz", StringIO()
    file.write_bytes(gzip.compress(calls(T1, T1)))
    call_command("import_usage", "ups-1", file, stdout=said)
    assert json.loads(said.getvalue()).items() >= {"records": 1, "duplicates": 1}.items()
    assert operator.month("2026-04").amount == Decimal("2.52")


class TestComparing:
    def differences(self, world, month):
        rows = (
            world.api(world.orderer).get(f"/api/v1{month.get_absolute_url()}").json()["comparison"]
        )
        return {row["day"]: row["differences"] for row in rows if any(row["differences"] or ())}

    def test_their_records_show_the_calls_that_only_one_side_has(self, world, operator):
        ours = operator.upload(calls(T1, T2, T3))
        theirs = [
            "2026-04-01 12:00:02,3600,out,+48221234567,243650001",
            "2026-04-01 13:00:00,60,out,0221234567,0243650009",
            T2.replace(",in,", ",out,"),
        ]
        operator.upload(calls(*theirs), by=world.orderer)
        month, browser = operator.month("2026-04"), world.browser(world.orderer)
        assert (month.amount, browser.get(ours.get_absolute_url()).status_code) == (
            Decimal("3.89"),
            404,
        )
        assert self.differences(world, month) == {
            "2026-04-01": [60, 0, -1200],
            None: [60, 0, -1200],
        }
        alone = browser.get(f"{month.get_absolute_url()}days/1/").context["calls"]
        assert [(call.side, call.b_number) for _label, call in alone] == [
            ("customer", "0243650009"),
            ("provider", "0243650003"),
        ]
        assert b"0243650009" in browser.get(f"{month.get_absolute_url()}csv/").getvalue()

    def test_or_they_give_totals_for_the_month_or_by_day(self, world, operator):
        operator.upload(calls(T1, T2))
        month = operator.act(world.orderer, operator.month("2026-04"), "declare", t1=3600, t2=1790)
        assert self.differences(world, month) == {None: [0, -10, 0]}
        file = SimpleUploadedFile(
            "dni.csv", "Dzień;T1;T2;T3\n01.04.2026;3 605;;\n04.04.2026;0;1800;0\n".encode("cp1250")
        )
        world.browser(world.orderer).post(f"{month.get_absolute_url()}declare/", {"file": file})
        assert self.differences(world, month) == {"2026-04-01": [5, 0, 0], None: [5, 0, 0]}


def test_a_day_whose_calls_differ_is_not_clean_though_its_seconds_agree(world, operator):
    operator.upload(calls("2026-04-01 12:00:00,60,in,022,024", T2))
    theirs = ("2026-04-01 13:00:00,60,out,022,024", T2.replace(",in,", ",out,"))
    operator.upload(calls(*theirs), by=world.orderer)
    month = operator.month("2026-04")
    assert (month.our_days, month.lone_by_day) == (month.their_days, {"2026-04-01": 2})
    page = world.browser(world.staff).get(month.get_absolute_url()).text
    assert "Calls that differ: 2" in page
    assert "going the other way" not in page


def test_a_file_with_the_directions_reversed_is_recognised(world, operator):
    operator.upload(calls(T1, T2))
    operator.upload(calls(T1, T2), by=world.orderer)
    page = world.browser(world.orderer).get(operator.month("2026-04").get_absolute_url())
    assert "going the other way" in page.text


def test_a_preview_says_what_will_not_count_and_nothing_counts_until_it_is_confirmed(
    world, operator
):
    def cautions():
        return [each.title for each in cautions_for(world.provider)]

    assert cautions() == ["No usage file"]
    upload = operator.upload(calls(T1, T1, T2.replace("2026-04", "2025-04")), is_preview=True)
    assert (upload.status, counts(upload)) == ("previewed", (2, 1, 0))
    page = page_text(world.browser(world.staff).get(upload.get_absolute_url()))
    assert "or an earlier one: 1." in page
    assert re.search(r"Calls before the launch on [^:]+: 1\.", page)
    assert operator.month("2026-04").calls == 0
    assert cautions() == ["No usage file", "Ready to import"]
    operator.read(operator.act(world.staff, upload, "confirm"))
    assert (operator.month("2026-04").calls, cautions()) == (1, [])
