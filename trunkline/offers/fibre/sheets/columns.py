"""The columns of a line, for ordering it and for moving it in."""

from django.utils.translation import gettext_lazy as _

from trunkline.core.reading.cells import FLAG, Choice, Digits
from trunkline.core.reading.columns import Column
from trunkline.core.reading.numbers import WHOLE
from trunkline.imports.answers import Answers
from trunkline.offers.fibre.choices import Interface, PlusMode
from trunkline.orders.moving_in.columns import SPEED_HEADERS, TERM_HEADERS

ADDRESS_HEADERS = ("adresse", "rue")
POSTCODE_HEADERS = ("code postal", "cp", "postal code", "zip")
CITY_HEADERS = ("ville", "commune", "town")
TRUNK_COLUMNS = ("trunk", "bronze_trunk", "plus_trunk")


def _speed(count: int, size: str) -> list[str]:
    units = ("bit/s", "", "b", "b/s", "bps", "bit", "bits/s", "o")
    return [f"{count} {size}{unit}" for unit in units]


_SPEED = Choice(
    {
        10: (*_speed(10, "M"), 10),
        100: (*_speed(100, "M"), 100),
        1000: (*_speed(1, "G"), *_speed(1000, "M"), 1000),
    }
)

LINE = Answers(
    [
        Column("speed", SPEED_HEADERS, _SPEED, required=True, may_be_empty=True),
        Column(
            "term",
            TERM_HEADERS,
            Choice(
                {
                    12: ("12 months", 12, "12 mois", "1 an", "1 year"),
                    36: ("36 months", 36, "36 mois", "3 ans", "3 years"),
                }
            ),
            required=True,
            may_be_empty=True,
        ),
        Column(
            "interface",
            (),
            Choice(
                {
                    Interface.COPPER.value: ("100Base-TX", "copper", "cuivre"),
                    Interface.OPTICAL.value: ("1000Base-LX", "optical", "optique"),
                }
            ),
        ),
        Column("mtu", (), WHOLE, example=2004),
        Column(
            "site",
            ("code site", "site éligible"),
            help=_("The code of an eligible site. Without it, give the address."),
        ),
        Column("address", ADDRESS_HEADERS, example="2 rue de l’Exemple"),
        Column("postcode", POSTCODE_HEADERS, Digits(5), example="33000"),
        Column("city", CITY_HEADERS, example="Bordeaux"),
        Column("trunk", ("tronc", "tronc de livraison"), help=_("Its reference, now or before.")),
        Column("svlan", ("vlan",), WHOLE, example=101),
        Column("national_backhaul", ("collecte nationale",), FLAG),
        Column("sla_plus", ("gtr plus",), FLAG),
        Column("spanning_tree", (), FLAG),
        Column("bronze", ("sécurisation bronze",), FLAG),
        Column("bronze_trunk", ("tronc bronze", "tronc de secours")),
        Column("bronze_svlan", ("s-vlan bronze", "s-vlan de secours"), WHOLE),
        Column("bronze_speed", ("débit bronze", "débit de secours"), _SPEED),
        Column("option_plus", (), FLAG),
        Column("plus_trunk", ("tronc option plus",)),
        Column("plus_svlan", ("s-vlan option plus",), WHOLE),
        Column(
            "plus_mode",
            ("mode option plus",),
            Choice({value: (value.upper(),) for value in PlusMode.values}),
        ),
        Column("plus_cvlans", ("c-vlan",), example="100-199"),
        Column("end_user", ("client final", "utilisateur final")),
        Column("siret", (), Digits(14)),
        Column("contact", ("contact technique",)),
        Column("phone", ("téléphone", "tél"), Digits(10)),
        Column("email", ("courriel",)),
    ],
    term="commitment",
    bronze="bronze.chosen",
    option_plus="plus.chosen",
    end_user="end_user.company",
    **{f"bronze_{name}": f"bronze.{name}" for name in ("trunk", "svlan", "speed")},
    **{f"plus_{name}": f"plus.{name}" for name in ("trunk", "svlan", "mode", "cvlans")},
    **{name: f"end_user.{name}" for name in ("siret", "contact", "phone", "email")},
)
