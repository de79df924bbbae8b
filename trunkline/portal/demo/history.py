from collections.abc import Callable
from datetime import timedelta

from django.db import transaction

from trunkline.activity.events import without_celery
from trunkline.activity.timeline import silent_until
from trunkline.core import clock
from trunkline.portal.demo import leased_lines
from trunkline.portal.demo.back_office import BackOffice
from trunkline.portal.demo.buying import buying_story
from trunkline.portal.demo.cast import ZONE, create_cast
from trunkline.portal.demo.deals import Deals
from trunkline.portal.demo.fibre import Fibre
from trunkline.portal.demo.interconnect import Interconnection
from trunkline.portal.demo.leased_lines import faults
from trunkline.portal.demo.leased_lines.beyond import Beyond
from trunkline.portal.demo.mobile import fleet_story
from trunkline.portal.demo.money import Books
from trunkline.portal.demo.moving_in import moving_in_story
from trunkline.portal.demo.own_offers import StarterSales
from trunkline.portal.demo.saved_views import save_views
from trunkline.portal.demo.stage import at, play
from trunkline.portal.demo.webhooks import close_the_log, plug_in
from trunkline.portal.models import DemoMark

HISTORY = timedelta(days=470)
NEWS = timedelta(days=10)


@transaction.atomic
def build_history(show_percent: Callable[[int], None] = lambda percent: None) -> None:
    now, today = clock.now(), clock.today(ZONE)
    with without_celery(), silent_until(now - NEWS), clock.stopped_at(at(today - HISTORY, 9)):
        cast = create_cast()
        plug_in(cast)
        stories = [
            *BackOffice(cast, today, today - HISTORY).stories(),
            *leased_lines.stories(cast, today),
            *Beyond(cast, today).stories(),
            *faults.stories(cast, now),
            *Fibre(cast, today).stories(),
            *Interconnection(cast, today).stories(),
            fleet_story(cast, today),
            moving_in_story(cast, today),
            *(starters := StarterSales(cast, today)).stories(),
            *Deals(cast, starters).stories(),
            buying_story(cast, today),
            *Books(cast, today - HISTORY, today).stories(),
        ]
        play(stories, now, lambda moment: show_percent(100 - 100 * (now - moment) // HISTORY))
    close_the_log()
    save_views()
    DemoMark.objects.create()
