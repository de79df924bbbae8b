from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from trunkline.core.errors import InvalidInput
from trunkline.offers.leased_lines.models import AnnualPlan
from trunkline.offers.leased_lines.plans.files import read_commitment, read_plan

ROWS = [
    {"speed": "2m", "town": "Forlì", "count": 120},
    {"speed": "2.5g", "town": "Roma", "count": 3},
]


@pytest.mark.parametrize(
    "content",
    [
        "speed,town,count\n2m,Forlì,120\n2.5g,Roma,3\n".encode(),
        "Piano 2027\r\n\r\nCOMUNE;Velocità;Quantità\r\nForlì;CDN 2 Mbit/s;120,0\r\n"
        ";;\r\nRoma;2,5 Gbit/s;3\r\nTotale;;123\r\n".encode("cp1252"),
        "Velocità\tComune\tQuantità\n2\tForlì\t120.0\n2.5 Gbps\tRoma\t3\n".encode("utf-16"),
    ],
)
def test_a_plan_reads_the_same_however_it_was_saved(content):
    assert read_plan(BytesIO(content)).model_dump(mode="json")["rows"] == ROWS


def test_every_bad_cell_is_named_and_nothing_is_filed(world, lines):
    content = b"speed;town;count\n64k;Roma;200\n2m;;200\n2m;Bari;1.200\n2m;Bari;200\n"
    response = lines.post(
        "plans", {"file": SimpleUploadedFile("pa.csv", content)}, format="multipart"
    )
    message = response.json()["error"]["message"]
    for problem in ("Line 2, speed “64k”", "Line 3, town “”", "Line 4, count “1.200”"):
        assert problem in message
    assert not AnnualPlan.objects.exists()


def month_of(text):
    content = f"Mese;Velocità;Quantità;Comune A;Comune B\n{text};2;1;Roma;Bari\n"
    return read_commitment(BytesIO(content.encode()), 2027).rows[0].month


@pytest.mark.parametrize(
    "text",
    [
        "2027-03",
        "03/2027",
        "3",
        "Marzo",
        "mar-27",
        "March 2027",
        "01/03/2027",
        "2027-03-01 00:00:00",
    ],
)
def test_a_month_as_people_write_it(text):
    assert month_of(text) == "2027-03"


@pytest.mark.parametrize("text", ["03/04/2027", "13", "presto"])
def test_a_month_that_cannot_be_told_is_refused(text):
    with pytest.raises(InvalidInput, match="Line 2, month"):
        month_of(text)
