"""Lead times, hours, and the guarantees of article 11."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Column, Grid
from trunkline.offers.fibre.choices import EvolutionKind, Sla

_TIMES, _GUARANTEES = _("Times"), _("Service levels: repair and availability")
_BANDS = {
    "1": _("First band"),
    "2": _("Second band"),
    "3": _("Third band"),
    "beyond": _("Beyond that"),
}

GRIDS = [
    Grid.of_hours(
        _TIMES,
        "Art. 1, 10.8",
        {"working": _("Heures ouvrées and heures ouvrables"), "night": _("Maintenance window")},
    ),
    Grid(
        "limits",
        _("Notices and time limits"),
        _TIMES,
        "Art. 5, 7, 8, 9.3, 10.8, Annexe 6",
        {
            "query_hours": _("Hours after which an unquestioned order is accepted"),
            "site_ready_days": _("Jours ouvrés before delivery by which the site is ready"),
            "trunk_months": _("Months of commitment on a Tronc"),
            "delivery_days": _("Jours ouvrés from acceptance to delivery"),
            "contest_days": _("Jours ouvrés in which to contest an avis"),
            "early_cancellation_days": _("Days after acceptance in which cancelling is early"),
            "insolvency_months": _("Months of fees owed despite insolvency"),
            "return_days": _("Days in which to return equipment"),
            "bulk_operations": _("Number of similar operations above which staff quote"),
            "out_of_hours_weeks": _("Weeks added out of hours"),
            "delay_notice_days": _("Days of notice for a delay of the customer's"),
            "postponement_days": _("Days by which the customer may postpone"),
            "own_works_days": _("Days for the customer's own works"),
            "cabling_quote_days": _("Jours ouvrés in which to accept a quote for cabling"),
            "wasted_visits": _("Wasted visits that start a cancellation"),
            "last_chance_days": _("Days then left to answer or give access"),
            "notice_months": _("Months of notice to end a service"),
            "reminder_days": _("Days after which the reminder for equipment goes out"),
            "works_notice_days": _("Days of notice for works that interrupt service"),
            "harmless_works_notice_days": _("Days of notice for other works"),
            "terms_notice_months": _("Months of notice for new terms or prices"),
            "exchanges_notice_days": _("Days of notice for a major change in how orders are sent"),
            "exit_months": _("Months in which to leave after a substantial change of prices"),
            "refusal_days": _("Days in which to refuse a change to the service"),
            "deposit_months": _("Months of billing in a deposit"),
            "deposit_days": _("Days in which to pay a deposit"),
            "deposit_notice_days": _("Days of formal notice before a deposit can be drawn on"),
            "deposit_wait_months": _("Months of service before a deposit can be asked for later"),
            "deposit_review_months": _("Months between reviews of a deposit"),
            "deposit_release_months": _("Months after the last service until a deposit goes back"),
        },
        (Column.whole("value", _("Value")),),
    ),
    Grid(
        "lead_times",
        _("Lead times of changes"),
        _TIMES,
        "Annexe 6 §2",
        dict(EvolutionKind.choices),
        (
            Column.whole("weeks", _("Weeks")),
            Column.whole("with_appointment", _("With an appointment")),
        ),
    ),
    Grid(
        "guarantees",
        _("GTR and yearly cap"),
        _GUARANTEES,
        "Art. 11.1, 11.3",
        dict(Sla.choices),
        (
            Column.figure("hours", _("Hours to repair")),
            Column.figure("cap", _("Yearly cap, in monthly fees")),
        ),
    ),
    *(
        Grid(
            f"repair_{sla}",
            format_lazy("{}: {}", _("Late repair"), sla.label),
            _GUARANTEES,
            "Art. 11.3.1",
            _BANDS,
            (
                Column.figure("up_to", _("Outage of up to (hours)")),
                Column.figure("percent", _("% of the monthly fee")),
            ),
            gaps={("beyond", "up_to")},
            limits="up_to",
        )
        for sla in Sla
    ),
    *(
        Grid(
            f"availability_{sla}",
            format_lazy("{}: {}", _("Yearly availability"), sla.label),
            _GUARANTEES,
            "Art. 11.3.2",
            _BANDS,
            (
                Column.figure("below", _("Availability below (%)")),
                Column.figure("percent", _("% of the yearly fee")),
            ),
            gaps={("beyond", "below")},
            limits="below",
            note=_("The limit of the third band is what is guaranteed."),
        )
        for sla in Sla
    ),
]
