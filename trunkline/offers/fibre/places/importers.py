from django.utils.translation import gettext_lazy as _

from trunkline.imports.records import IS_ACTIVE, ListImporter, SetupStep
from trunkline.offers.fibre.models import EligibleSite, Pop
from trunkline.offers.fibre.ordering.columns import ADDRESS_HEADERS, CITY_HEADERS, POSTCODE_HEADERS
from trunkline.offers.fibre.product_keys import OFFER_KEY
from trunkline.spreadsheets.cells import ChoiceCell, DigitsCell
from trunkline.spreadsheets.columns import FileColumn

_ADDRESS = FileColumn("address", ADDRESS_HEADERS, required=True, example="2 rue de l’Exemple")
_CITY = FileColumn("city", CITY_HEADERS, required=True, example="Bordeaux")
_ZONES = {
    EligibleSite.Zone.CONNECTED.value: ("Site raccordé", "raccordé"),
    EligibleSite.Zone.ZONE_0.value: ("Zone Forfaitaire 0", "ZF0", "0"),
}


class Pops(ListImporter):
    key = "pops"
    title = _("POPs")
    model, list_name = Pop, "pop-list"
    need = SetupStep(
        OFFER_KEY, _("List your POPs"), _("A customer's first order is a Tronc at one of them.")
    )
    columns = (
        FileColumn("code", ("pop", "référence", "id"), required=True, example="BDX"),
        _ADDRESS,
        _CITY,
        IS_ACTIVE,
    )


class EligibleSites(ListImporter):
    key = "eligible_sites"
    title = _("Eligible sites")
    model, list_name = EligibleSite, "eligible-site-list"
    need = SetupStep(
        OFFER_KEY, _("List your eligible sites"), _("Without them, staff price each line.")
    )
    columns = (
        FileColumn("code", ("code site", "référence", "id"), required=True, example="BDX-0042"),
        _ADDRESS,
        FileColumn("postcode", POSTCODE_HEADERS, DigitsCell(5), required=True, example="33000"),
        _CITY,
        FileColumn("zone", ("éligibilité",), ChoiceCell(_ZONES), required=True),
        IS_ACTIVE,
    )
