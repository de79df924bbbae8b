"""How pages and documents describe a Tronc, a line and an Option Plus."""

from django.utils.translation import gettext_lazy as _

from trunkline.offers.fibre.choices import PlusMode, Sla
from trunkline.offers.fibre.models import EligibleSite
from trunkline.offers.fibre.schemas.stored import LineSpecification, TrunkSpecification
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import Section
from trunkline.web.answer_rows import rows_of


def describe_trunk(specification: TrunkSpecification | Json) -> list[Section]:
    kept = TrunkSpecification.model_validate(specification)
    place = (_("Address"), f"{kept.facts.address}, {kept.facts.city}")
    return [Section(_("Tronc"), [*rows_of(kept.ordered, "kind", "pop", "remarks"), place])]


def describe_line(specification: LineSpecification | Json) -> list[Section]:
    kept = LineSpecification.model_validate(specification)
    line, facts = kept.ordered, kept.facts
    service = [
        *rows_of(line, "speed"),
        (_("Usual speed"), kept.usual.speed.label if kept.usual else ""),
        (_("Commitment"), _("Ligne Événementielle") if kept.is_event else line.commitment.label),
        *rows_of(line, "interface", "usage"),
        (_("Service level"), (Sla.PLUS if line.sla_plus else Sla.STANDARD).label),
        *rows_of(line, "national_backhaul", "extra_cabling"),
    ]
    site = [
        (_("Address"), f"{facts.address}, {facts.postcode} {facts.city}"),
        (
            _("Zone"),
            EligibleSite.Zone(facts.zone).label if facts.zone else _("Priced by the provider"),
        ),
        *rows_of(line.end_user),
    ]
    backup = rows_of(line.bronze) if line.bronze.chosen else []
    technical = rows_of(line, "trunk", "svlan", "mtu", "spanning_tree", "remarks")
    return [
        Section(_("Line"), service),
        Section(_("End user"), site),
        Section(_("Tronc"), [*technical, *backup]),
    ]


def describe_option_plus(specification: Json) -> list[Section]:
    plus = LineSpecification.model_validate(specification).ordered.plus
    ranges = ["cvlans"] if plus.mode is PlusMode.EVPL else []
    return [Section(_("Option Plus"), rows_of(plus, "trunk", "svlan", "mode", *ranges))]
