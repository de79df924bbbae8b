from datetime import UTC, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpResponse
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, vDuration

from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.core.periods import DAY
from trunkline.integrations.calendar.deadlines import Deadline, deadlines_for
from trunkline.web.plain_text import without_controls

REFRESH = timedelta(hours=1)


def feed_response(user: User) -> HttpResponse:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Trunkline//Deadlines//EN")
    calendar.add("x-wr-calname", _("Trunkline deadlines"))
    calendar.add("refresh-interval", vDuration(REFRESH), parameters={"VALUE": "DURATION"})
    for deadline in deadlines_for(user):
        calendar.add_component(_event(deadline))
    headers = {"Cache-Control": "private, no-cache"}
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8", headers=headers)


def _event(deadline: Deadline) -> Event:
    link, event = settings.SITE_URL + deadline.path, Event()
    # No date is part of it, so a deadline that moves is the same event on another day.
    event.add("uid", f"{deadline.kind}-{deadline.reference}@{urlsplit(link).hostname}")
    event.add("dtstamp", clock.now())
    event.add(
        "summary", " ".join(without_controls(f"{deadline.reference}: {deadline.title}").split())
    )
    event.add("description", without_controls(f"{deadline.description}\n{link}").strip())
    event.add("url", link)
    event.add("transp", "TRANSPARENT")
    if deadline.at is None:
        event.add("dtstart", deadline.day)
        event.add("dtend", deadline.day + DAY)
    else:
        event.add("dtstart", deadline.at.astimezone(UTC))
    if deadline.until:
        event.add("dtend", deadline.until.astimezone(UTC))
    return event
