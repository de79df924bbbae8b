from datetime import date, timedelta

from django.db import transaction

from trunkline.activity.events import without_celery
from trunkline.activity.timeline import silent_until
from trunkline.billing.operations.runs import run_billing
from trunkline.core import clock
from trunkline.core.periods import DAY, Span
from trunkline.portal.demo import leased_lines
from trunkline.portal.demo.cast import ZONE, Cast, create_cast
from trunkline.portal.demo.fibre import Fibre
from trunkline.portal.demo.interconnect import Interconnection
from trunkline.portal.demo.leased_lines import faults
from trunkline.portal.demo.leased_lines.beyond import Beyond
from trunkline.portal.demo.mobile import fleet_story
from trunkline.portal.demo.stage import Story, at, play
from trunkline.portal.demo.webhooks import close_the_log, plug_in
from trunkline.portal.models import DemoMark

HISTORY = timedelta(days=470)
NEWS = timedelta(days=10)


@transaction.atomic
def build_history() -> None:
    now, today = clock.now(), clock.today(ZONE)
    with without_celery(), silent_until(now - NEWS), clock.stopped_at(at(today - HISTORY, 9)):
        cast = create_cast()
        plug_in(cast)
        stories = [
            *leased_lines.stories(cast, today),
            *Beyond(cast, today).stories(),
            *faults.stories(cast, now),
            *Fibre(cast, today).stories(),
            *Interconnection(cast, today).stories(),
            fleet_story(cast, today),
            _monthly_billing(cast, today),
        ]
        play(stories, until=now)
    close_the_log()
    DemoMark.objects.create()


def _monthly_billing(cast: Cast, today: date) -> Story:
    """The latest month is left for the visitor to bill."""
    for month in Span(today - HISTORY, Span.period_of(today).first - DAY).months():
        yield at(month.first + 2 * DAY, 9, 20)
        for provider in (cast.provider, cast.french_provider, cast.polish_provider):
            run_billing(actor=cast.staff, provider=provider)
