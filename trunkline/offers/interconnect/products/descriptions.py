from collections import defaultdict
from typing import Any

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS
from trunkline.core import formatting
from trunkline.offers.interconnect.product_keys import OFFER_KEY
from trunkline.offers.interconnect.rules.quote import COUNTED
from trunkline.offers.interconnect.schemas import Lpss, ProposedTerms, Wniosek
from trunkline.orders.products.vocabulary import Section
from trunkline.web.answer_rows import rows_of


def describe_lpss(lpss: Lpss) -> list[Section]:
    return [
        Section(
            _("Interconnection"),
            rows_of(lpss, "mode", "node", "distance_km", "area_m2", "power_kw", "equipment"),
        ),
        Section(_("Size"), rows_of(lpss, "links", *COUNTED)),
    ]


def describe_terms(terms: ProposedTerms) -> list[Section]:
    security = (
        formatting.money(terms.security, OFFERS[OFFER_KEY].currency) if terms.security else ""
    )
    agreement = [*rows_of(terms.agreement), (_("Security (§8.7)"), security)]
    return [*describe_lpss(terms.lpss), Section(_("Agreement"), agreement)]


def sections_of(wniosek: Wniosek) -> list[Section]:
    paths: dict[Any, list[str]] = defaultdict(list)
    for path, label, _value in wniosek.answers():
        paths[label.section].append(path)
    return [Section(title, rows_of(wniosek, *names)) for title, names in paths.items()]
