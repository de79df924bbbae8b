"""What holds for every kind of import, shown on the list of exchanges."""

import io
import zipfile
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from tests.support.importing import Sent, imported, work_on_imports
from tests.support.reading import page_text
from tests.support.workbooks import ods, sheets_in, xlsx
from trunkline.core.errors import InvalidInput
from trunkline.imports import records
from trunkline.imports.importers import IMPORTS
from trunkline.imports.models import Import
from trunkline.imports.operations import forget_old_files
from trunkline.offers.leased_lines.models import Exchange
from trunkline.orders.moving_in.reading import all_headers
from trunkline.spreadsheets.tables import places_in

CLEAN = "code,name,latitude,longitude\nFC,Forlì,44.222,12.041\nRM,Roma,41.9,12.5\n"
ROWS = [
    ["Codice", "Nome", "Lat", "Lon"],
    ["FC", "Forlì", 44.222, 12.041],
    ["RM", "Roma", 41.9, 12.5],
]
OFFICE = "Centrali 2026;;;\r\n\r\nCODICE;Nome;Latitudine;Longitudine\r\n"
OFFICE += "FC; Forlì ;44,222;12,041\r\n;;;\r\nRM;Roma;41,9;12,5\r\n"


def new_exchanges():
    rows = Exchange.objects.exclude(code__in=("SOUTH", "NORTH"))
    return list(rows.values_list("code", "name", "latitude", "longitude"))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", ",\n").encode(),
        CLEAN.replace("\n", ",\n").replace("longitude,", "longitude").encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        OFFICE.encode("cp1252"),
        xlsx({"Note": [["Vedi sotto"]], "Centrali": [[], *ROWS]}),
        ods({"Centrali": ROWS}),
    ],
    ids=["clean", "bom", "end-separator", "on-rows-only", "utf-16", "office", "xlsx", "ods"],
)
def test_a_file_reads_the_same_however_it_was_saved(world, content):
    assert imported(world, "exchanges", content).counts == (2, 0, 0)
    assert new_exchanges() == [
        ("FC", "Forlì", Decimal("44.222"), Decimal("12.041")),
        ("RM", "Roma", Decimal("41.9"), Decimal("12.5")),
    ]


def test_the_page_previews_and_imports_only_when_told(world):
    browser = world.browser(world.staff)
    assert "Exchanges" in page_text(browser.get("/imports/"))
    file = SimpleUploadedFile("centrali.csv", CLEAN.replace("RM,Roma", "south,Sud").encode())
    url = browser.post("/imports/new/exchanges/", {"provider": world.provider.pk, "file": file}).url
    assert "Waiting for its turn" in page_text(browser.get(url))
    work_on_imports()
    preview = page_text(browser.get(url))
    assert "New1 Changed1 Unchanged0" in preview
    assert "SOUTH: name: South → Sud, latitude: 44.2 → 41.9" in preview
    assert new_exchanges() == []
    for _double_click in range(2):
        browser.post(f"{url}confirm/")
    work_on_imports()
    assert "What the file did" in page_text(browser.get(url))
    assert len(new_exchanges()) == 1
    history = world.exchange.history.values_list("name", "history_user")
    assert list(history) == [("Sud", world.staff.pk), ("South", None)]


def test_repeating_it_changes_nothing(world):
    first, second = (Sent(world, "exchanges", CLEAN) for _twice in range(2))
    assert first.step("confirm").status == "done"
    assert (second.step("confirm").status, second.counts) == ("unneeded", (0, 0, 2))
    assert Sent(world, "exchanges", OFFICE, name="again.csv").status == "unneeded"
    assert Exchange.history.filter(code="FC").count() == 1


def test_what_changed_after_the_preview_is_shown_again_and_not_imported(world):
    sent = Sent(world, "exchanges", CLEAN)
    world.add_exchange("RM", "40")
    assert (sent.step("confirm").status, sent.counts) == ("ready", (1, 1, 0))
    assert "changed after the preview" in sent.shown["message"]
    assert not Exchange.objects.filter(code="FC").exists()
    assert sent.step("confirm").status == "done"


def test_every_problem_is_told_with_its_line_and_column(world):
    bad = "".join(f"X{n},Town {n},95,east\n" for n in range(300))
    sent = Sent(world, "exchanges", f"{CLEAN}\nfc,,1,1\n{bad}")
    assert (sent.status, len(sent.problems)) == ("refused", 602)
    assert sent.problems[5, "code"] == "Line 2 has it too."
    assert sent.problems[305, "longitude"] == "This is not a number."
    assert "90" in sent.problems[305, "latitude"]
    browser = world.browser(world.admin)
    assert "The first 200 problems" in page_text(browser.get(f"/imports/{sent.id}/"))
    assert browser.get(f"/imports/{sent.id}/problems/").getvalue().count(b"\n") == 603
    assert sent.api.post(f"/api/v1/imports/{sent.id}/confirm/").status_code == 409
    assert new_exchanges() == []


