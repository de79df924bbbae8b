"""Care of the embedded broker, a SQLite file that stands in for Redis on one machine."""

import sqlite3
from contextlib import closing

import kombu
from django.conf import settings

from trunkline.activity.events import Queue
from trunkline.portal.celery import app


def prepare() -> None:
    """Make its tables once, before several processes race to."""
    if settings.EMBEDDED_BROKER:
        _execute("PRAGMA journal_mode=WAL")
        with app.connection_for_write() as connection:
            for queue in Queue:
                kombu.Queue(queue.value).declare(channel=connection.default_channel)


def purge_consumed() -> None:
    """The transport only hides the messages that it has handed out."""
    if settings.EMBEDDED_BROKER:
        _execute("DELETE FROM kombu_message WHERE NOT visible")


def _execute(statement: str) -> None:
    assert settings.EMBEDDED_BROKER is not None
    with closing(sqlite3.connect(settings.EMBEDDED_BROKER, timeout=30)) as database, database:
        database.execute(statement)
