"""The columns of a line, for ordering it and for moving it in."""

from django.utils.translation import gettext_lazy as _

from trunkline.imports.answers import Answers
from trunkline.offers.fibre.choices import LineInterface, PlusMode
from trunkline.orders.moving_in.columns import SPEED_HEADERS, TERM_HEADERS
from trunkline.spreadsheets.cells import FLAG, ChoiceCell, DigitsCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.numbers import WHOLE

ADDRESS_HEADERS = ("adresse", "rue")
POSTCODE_HEADERS = ("code postal", "cp", "postal code", "zip")
CITY_HEADERS = ("ville", "commune", "town")
TRUNK_COLUMNS = ("trunk", "bronze_trunk", "plus_trunk")


def _speed(count: int, size: str) -> list[str]:
    units = ("bit/s", "", "b", "b/s", "bps", "bit", "bits/s", "o")
    return [f"{count} {size}{unit}" for unit in units]


_SPEED = ChoiceCell(
    {
        10: (*_speed(10, "M"), 10),
        100: (*_speed(100, "M"), 100),
        1000: (*_speed(1, "G"), *_speed(1000, "M"), 1000),
    }
)

LINE = Answers(
    [
        FileColumn("speed", SPEED_HEADERS, _SPEED, required=True, may_be_empty=True),
        FileColumn(
            "term",
            TERM_HEADERS,
            ChoiceCell(
                {
                    12: ("12 months", 12, "12 mois", "1 an", "1 year"),
                    36: ("36 months", 36, "36 mois", "3 ans", "3 years"),
                }
            ),
            required=True,
            may_be_empty=True,
        ),
        FileColumn(
            "interface",
            (),
            ChoiceCell(
                {
                    LineInterface.COPPER.value: ("100Base-TX", "copper", "cuivre"),
                    LineInterface.OPTICAL.value: ("1000Base-LX", "optical", "optique"),
                }
            ),
        ),
        FileColumn("mtu", (), WHOLE, example=2004),
        FileColumn(
            "site",
            ("code site", "site éligible"),
            help=_("The code of an eligible site. Without it, give the address."),
        ),
        FileColumn("address", ADDRESS_HEADERS, example="2 rue de l’Exemple"),
        FileColumn("postcode", POSTCODE_HEADERS, DigitsCell(5), example="33000"),
        FileColumn("city", CITY_HEADERS, example="Bordeaux"),
        FileColumn(
            "trunk", ("tronc", "tronc de livraison"), help=_("Its reference, now or before.")
        ),
        FileColumn("svlan", ("vlan",), WHOLE, example=101),
        FileColumn("national_backhaul", ("collecte nationale",), FLAG),
        FileColumn("sla_plus", ("gtr plus",), FLAG),
        FileColumn("spanning_tree", (), FLAG),
        FileColumn("bronze", ("sécurisation bronze",), FLAG),
        FileColumn("bronze_trunk", ("tronc bronze", "tronc de secours")),
        FileColumn("bronze_svlan", ("s-vlan bronze", "s-vlan de secours"), WHOLE),
        FileColumn("bronze_speed", ("débit bronze", "débit de secours"), _SPEED),
        FileColumn("option_plus", (), FLAG),
        FileColumn("plus_trunk", ("tronc option plus",)),
        FileColumn("plus_svlan", ("s-vlan option plus",), WHOLE),
        FileColumn(
            "plus_mode",
            ("mode option plus",),
            ChoiceCell({value: (value.upper(),) for value in PlusMode.values}),
        ),
        FileColumn("plus_cvlans", ("c-vlan",), example="100-199"),
        FileColumn("end_user", ("client final", "utilisateur final")),
        FileColumn("siret", (), DigitsCell(14)),
        FileColumn("contact", ("contact technique",)),
        FileColumn("phone", ("téléphone", "tél"), DigitsCell(10)),
        FileColumn("email", ("courriel",)),
    ],
    term="commitment",
    bronze="bronze.chosen",
    option_plus="plus.chosen",
    end_user="end_user.company",
    **{f"bronze_{name}": f"bronze.{name}" for name in ("trunk", "svlan", "speed")},
    **{f"plus_{name}": f"plus.{name}" for name in ("trunk", "svlan", "mode", "cvlans")},
    **{name: f"end_user.{name}" for name in ("siret", "contact", "phone", "email")},
)
