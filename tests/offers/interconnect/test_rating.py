"""The bulk path, from a file, against the pure rule and against sums from the offer."""

import gzip
import json
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from io import BytesIO, StringIO
from pathlib import Path

import openpyxl
import pytest
from django.core.management import call_command
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from tests.support.interconnect import HEADER, calls
from trunkline.catalog.bundled import read_grids
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span
from trunkline.offers.interconnect.choices import Boundary
from trunkline.offers.interconnect.offer import LAYOUT, OFFER
from trunkline.offers.interconnect.rules.rate_calls import CallsInput, rate_calls, rated
from trunkline.offers.interconnect.traffic.call_format import CallFormat
from trunkline.offers.interconnect.traffic.rating import busy_hours, groups_of, rate
from trunkline.usage.engine import open_engine
from trunkline.usage.staging import files
from trunkline.usage.staging.tables import Reading

WARSAW = OFFER.region.zone
OLD = Tariff(LAYOUT, dict(read_grids(LAYOUT, LAYOUT.bundled / "2007-10-19")), OFFER.region)
NEW = replace(
    OLD,
    cells={
        **OLD.cells,
        ("calls", "t1", "price"): Decimal("0.0377"),
        ("calls", "t2", "price"): Decimal("0.03"),
        ("calls", "t3", "price"): Decimal("0.0111"),
        ("hours", "daytime", "closes"): Decimal("19.25"),
    },
)
# Both clock changes, Easter, the May holidays, and the first free Christmas Eve.
AWKWARD_DAYS = ["2025-03-29", "2025-10-25", "2025-04-19", "2025-04-30", "2025-12-23", "2025-12-31"]


def groups_in(content):
    with open_engine() as engine:
        (path := engine.scratch / "calls").write_bytes(content)
        Reading(CallFormat(), OFFER, {}).stage(engine, path).drop_duplicates()
        return groups_of(engine, "records")


@hypothesis_settings(max_examples=25)
@given(
    day=st.sampled_from(AWKWARD_DAYS).map(date.fromisoformat),
    boundary=st.sampled_from(Boundary),
    drawn=st.lists(
        st.tuples(
            st.integers(0, 3 * 86400) | st.integers(0, 72).map(lambda hours: hours * 3600),
            st.integers(0, 7200) | st.integers(0, 4 * 86400) | st.decimals(0, 100, places=3),
            st.sampled_from(["in", "in", "out"]),
            st.sampled_from([None, UTC, WARSAW, timezone(timedelta(hours=-5, minutes=-30))]),
        ),
        min_size=10,
        max_size=40,
    ),
)
def test_the_bulk_path_equals_the_pure_rule(day, boundary, drawn):
    def written(offset, zone):
        wall = datetime.combine(day, time.min) + timedelta(seconds=offset)
        return (
            wall.replace(tzinfo=WARSAW).astimezone(UTC).astimezone(zone) if zone else wall
        ).isoformat()

    def tariff_on(each):
        return NEW if each > day else OLD

    rows = [
        {"start": written(offset, zone), "seconds": seconds, "direction": way}
        # The half second shows that 1.001 has a decimal point.
        for offset, seconds, way, zone in [*drawn, (0, Decimal("0.5"), "in", None)]
    ]
    content = calls(
        *(f"{row['start']},{row['seconds']},{row['direction']},1,{n}" for n, row in enumerate(rows))
    )
    bulk = rated(rate(groups_in(content), boundary, tariff_on, WARSAW).lines)
    pure = []
    for tariff in (OLD, NEW):
        its = [
            row
            for row in rows
            if tariff_on(OFFER.region.local(datetime.fromisoformat(row["start"])).date()) is tariff
        ]
        pure.append(
            rate_calls(CallsInput.parse({"calls": its, "boundary": boundary}), tariff).model_dump()
        )
    assert bulk.model_dump() == {name: pure[0][name] + pure[1][name] for name in pure[0]}


def test_the_busy_hour_moves_by_quarters_and_stays_within_its_day():
    # The first call fills 09:45-10:45. The second gives half an hour to each of two days.
    groups = groups_in(calls("2025-02-01 09:45:00,3600,out,1,1", "2025-02-02 23:30:00,3600,in,1,1"))
    assert busy_hours(groups, Span(date(2025, 2, 1), date(2025, 2, 4)), OFFER.region) == [
        1,
        0.5,
        0.5,
        0,
    ]


