import pytest

from tests.support.importing import Sent, imported
from trunkline.offers.leased_lines.models import AnnualPlan, Commitment

PLAN = "speed,town,count\n2m,Forlì,220\n2.5g,Roma,3\n"
ROWS = [
    {"speed": "2m", "town": "Forlì", "count": 220},
    {"speed": "2.5g", "town": "Roma", "count": 3},
]


@pytest.mark.parametrize(
    "content",
    [
        PLAN.encode(),
        "Piano 2027\r\n\r\nCOMUNE;Velocità;Quantità\r\nForlì;CDN 2 Mbit/s;220,0\r\n"
        ";;\r\nRoma;2,5 Gbit/s;3\r\nTotale;;223\r\n".encode("cp1252"),
        "Velocità\tComune\tQuantità\n2\tForlì\t220.0\n2.5 Gbps\tRoma\t3\n".encode("utf-16"),
    ],
    ids=["clean", "office", "utf-16"],
)
def test_a_plan_reads_the_same_however_it_was_saved(world, content):
    sent = Sent(world, "annual_plan", content, by=world.orderer)
    assert (sent.report["totals"], AnnualPlan.objects.count()) == (["Circuits: 223."], 0)
    sent.step("confirm")
    assert AnnualPlan.objects.get().rows == ROWS
    assert Sent(world, "annual_plan", PLAN, by=world.orderer).status == "unneeded"


def test_every_bad_cell_is_named_and_nothing_is_filed(world):
    content = "speed;town;count\n64k;Roma;200\n2m;;200\n2m;Bari;1,5\n2m;Bari;200\n"
    sent = Sent(world, "annual_plan", content, by=world.orderer)
    assert list(sent.problems) == [(2, "speed"), (3, "town"), (4, "count")]
    assert not AnnualPlan.objects.exists()


def pct(world, *months):
    imported(world, "annual_plan", PLAN, by=world.orderer)
    rows = "".join(f"{month};2;1;Roma;Bari\n" for month in months)
    return Sent(world, "pct", f"Mese;Velocità;Quantità;Comune A;Comune B\n{rows}", by=world.orderer)


def test_a_month_as_people_write_it(world):
    months = ["2027-03", "03/2027", "3", "Marzo", "mar-27", "March 2027", "01/03/2027"]
    pct(world, *months, "2027-03-01 00:00:00").step("confirm")
    assert [row["month"] for row in Commitment.objects.get().rows] == ["2027-03"] * 8


def test_a_month_that_cannot_be_told_is_refused_or_asked_about(world):
    sent = pct(world, "13", "presto", "2031-03")
    assert list(sent.problems) == [(2, "Mese"), (3, "Mese"), (4, "Mese")]
    content = "Mese;Velocità;Quantità;Comune A;Comune B\n03/04/2027;2;1;Roma;Bari\n"
    assert Sent(world, "pct", content, by=world.orderer).shown["question"] == "date_order"
