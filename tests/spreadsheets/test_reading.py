import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from tests.support.workbooks import ods, xlsx
from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets import tables
from trunkline.spreadsheets.columns import FileColumn, read_columns
from trunkline.spreadsheets.conventions import Conventions, Unclear
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import AmountCell, NumberCell
from trunkline.spreadsheets.workbooks import sheets_of

COLUMNS = [
    FileColumn("name", ("nome", "nom", "nazwa"), required=True),
    FileColumn("price", ("prezzo", "prix", "cena"), AmountCell(may_be_negative=True)),
    FileColumn("day", ("data", "date"), DATE),
    FileColumn("rate", (), NumberCell()),
]
CLEAN = "name,price,day\nCittà,1257.00,2026-04-03\nB,12.50,2026-04-30\n"
ITALIAN = "NOME;Prezzo (€);Data\r\nCittà;1.257;03/04/2026\r\nB;12,50;30/04/2026\r\n"
CELLS = [
    ["Nom", "Prix", "Date"],
    ["Città", 1257, date(2026, 4, 3)],
    [],
    ["B", 12.5, "30 avril 2026"],
    ["Total", 1269.5],
]


def values(content, language="it", **answers):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    table = read_columns(file, COLUMNS, language=language, conventions=Conventions(**answers))
    table.check()
    rows = table.records
    return [row.values for row in rows]


def column(name, *cells, **answers):
    lines = [f"name;{name}", *(f"x;{cell}" for cell in cells)]
    return [row[name] for row in values("\n".join(lines), **answers)]


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "separator at the end of each row": CLEAN.replace("\n", ",\n"),
    "separator at the end of the data": CLEAN.replace("3\n", "3,\n"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": f"sep=;\r\nListino;;\r\n;;\r\n{ITALIAN};;\r\nTotale;1.269,50;\r\n".encode("cp1252"),
    "spaces": ITALIAN.replace("1.257", "1\u202f257,00 €"),
    "xlsx": xlsx({"Notes": [["Read me"]], "List": [["Prices"], [], *CELLS]}),
    "ods": ods({"List": [["Prices"], [], *CELLS]}),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(how):
    assert values(SAVED[how]) == [
        {"name": "Città", "price": Decimal("1257.00"), "day": date(2026, 4, 3)},
        {"name": "B", "price": Decimal("12.50"), "day": date(2026, 4, 30)},
    ]


@pytest.mark.parametrize("language", ["pl", "it"])
@pytest.mark.parametrize(("name", "encoding"), [("Łódź Śląska", "cp1250"), ("Forlì", "cp1252")])
def test_a_code_page_is_known_by_its_letters(name, encoding, language):
    assert values(f"Nazwa\n{name}\n".encode(encoding), language) == [{"name": name}]


@pytest.mark.parametrize(
    "text", ["-1257,5", "-1.257,50", "−1 257,50 zł", "(1,257.50)", "1'257.50-", "-1.2575E+03"]
)
def test_an_amount_as_people_write_it(text):
    assert column("price", text) == [Decimal("-1257.50")]


@pytest.mark.parametrize("text", ["NaN", "#REF!", "about 12", "1.25.7", "12 57", "1e99", "0,125"])
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(InvalidInput, match="Line 2, price"):
        column("price", text)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-04-03T09:30:00+02:00", "2026/4/3", "20260403", "03.04.2026 r.", "3.4.26"),
        *("3 aprile 2026", "3 kwietnia 2026", "03-avr.-26", "April 3, 2026", "46115"),
    ],
)
def test_a_date_as_people_write_it(text):
    assert column("day", text) == [date(2026, 4, 3)]


def test_a_column_s_other_cells_decide():
    assert column("rate", "1.257", "0,5")[0] == 1257
    assert column("rate", "1.257", "0.5")[0] == Decimal("1.257")
    assert column("day", "03/04/2026", "13/04/2026")[0] == date(2026, 4, 3)
    assert column("day", "03/04/2026", "04/13/2026")[0] == date(2026, 3, 4)


