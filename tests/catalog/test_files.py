from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from tests.support.importing import Sent, imported
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import changes, price_list_on, tariff_of
from trunkline.core.errors import InvalidInput

HEADER = "offer;table;row;column;value\n"


def exported(world, price_list, file_format):
    url = f"/price-lists/{price_list.pk}/export/{file_format}/"
    return world.browser(world.admin).get(url).getvalue()


@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
@pytest.mark.parametrize("offer", ["leased_lines", "fibre", "interconnect", "mobile"])
def test_an_exported_price_list_imports_again_unchanged(world, offer, file_format):
    in_force = price_list_on(offer, date(2026, 3, 2))
    sent = Sent(world, "price_list", exported(world, in_force, file_format))
    assert (sent.status, sent.counts) == ("unneeded", (0, 0, in_force.cells.count()))
    assert sent.report["warnings"] == []


def test_a_draft_comes_back_from_its_export_figure_for_figure(world):
    draft = world.draft_prices("takeover", {})
    draft.cells.filter(table="changes").update(value=Decimal("1257.01"))
    content, figures = exported(world, draft, "xlsx"), dict(tariff_of(draft).cells)
    world.api(world.admin).delete(f"/api/v1/price-lists/{draft.pk}/")
    imported(world, "price_list", content, name="Listino 2027.xlsx")
    assert tariff_of(PriceList.objects.get(name="Listino 2027")).cells == figures
    assert Sent(world, "price_list", content).status == "unneeded"


def test_an_amount_that_cannot_be_decided_is_asked_about(world):
    sent = Sent(world, "price_list", f"{HEADER}fibre;access;line;12;1.257\n")
    assert (sent.status, sent.shown["question"]) == ("unclear", "decimal_mark")
    assert (
        sent.step("answer", answer="comma")
        .report["rows"][0]["what"]
        .endswith("2,000.00 → 1,257.00")
    )
    sent.step("confirm")
    (change,) = changes(PriceList.objects.get(status="draft"))
    assert (change.old, change.new, change.author) == (2000, 1257, world.admin)


def test_the_same_item_twice_names_both_lines_and_imports_nothing(world, tmp_path):
    file = tmp_path / "prices.csv"
    file.write_text(
        f"{HEADER}fibre;access;line;12;1 257,00\nfibre;line;100;36;9,50\nFIBRE;Access;Line;12;900\n"
    )
    with pytest.raises(InvalidInput, match="Line 4, row “Line”: Line 2 has it too"):
        call_command("import_data", "price-list", file)
    assert not PriceList.objects.filter(status="draft").exists()


def test_each_wrong_cell_is_named(world):
    rows = [
        "fibre;acces;line;12;1,00",
        "fibre;access;lines;12;1,00",
        "fibre;access;line;24;1,00",
        "fibre;access;line;12;1,0001",
        "fibre;access;line;36;-1",
        "mobile;sim_fee;period;price;1",
    ]
    assert list(Sent(world, "price_list", HEADER + "\n".join(rows)).problems) == [
        (2, "table"),
        (3, "row"),
        (4, "column"),
        (5, "value"),
        (6, "value"),
        (7, "offer"),
    ]
