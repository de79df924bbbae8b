"""A usage record. Numbers are stored with their country code and without a plus."""

from collections.abc import Collection, Mapping

from babel import Locale
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import RecordType
from trunkline.offers.mobile.records.waiting import records_without_a_sim
from trunkline.usage.engine import Engine, literal
from trunkline.usage.formats import Input, RecordFormat
from trunkline.usage.staging.cells import Cells, SqlColumn

LARGEST_QUANTITY = 4_000_000_000

_NATIONAL = "[1-9][0-9]{0,9}|0[1-9][0-9]*"
_PUNCTUATION = r"\.0$|[\s\x{a0}().'/-]"

_Type = RecordType
_TYPES = {
    _Type.CALL: ("call", "call_out", "voice", "voce", "chiamata", "moc"),
    _Type.DATA: ("data", "dati", "gprs"),
    _Type.SMS: ("sms",),
    _Type.CALL_IN: ("call_in", "incoming", "ricevuta", "chiamata ricevuta", "mtc"),
    _Type.VOICEMAIL: ("voicemail", "segreteria"),
    _Type.VIDEO: ("video", "video_call", "videochiamata"),
    _Type.FAX: ("fax",),
    _Type.CSD: ("csd",),
    _Type.SMS_RECEIPT: ("sms_receipt", "notifica"),
    _Type.MMS: ("mms",),
    _Type.BULK_SMS: ("bulk_sms", "sms massivo"),
    _Type.BULK_SMS_RECEIPT: ("bulk_sms_receipt", "sms massivo con notifica"),
}
_PERSONAL = {
    "false": ("0", "false", "no", "n", "falso", "0.0", "aziendale", "business"),
    "true": ("1", "true", "yes", "y", "si", "s", "x", "vero", "1.0", "personale", "personal"),
}


class MobileFormat(RecordFormat):
    inputs: Mapping[str, Input] = {
        "sim": Input(_("The SIM's number or ICCID"), ("msisdn", "utenza", "iccid")),
        "start": Input(_("Date and time of the start"), ("data e ora", "inizio", "timestamp")),
        "date": Input(_("Or else the date"), ("data", "giorno")),
        "time": Input(_("And the time"), ("ora",)),
        "type": Input(_("Type"), ("tipo", "tipologia", "kind")),
        "other_number": Input(
            _("The other number"), ("other", "numero", "numero chiamato", "destinazione")
        ),
        "visited_country": Input(
            _("Country visited, if any"), ("country", "visited", "paese", "paese visitato")
        ),
        "quantity": Input(_("Seconds, messages or KB"), ("quantità",)),
        "personal": Input(_("Personal or not"), ("personale",)),
        "id": Input(_("Id, if any"), ("identificativo",)),
    }

    def missing(self, found: Collection[str]) -> list[str]:
        # Without the country or the personal mark, records would be charged wrongly in silence.
        needed = ("sim", "type", "other_number", "visited_country", "quantity", "personal")
        return ["start"] * {"start", "date", "time"}.isdisjoint(found) + [
            name for name in needed if name not in found
        ]

    def uncounted(self, engine: Engine, agreement: Agreement) -> list[Phrase]:
        return records_without_a_sim(engine, agreement)

    def columns(self, cells: Cells) -> list[SqlColumn]:
        kind = cells.let(
            cells.word("type", {f"{kind.value}::UTINYINT": words for kind, words in _TYPES.items()})
        )
        messages = f"{_Type.SMS}, {_Type.SMS_RECEIPT}, {_Type.MMS}"
        is_one_message = f"{cells['quantity']} IS NULL AND {kind} IN ({messages})"
        quantity = cells.let(f"if({is_one_message}, 1, {cells.number('quantity')})")
        sim = _card(cells)
        personal = f"if({cells['personal']} IS NULL, false, {cells.word('personal', _PERSONAL)})"
        return [
            cells.start(cells.date_and_time("start")),
            SqlColumn(
                "type", kind, cells["type"], _("is no type of record, such as call, sms or data")
            ),
            SqlColumn(
                "sim",
                f"coalesce({sim}, if({kind} >= {_Type.BULK_SMS}, 0, NULL))",
                cells["sim"],
                _("is neither an Italian mobile number nor an ICCID"),
            ),
            SqlColumn("other", _international(cells, "other_number")),
            SqlColumn(
                "visited",
                _country(cells),
                cells["visited_country"],
                _("is no country, such as FR"),
                "visited_country",
            ),
            SqlColumn(
                "quantity",
                f"if({quantity} BETWEEN 0 AND {LARGEST_QUANTITY},"
                f" ceil({quantity})::UINTEGER, NULL)",
                cells["quantity"],
                _("is not a number of seconds, messages or KB, or is ambiguous"),
            ),
            SqlColumn(
                "is_personal", personal, cells["personal"], _("is neither yes nor no"), "personal"
            ),
        ]


def _card(cells: Cells) -> str:
    cell, national = cells["sim"], "BETWEEN 300000000 AND 3999999999"
    number = cells.let(f"TRY_CAST({cell} AS BIGINT)")
    digits = cells.let(
        f"if({number} {national}, NULL, regexp_replace({cell}, {literal(_PUNCTUATION)}, '', 'g'))"
    )
    return cells.let(rf"""CASE WHEN {number} {national} THEN {number}
        WHEN regexp_full_match({digits}, '89[0-9]{{17,18}}') THEN ('-1' || {digits}[3:])::BIGINT
        ELSE TRY_CAST(regexp_extract({digits}, '^(?:\+39|0039|39)??(3[0-9]{{8,9}})$', 1) AS BIGINT)
        END""")


def _international(cells: Cells, name: str) -> str:
    """A long number without a plus could be of any country, so it is marked and never placed."""
    cell = cells[name]
    usual = cells.let(f"if(regexp_full_match({cell}, '{_NATIONAL}'), '39' || {cell}, NULL)")
    digits = cells.let(
        f"if({usual} IS NULL, regexp_replace({cell}, {literal(_PUNCTUATION)}, '', 'g'), NULL)"
    )
    return f"""coalesce({usual}, CASE WHEN coalesce({digits}, '') = '' THEN ''
        WHEN prefix({digits}, '+') THEN substr({digits}, 2)
        WHEN prefix({digits}, '00') THEN substr({digits}, 3)
        WHEN strlen({digits}) < 11 OR prefix({digits}, '0') THEN '39' || {digits}
        WHEN prefix({digits}, '39') OR strlen({digits}) > 17 THEN {digits}
        ELSE '?' || {digits} END)"""


def _country(cells: Cells) -> str:
    """Empty for Italy."""
    cell, names = cells["visited_country"], _country_names()
    keys, codes = (f"[{', '.join(map(literal, each))}]" for each in (names, names.values()))
    # An IN list this long would be joined to every row.
    usual = literal("".join(f"<{code}>" for code in sorted(set(names.values())) if code))
    return f"""CASE WHEN {cell} IS NULL OR {cell} = 'IT' THEN ''
        WHEN strlen({cell}) = 2 AND contains({usual}, '<' || {cell} || '>') THEN {cell}
        ELSE {codes}[list_position({keys}, upper(trim({cell})))] END"""


def _country_names() -> dict[str, str]:
    names = {"UK": "GB", "EL": "GR", "": "IT", "ITA": "IT"}
    for language in ("it", "en"):
        for code, name in Locale(language).territories.items():
            if code.isalpha() and code not in ("EU", "EZ", "UN", "QO", "ZZ", "XA", "XB"):
                names |= {code: code, name.upper(): code}
    return {name: "" if code == "IT" else code for name, code in names.items()}