@pytest.fixture
def run(db, tmp_path):
    def rate_file(content, *options):
        (path := tmp_path / "c[1]'s*.csv").write_bytes(content)
        out, errors = StringIO(), StringIO()
        call_command("rate_calls", path, *options, stdout=out, stderr=errors)
        return json.loads(out.getvalue()) | {"errors": errors.getvalue()}

    return rate_file


def figures(result):
    return [
        result[name]
        for name in ("t1_seconds", "t2_seconds", "t3_seconds", "records", "duplicates", "rejected")
    ]


@pytest.mark.parametrize(
    ("boundary", "seconds"), [("split", [3540, 0, 34560]), ("start", [0, 0, 38100])]
)
def test_a_call_from_sunday_night_to_monday_morning_keeps_its_length(run, boundary, seconds):
    assert (
        figures(run(calls("2026-03-08 22:24:00,38100,in,1,2"), "--boundary", boundary))[:3]
        == seconds
    )


def workbook():
    book, content = openpyxl.Workbook(), BytesIO()
    for row in (
        ["Połączenia"],
        [],
        ["Data", "Godzina", "Czas trwania", "Kierunek", "Numer A", "Numer B"],
    ):
        book.active.append(row)
    book.active.append(
        [date(2026, 4, 13), time(17, 59), timedelta(seconds=65), "Przychodzące", "022", "024"]
    )
    book.active.append([date(2026, 4, 13), time(0, 0), 30, "Wychodzące", "024", "022"])
    book.save(content)
    return content.getvalue()


PLAIN = calls("2026-04-13T17:59:00+02:00,65,in,022,024", "2026-04-12T22:00:00Z,30,out,024,022")
POLISH = (
    "Wykaz połączeń;;;;;;\r\n\r\nDATA;Godzina;Czas trwania;Kierunek;Numer A;Numer B;\r\n"
    "13.04.2026;17:59:00;0:01:05;przychodzące;022;024;\r\n;;;;;;\r\n\r\n13.04.2026;0:00:00;29,5;WYCHODZĄCE;024;022;\r\n"
)
ASTERISK = (
    '"","022","024","trunk","""Jan, Nowak"" <022>","DAHDI/1-1","SIP/{0}",'
    '"Dial","SIP/{0},30","2026-04-13 17:58:40",'
    '{1},"2026-04-13 18:00:05",85,{2},"{3}","DOCUMENTATION","1776095920.7",""\n'
)
FREESWITCH = (
    '"Jan","022","024","public","2026-04-13 17:58:40","{0}","2026-04-13 18:00:05",'
    '"85","{1}","{2}","{3}","","","PCMA","PCMA"\n'
)
SAVED = {
    "plain": PLAIN,
    "mark": b"\xef\xbb\xbf" + PLAIN,
    "gzip": gzip.compress(PLAIN),
    "utf-16": PLAIN.decode().replace(",", "\t").encode("utf-16"),
    "old mac": PLAIN.replace(b"\n", b"\r"),
    "separator at the end": PLAIN.replace(b"\n", b",\n"),
    "spaces": PLAIN.replace(b",", b" , ").upper(),
    "american": calls("4/13/2026 5:59:00 PM,65,in,022,024", "4/13/2026 12:00:00 AM,30,out,024,022"),
    "windows": POLISH.encode("cp1250"),
    "latin-2": POLISH.encode("iso8859-2"),
    "xlsx": workbook(),
    "asterisk": (
        ASTERISK.format("a", "", 0, "NO ANSWER")
        + ASTERISK.format("b", '"2026-04-13 17:59:00"', 65, "ANSWERED")
    ).encode(),
    "freeswitch": (
        FREESWITCH.format("", 0, "USER_BUSY", "u1")
        + FREESWITCH.format("2026-04-13 17:59:00", 65, "NORMAL_CLEARING", "u2")
    ).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_rates_the_same_however_it_was_saved(run, how):
    result = run(SAVED[how])
    assert (figures(result), result["amount"]) == ([60, 0, 5, 2, 0, 0], "0.04")


def test_a_duplicate_has_the_same_id_or_else_all_five_fields(run):
    call = "2026-04-13 12:00:00,60,in,022,024"
    same_instant, other_zero = (
        "2026-04-13T10:00:00Z,60,in,022,024",
        "2026-04-13 12:00:00,60,in,22,024",
    )
    assert figures(run(calls(call, same_instant, other_zero))) == [120, 0, 0, 2, 1, 0]
    rows = (f"{call},a", f"{call},b", "2026-04-13 13:00:00,999,in,1,2,a", f"{call},")
    assert figures(run(calls(*rows, header=f"{HEADER},id"))) == [120, 0, 0, 2, 2, 0]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (b"2026-02-30 12:00:00,60,in,1,2", "start"),
        (b"2026-04-13,60,in,1,2", "start"),
        (b"13-04-26 12:00:00,60,in,1,2", "start"),
        (b"2026-04-13 12:00:00 EST,60,in,1,2", "start"),
        (b"2026-04-13 12:00:00,-1,in,1,2", "seconds"),
        (b"2026-04-13 12:00:00,nan,in,1,2", "seconds"),
        (b'2026-04-13 12:00:00,"1,234",in,1,2', "seconds"),
        (b"2026-04-13 12:00:00,1:05,in,1,2", "seconds"),
        (b"2026-04-13 12:00:00,60,sideways,1,2", "direction"),
        (b"2026-04-13 12:00:00,60", "direction"),
        (b"2026-04-13 12:00:00,60,in", "b_number"),
        (b"2026-04-13 12:00:00,60,in,1,2,3,4", "It has more cells"),
        (b'2026-04-13 12:00:00,"60,in,1,2', "seconds"),
        (b"2026-04-13 12:00:00,6\xff0,in,1,2", "seconds"),
    ],
)
def test_a_bad_row_is_named_and_spoils_no_other(run, row, reason):
    result = run(PLAIN + b"\n" + row + b"\n2026-04-14 12:00:00,60,in,1,2\n")
    assert figures(result) == [120, 0, 5, 3, 0, 1]
    assert result["errors"].startswith(f"Line 5: {reason}")


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"", "empty"),
        (calls(header="start,direction,a_number,b_number"), "columns: seconds"),
        (calls("03/04/2026 12:00:00,60,in,1,2"), "day or the month first"),
        (gzip.compress(PLAIN)[:-12], "damaged"),
        (b"x" * 100_000, "A line has more than"),
    ],
    ids=["empty", "column", "dates", "gzip", "line"],
)
def test_a_file_that_cannot_be_read_says_why(run, content, why):
    with pytest.raises(InvalidInput, match=why):
        run(content)