@pytest.mark.parametrize(
    ("name", "cells", "answer", "value"),
    [
        ("price", ["1.257", "12"], {"decimal_mark": "comma"}, 1257),
        ("rate", ["1.257", "0.5", "0,5"], {"decimal_mark": "point"}, Decimal("1.257")),
        ("day", ["03/04/2026", "2026-04-13"], {"date_order": "day-first"}, date(2026, 4, 3)),
    ],
)
def test_what_cannot_be_decided_is_asked(name, cells, answer, value):
    with pytest.raises(Unclear, match=f"Line 2, {name} “{cells[0]}”") as doubt:
        column(name, *cells)
    assert [doubt.value.field] == list(answer)
    assert column(name, *cells, **answer)[0] == value


def test_a_workbook_s_own_numbers_are_never_in_doubt():
    rows = values(xlsx({"A": [["name", "rate"], ["a", 1.257], ["b", "0,5"], ["c", 0.1 + 0.2]]}))
    assert [row["rate"] for row in rows] == [Decimal("1.257"), Decimal("0.5"), Decimal("0.3")]


def test_every_problem_has_its_sheet_line_and_column():
    book = xlsx({"Nord": [[], ["Nome", "Data"], ["a", "31/02/2026"]], "Sud": [*CELLS[:2], ["A"]]})
    with pytest.raises(InvalidInput, match="Several sheets have these columns: Nord, Sud"):
        values(book)
    table = read_columns(io.BytesIO(book), COLUMNS, language="it", every_sheet=True)
    table.require_unique("name")
    assert list(map(str, table.problems)) == [
        "Nord: Line 3, Data “31/02/2026”: This is not a date such as 2026-03-31 or 31/03/2026.",
        "Sud: Line 3, Nom “A”: Line 3 (Nord) has it too.",
    ]


def repacked(book, change):
    source, content = zipfile.ZipFile(io.BytesIO(book)), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return content.getvalue()


def far_cell(name, xml):
    row = b'<row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData>'
    return xml.replace(b"</sheetData>", row)


def repeated_rows(name, xml):
    many = b'<table:table-row table:number-rows-repeated="90000000">'
    return xml.replace(b"<table:table-row>", many)


def padded(name, xml):
    return xml + b" " * 101 * 2**20 if name.endswith("sheet1.xml") else xml


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: b"", "empty"),
        (lambda: b"name\n", "no row below"),
        (lambda: b"%PDF-1.7", "no spreadsheet"),
        (lambda: b'name,price\n"a,1\nb,2\nc,3\n', "Line 2 opens a quote"),
        (lambda: b"name,price,\na,12,50,\n", "Line 2 has more cells"),
        (lambda: b"name\n" + b"a\n" * (tables.MAX_ROWS + 1), "more than 20000 rows"),
        (lambda: b"a" * (10 * 2**20 + 1), "larger than 10 MB"),
        (lambda: repacked(xlsx({"A": CELLS}), padded), "Unpacked, the file is larger than 100 MB"),
        (lambda: repacked(xlsx({"A": CELLS}), far_cell), "span more than"),
        (lambda: repacked(ods({"A": CELLS}), repeated_rows), "span more than"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(make, why):
    with pytest.raises(InvalidInput, match=why):
        values(make())


def test_a_stray_cell_in_the_last_row_changes_nothing():
    def stray(name, xml):
        row = b'<row r="1048576"><c r="S1048576" t="inlineStr"><is><t>x</t></is></c></row>'
        return xml.replace(b"</sheetData>", row + b"</sheetData>")

    book = repacked(xlsx({"A": CELLS}), stray)
    assert values(book, "fr") == values(CLEAN)
    (sheet,) = sheets_of(io.BytesIO(book))
    assert [line for line, _cells in sheet.rows] == [1, 2, 4, 5, 1048576]


@pytest.mark.parametrize("day", ["0001-01-01", "01/01/0001"])
def test_the_year_1_is_not_taken_for_2001(day):
    with pytest.raises(InvalidInput):
        column("day", day)
