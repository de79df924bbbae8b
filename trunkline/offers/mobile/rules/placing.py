"""The tariff line of a record, by the legend of Tabella 1."""

from trunkline.catalog.tariff import Tariff
from trunkline.offers.mobile.choices import RecordType, TariffLine, Unplaced, Zone

# Parts of a member state that have a country code of their own.
_PART_OF = {"AX": "FI", "GF": "FR", "GP": "FR", "MF": "FR", "MQ": "FR", "RE": "FR", "YT": "FR"}

_Line, _Type = TariffLine, RecordType
_CALLS_FROM_ITALY = {
    Zone.MOBILE: _Line.CALL_OFF_NET,
    Zone.FIXED: _Line.CALL_FIXED,
    Zone.VOICEMAIL: _Line.VOICEMAIL,
    Zone.AREA_1: _Line.CALL_INTL_1,
    Zone.AREA_2: _Line.CALL_INTL_2,
    Zone.SATELLITE: _Line.CALL_SATELLITE,
    Zone.FREE: None,
}
_OTHERS_IN_ITALY = {
    _Type.CALL_IN: None,
    _Type.VOICEMAIL: _Line.VOICEMAIL,
    _Type.VIDEO: _Line.VIDEO_CALL,
    _Type.FAX: _Line.FAX,
    _Type.CSD: _Line.CSD,
    _Type.MMS: _Line.MMS,
    _Type.DATA: _Line.DATA,
}


def area_of(country: str, tariff: Tariff) -> Zone:
    country = _PART_OF.get(country, country)
    is_member = country in tariff.rows("area_1") and tariff.count("area_1", country, "member")
    return Zone.AREA_1 if is_member else Zone.AREA_2


def tariff_line(
    kind: RecordType, visited: Zone | None, other: Zone | None, is_own: bool
) -> TariffLine | Unplaced | None:
    """None for what costs nothing. `visited` is None in Italy, and `other` if it is unknown."""
    if kind is _Type.SMS_RECEIPT:
        return _Line.SMS_RECEIPT
    if visited:
        return _abroad(kind, visited is Zone.AREA_1, Zone.MOBILE if is_own else other)
    if kind is _Type.SMS:
        return _Line.SMS_ON_NET if is_own else _Line.SMS_OFF_NET
    if kind is not _Type.CALL:
        return _OTHERS_IN_ITALY[kind]
    if is_own:
        return _Line.CALL_ON_NET
    return _CALLS_FROM_ITALY[other] if other else Unplaced.DESTINATION


def _abroad(kind: RecordType, is_in_area_1: bool, other: Zone | None) -> TariffLine | Unplaced:
    is_within_area_1 = is_in_area_1 and other not in (Zone.AREA_2, Zone.SATELLITE)
    match kind:
        case _Type.SMS:
            return _Line.SMS_ROAMING_1 if is_in_area_1 else _Line.SMS_ROAMING_2
        case _Type.DATA:
            return _Line.DATA_ROAMING_1 if is_in_area_1 else _Line.DATA_ROAMING_2
        case _Type.MMS:
            return Unplaced.PRICE
        case _Type.CALL_IN:
            return _Line.ROAMING_IN_1 if is_within_area_1 else _Line.ROAMING_IN_OTHER
    if other is None and kind is not _Type.VOICEMAIL:
        return Unplaced.DESTINATION
    if other is Zone.SATELLITE:
        return _Line.CALL_SATELLITE
    return _Line.ROAMING_OUT_1 if is_within_area_1 else _Line.ROAMING_OUT_OTHER