def test_a_failure_half_way_leaves_nothing(world, monkeypatch):
    def fail(*args, **kwargs):
        raise RuntimeError

    sent = Sent(world, "exchanges", CLEAN)
    monkeypatch.setattr(records, "bulk_update_with_history", fail)
    assert sent.step("confirm").status == "refused"
    assert new_exchanges() == []


def test_progress_rises_while_it_runs(world, monkeypatch):
    told = []
    monkeypatch.setattr(Import, "tell_progress", lambda job, percent: told.append(percent))
    Sent(world, "exchanges", CLEAN + "".join(f"X{n},Town,1,1\n" for n in range(50)))
    assert told == sorted(told)
    assert len(told) > 20
    assert told[-1] > 95


def test_someone_who_has_lost_the_right_imports_nothing(world):
    sent = Sent(world, "exchanges", CLEAN, by=world.staff)
    sent.api.post(f"/api/v1/imports/{sent.id}/confirm/")
    world.staff.providers.clear()
    work_on_imports()
    assert (Import.objects.get().status, new_exchanges()) == ("refused", [])


def test_columns_and_sheets_that_are_not_read_are_named(world):
    content = xlsx({"Nord": [[*ROWS[0], "Prefisso"], [*ROWS[1], "0543"]], "Sud": [ROWS[0][:3]]})
    assert Sent(world, "exchanges", content).report["warnings"] == [
        "These columns are not read: Prefisso.",
        "These sheets lack a required column, and are not read: Sud.",
    ]


def zipped(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lambda: "code,name,latitude\nA,B,1\n", "columns: longitude"),
        (lambda: CLEAN.replace("Roma", "Roma, EUR"), "Line 3 has more cells"),
        (lambda: CLEAN + "A,B,1,1\n" * 19_999, "more than 20000 rows"),
        (lambda: zipped(sheet=b" " * 101 * 2**20), "Unpacked, the file is larger than 100 MB"),
        (lambda: xlsx({"A": ROWS})[:900], "damaged"),
        (lambda: b"code\n\x81\xd7\xf7\xb5", "encoding is unclear"),
    ],
    ids=["column", "separator", "rows", "unpacked", "damaged", "encoding"],
)
def test_a_file_that_cannot_be_read_says_why(world, content, why):
    assert why in Sent(world, "exchanges", content()).problems[0, ""]


def test_too_large_a_file_is_not_even_kept(world):
    body = {"file": SimpleUploadedFile("big.csv", b"x" * (10 * 2**20 + 1))}
    url = "/api/v1/import-kinds/exchanges/imports/"
    error = world.api(world.staff).post(url, body, format="multipart").json()["error"]
    assert error["fields"] == {"file": "The file is larger than 10 MB."}
    assert not Import.objects.exists()


def test_files_that_were_not_imported_go_after_a_month(world):
    imported(world, "exchanges", CLEAN)
    Sent(world, "exchanges", CLEAN.replace("FC", "FO"))
    unused, source = (job.file.name for job in Import.objects.all())
    world.set_clock("2026-04-02 10:00")
    forget_old_files()
    assert [job.status for job in Import.objects.all()] == ["discarded", "done"]
    assert (default_storage.exists(unused), default_storage.exists(source)) == (False, True)


@pytest.mark.parametrize("kind", IMPORTS.keys())
def test_a_template_has_the_headers_that_its_importer_finds(db, kind, tmp_path):
    call_command("import_data", kind, tmp_path / "blank.xlsx", template=True)
    sheets = sheets_in((tmp_path / "blank.xlsx").read_bytes())
    for title, columns in IMPORTS[kind].sheets.items():
        headers = all_headers() if kind == "services" else {c.name: c.headers for c in columns}
        assert list(places_in(sheets[str(title)][0], headers)) == [c.name for c in columns]
        # No header stands for two columns.
        for column in columns:
            assert set(places_in(column.headers, headers)) <= {column.name}


def test_the_command_previews_imports_and_fails_with_every_problem(world, tmp_path):
    def run(content, **options):
        (file := tmp_path / "list.csv").write_text(content)
        call_command("import_data", "exchanges", file, stdout=(said := io.StringIO()), **options)
        return said.getvalue()

    with pytest.raises(InvalidInput, match="--provider: Name one of these: ELS, SEL"):
        run(CLEAN)
    assert "Line 2, New: FC: Forlì" in run(CLEAN, provider="sel", dry_run=True)
    with pytest.raises(InvalidInput, match="Line 64, latitude “x”"):
        run(CLEAN + "".join(f"X{n},Town,x,1\n" for n in range(61)), provider="sel")
    assert new_exchanges() == []
    assert run(CLEAN, provider="sel") == "2 added, 0 changed, 0 unchanged.\n"
    assert run(CLEAN, provider="sel") == "0 added, 0 changed, 2 unchanged.\n"
