"""The columns of a list of eligible sites, as French offices write them."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.imports import ListImport
from trunkline.core.reading.tables import plain
from trunkline.offers.fibre.models import EligibleSite

_Zone = EligibleSite.Zone
_ZONES = {
    **dict.fromkeys(("connected", "siteraccorde", "raccorde"), _Zone.CONNECTED.value),
    **dict.fromkeys(("zone0", "zoneforfaitaire0", "zf0", "0"), _Zone.ZONE_0.value),
}
_ANSWERS = {
    **dict.fromkeys(("", "yes", "oui", "true", "vrai", "1"), True),
    **dict.fromkeys(("no", "non", "false", "faux", "0"), False),
}


def _postcode(text: str) -> str:
    # A spreadsheet drops the zero of 01000.
    digits = text.replace(" ", "").removesuffix(".0")
    return digits.zfill(5) if len(digits) == 4 else digits


def _zone(text: str) -> str:
    if plain(text) not in _ZONES:
        raise ValidationError(_("Write “Site raccordé” or “Zone Forfaitaire 0”."))
    return _ZONES[plain(text)]


SITE_IMPORT = ListImport(
    model=EligibleSite,
    headers={
        "code": ("code site", "référence", "id"),
        "address": ("adresse", "rue"),
        "postcode": ("code postal", "cp", "postal code", "zip"),
        "city": ("ville", "commune", "town"),
        "zone": ("éligibilité",),
        "is_active": ("offered", "actif"),
    },
    required=("code", "address", "postcode", "city", "zone"),
    language="fr",
    tidy={
        "postcode": _postcode,
        "zone": _zone,
        "is_active": lambda text: _ANSWERS.get(plain(text), text),
    },
)
