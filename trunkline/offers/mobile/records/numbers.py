"""Where a number leads, by the numbering plans that `phonenumbers` knows."""

from functools import lru_cache

import phonenumbers
from phonenumbers import NumberParseException, PhoneNumberType

from trunkline.offers.mobile.choices import Zone

# So many of a number's first digits, with its length, decide where it leads.
TELLING_DIGITS = 6

_SATELLITE = ("870", "881", "88213", "88216")
_ITALIAN = {
    PhoneNumberType.MOBILE: Zone.MOBILE,
    PhoneNumberType.FIXED_LINE: Zone.FIXED,
    PhoneNumberType.VOICEMAIL: Zone.VOICEMAIL,
}


def place_of(beginning: str, length: int) -> str:
    """A `Zone`, a country's code, or nothing if it is unknown."""
    if beginning.startswith(_SATELLITE):
        return Zone.SATELLITE.value
    if not (beginning.isascii() and beginning.isdigit()):
        return ""
    for code in (beginning[:size] for size in (1, 2, 3)):
        regions = phonenumbers.region_codes_for_country_code(int(code))
        if regions and not code.startswith("0"):
            # Where one country has the code to itself, the other digits tell nothing.
            return _place(
                (beginning if len(regions) > 1 and code != "1" else code).ljust(length, "2")
            )
    return ""


@lru_cache(maxsize=100_000)
def _place(digits: str) -> str:
    try:
        number = phonenumbers.parse(f"+{digits}")
    except NumberParseException:
        return ""
    if digits.startswith("39"):
        return str(_ITALIAN.get(phonenumbers.number_type(number), ""))
    region = phonenumbers.region_code_for_number(
        number
    ) or phonenumbers.region_code_for_country_code(number.country_code or 0)
    return region if region.isalpha() and phonenumbers.is_possible_number(number) else ""


def mobile_number(text: str) -> str:
    """As +39..., or nothing if it is no Italian mobile number."""
    try:
        number = phonenumbers.parse(text, "IT")
    except NumberParseException:
        return ""
    is_mobile = (
        number.country_code == phonenumbers.country_code_for_region("IT")
        and phonenumbers.number_type(number) == PhoneNumberType.MOBILE
    )
    return (
        phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164) if is_mobile else ""
    )


def masked(stored: str) -> str:
    if not stored:
        return ""
    number = (
        stored[1:]
        if stored.startswith("?")
        else stored[2:]
        if stored.startswith("39")
        else f"+{stored}"
    )
    return number[:-3] + "***"
