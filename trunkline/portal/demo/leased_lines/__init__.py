"""Who ordered which circuit when. The plots say what then happened."""

from datetime import date, timedelta
from decimal import Decimal

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.records import open_agreement, save_record
from trunkline.catalog import operations as price_lists
from trunkline.catalog.queries import price_list_on
from trunkline.core import clock
from trunkline.offers.leased_lines.models import Exchange
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.leased_lines import plots
from trunkline.portal.demo.leased_lines.plots import Request
from trunkline.portal.demo.stage import Story, at

# Town centres, standing in for exchanges.
TOWNS = {
    "Ancona": ("43.6158", "13.5189"),
    "Bari": ("41.1171", "16.8719"),
    "Bergamo": ("45.6983", "9.6773"),
    "Bologna": ("44.4949", "11.3426"),
    "Brescia": ("45.5416", "10.2118"),
    "Firenze": ("43.7696", "11.2558"),
    "Genova": ("44.4056", "8.9463"),
    "Milano": ("45.4642", "9.1900"),
    "Modena": ("44.6471", "10.9252"),
    "Napoli": ("40.8518", "14.2681"),
    "Padova": ("45.4064", "11.8768"),
    "Palermo": ("38.1157", "13.3615"),
    "Roma": ("41.9028", "12.4964"),
    "Salerno": ("40.6824", "14.7681"),
    "Torino": ("45.0703", "7.6869"),
    "Verona": ("45.4384", "10.9916"),
}

_PREMIUM = {"premium_repair": True, "premium_availability": True}


def stories(cast: Cast, today: date) -> list[Story]:
    for town, (latitude, longitude) in TOWNS.items():
        exchange = Exchange(
            provider=cast.provider,
            code=town.upper(),
            name=f"{town} Centro",
            latitude=Decimal(latitude),
            longitude=Decimal(longitude),
        )
        save_record(actor=cast.staff, record=exchange)
    first, second, third = cast.customer, cast.customer2, cast.customer3
    _agree(cast, first, "CD-0417", days_to_pay=60)
    _agree(cast, second, "CD-0522", terms={"spend_band": "over_3m"})
    _agree(cast, third, "CD-0638", credits_without_claim=True)
    # Days ago, who, what happens, and the circuit.
    script = [
        (462, first, plots.on_time, Request("2m", "Milano", "Torino", term_years=3, **_PREMIUM)),
        (455, second, plots.on_time, Request("34m", "Napoli", "Roma", term_years=3)),
        (448, first, plots.on_time, Request("64k", "Milano", "Bergamo")),
        (440, first, plots.late_and_credited, Request("2m", "Milano", "Bologna", term_years=2)),
        (421, third, plots.on_time, Request("512k", "Bologna", "Modena", term_years=2)),
        (400, second, plots.with_permits, Request("2m", "Napoli", "Bari", premium_repair=True)),
        (377, first, plots.late_and_forgotten, Request("256k", "Brescia", "Verona")),
        (350, first, plots.with_works, Request("155m", "Milano", "Roma", term_years=3)),
        (331, second, plots.cancelled, Request("768k", "Salerno", "Napoli")),
        (310, first, plots.site_never_opens, Request("128k", "Genova", "Torino")),
        (288, third, plots.late, Request("2m", "Bologna", "Ancona")),
        (262, first, plots.on_time, Request("cda-4w", "Milano", "Brescia", special_quality=True)),
        (240, second, plots.rejected, Request("622m", "Napoli", "Palermo")),
        (
            215,
            second,
            plots.late_and_credited,
            Request("2m", "Roma", "Firenze", premium_provisioning=True),
        ),
        (190, first, plots.with_a_question, Request("2m", "Padova", "Verona", term_years=2)),
        (120, first, plots.quoted, Request("34m", "Milano", "Padova")),
        (104, second, plots.late_and_claimed, Request("2m", "Napoli", "Palermo", term_years=2)),
        (86, first, plots.late, Request("2m", "Milano", "Genova", term_years=2)),
        (62, first, plots.undelivered, Request("2m", "Torino", "Firenze")),
        (47, second, plots.undelivered, Request("2m", "Roma", "Ancona", term_years=3)),
        (33, third, plots.site_never_opens, Request("256k", "Bologna", "Padova")),
        (24, first, plots.undelivered, Request("34m", "Milano", "Verona", term_years=3)),
        (12, first, plots.works_proposed, Request("2m", "Bergamo", "Brescia", premium_repair=True)),
        (9, second, plots.question_asked, Request("512k", "Napoli", "Salerno")),
        (7, first, plots.quoted, Request("155m", "Milano", "Bologna", term_years=3, **_PREMIUM)),
        (5, first, plots.drafted, Request("2m", "Milano", "Modena")),
        (4, third, plots.received, Request("768k", "Bologna", "Porretta Terme", distance_km="48")),
        (3, second, plots.received, Request("2m", "Napoli", "Roma", premium_provisioning=True)),
    ]
    return [
        _price_cut(cast, today - timedelta(days=200)),
        *(
            plot(plots.Scene(cast, buyer, request, today - timedelta(days=days_ago)))
            for days_ago, buyer, plot, request in script
        ),
    ]


def _agree(cast: Cast, buyer: User, reference: str, **terms: object) -> None:
    agreement = Agreement(
        provider=cast.provider,
        customer=buyer.customer,
        offer_key="leased_lines",
        reference=reference,
        starts_on=clock.today(ZONE),
    )
    open_agreement(actor=cast.admin, record=agreement)
    for name, value in terms.items():
        setattr(agreement, name, value)
    save_record(actor=cast.admin, record=agreement)


def _price_cut(cast: Cast, day: date) -> Story:
    """Left as a draft, so that the demo prices as the published offer does."""
    yield at(day, 11)
    current = price_list_on("leased_lines", day)
    draft = price_lists.copy_to_draft(actor=cast.admin, price_list=current, name="Cheaper 2 Mbit/s")
    price_lists.set_figures(
        actor=cast.admin,
        price_list=draft,
        grid=draft.layout.grids["activation_up_to_3m"],
        figures={"2m": {"1y": Decimal(949), "2y": Decimal(849), "3y": Decimal(749)}},
    )
