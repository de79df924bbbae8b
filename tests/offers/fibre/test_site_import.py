import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from openpyxl import Workbook

from tests.support.reading import page_text
from trunkline.core.reading import tables
from trunkline.offers.fibre.models import EligibleSite

CLEAN = "code,address,postcode,city,zone\nB1,2 rue de l’Œuvre,01000,Bourg-lès-Prés,zone_0\n"
FRENCH = (
    "Sites éligibles;;;;\r\n\r\nRéférence;ADRESSE;Code postal;Commune;Zone\r\n;;;;\r\n"
    "B1; 2 rue de l’Œuvre ;1000;Bourg-lès-Prés;Zone Forfaitaire 0\r\n"
)


def workbook():
    book, content = Workbook(), io.BytesIO()
    book.active.append([])
    book.active.append([None, "Code", "Adresse", "CP", "Ville", "Zone"])
    book.active.append([None, "B1", "2 rue de l’Œuvre", 1000, "Bourg-lès-Prés", 0])
    book.save(content)
    return content.getvalue()


def upload(world, content):
    file = SimpleUploadedFile("sites.csv", content)
    return (
        world.api(world.staff)
        .post("/api/v1/eligible-sites/import/", {"file": file}, format="multipart")
        .json()
    )


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        FRENCH.encode("cp1252"),
        FRENCH.encode("mac-roman"),
        workbook(),
    ],
    ids=["utf-8", "utf-16", "windows", "mac", "xlsx"],
)
def test_a_list_reads_the_same_however_it_was_saved(world, content):
    assert upload(world, content) == {"added": 1, "changed": 0, "unchanged": 0}
    site = EligibleSite.objects.values_list("code", "address", "postcode", "city", "zone").get()
    assert site == ("B1", "2 rue de l’Œuvre", "01000", "Bourg-lès-Prés", "zone_0")


def test_a_second_import_changes_only_what_differs_and_keeps_history(world, tmp_path):
    upload(world, CLEAN.encode())
    assert upload(world, CLEAN.encode())["unchanged"] == 1
    file, said = tmp_path / "sites.csv", io.StringIO()
    file.write_text(CLEAN.replace("zone_0", "Site raccordé").replace("B1", "b1"))
    call_command("import_data", "eligible_sites", file, provider="sel", stdout=said)
    assert said.getvalue() == "0 added, 1 changed, 0 unchanged.\n"
    history = EligibleSite.objects.get().history.values_list("zone", "history_user")
    assert list(history) == [("connected", None), ("zone_0", world.staff.pk)]


def test_every_fault_is_named_and_nothing_is_imported(world):
    content = CLEAN + "B2,Rue A,123,Agen,zone 4\n\nb1,Rue B,47000,,0\n"
    file = SimpleUploadedFile("sites.csv", content.encode())
    form = {"provider": world.provider.pk, "file": file}
    text = page_text(world.browser(world.staff).post("/eligible-sites/import/", form))
    places = ("Line 3, postcode", "Line 3, zone", "Line 5, city", "Line 5, code “b1”: An earlier")
    assert all(place in text for place in places)
    assert not EligibleSite.objects.exists()


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"code,address,city,zone\n", "columns: postcode"),
        (CLEAN.replace("2 rue", "2, rue").encode(), "Line 2 has more cells"),
        (CLEAN.encode() + b"B2,Rue A,47000,Agen,0\n" * 2, "more than 2 rows"),
        (workbook()[:900], "damaged"),
        (b"code\n\x81\xd7\xf7\xb5", "encoding is unclear"),
    ],
    ids=["column", "separator", "rows", "damaged", "encoding"],
)
def test_a_file_that_cannot_be_read_says_why(world, monkeypatch, content, why):
    monkeypatch.setattr(tables, "MAX_ROWS", 2)
    assert why in str(upload(world, content)["error"])