def test_the_size_limit_holds_for_what_a_gzip_file_unpacks_to(run, monkeypatch):
    monkeypatch.setattr(files, "MAX_GIGABYTES", 2**-20)
    with pytest.raises(InvalidInput, match="holds more than"):
        run(gzip.compress(PLAIN * 100))


def test_the_order_of_dates_can_be_given(run):
    # 4 January 2026 is a Sunday.
    assert figures(run(calls("01/04/2026 12:00:00,60,in,1,2"), "--dates", "month-first"))[:2] == [
        0,
        60,
    ]


def test_points_group_thousands_where_commas_are_decimal(run):
    rows = [
        "start;seconds;a_number;b_number",
        *(f"2026-04-13 12:00:00;{s};1;2" for s in ("1.800", "12,2")),
    ]
    assert figures(run("\n".join(rows).encode()))[0] == 1813


def test_a_line_break_in_a_cell_spoils_only_its_own_record(run):
    result = run(PLAIN + b'\n2026-04-13 12:00:00,60,"in\nmore",1,2\n')
    assert figures(result)[3:] == [2, 0, 2]


SAMPLES = Path(__file__).with_name("calls")


@pytest.mark.parametrize("name", ["asterisk-custom", "asterisk-same-id", "epoch"])
def test_an_hours_call_is_read_as_each_switch_writes_it(run, name):
    content = (SAMPLES / f"calls-{name}.csv").read_bytes()
    result = run(content)
    assert (sum(figures(result)[:3]), result["amount"]) == (3600, "2.52")
    assert run(content + content)["amount"] == "2.52"


@pytest.mark.parametrize(
    ("other", "seconds", "rejected"),
    [("65", 65, 1), ("65,0", 3665, 0), ("1.000.000", 1_003_600, 0), ("65.4", 70, 0)],
)
def test_a_point_before_three_digits_is_read_only_as_other_rows_tell(run, other, seconds, rejected):
    content = (SAMPLES / "calls-thousands-point.csv").read_text().replace(";65;", f";{other};")
    result = run(content.encode())
    assert (sum(figures(result)[:3]), result["rejected"]) == (seconds, rejected)
