"""Setting a home up, or bringing it up to date. Progress goes to standard error."""

import fcntl
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection

from trunkline.accounts.models import Provider, User
from trunkline.billing.bundled import install_bundled_tax_rules
from trunkline.billing.differences.finding import hold_differences_of_upgrade
from trunkline.catalog.bundled import install_bundled_price_lists
from trunkline.core.errors import Refusal
from trunkline.portal.models import DemoMark
from trunkline.portal.schema import update_schema

# Any number will do, as long as every machine uses the same.
_SETUP_LOCK = 0x7452_554E_4B


@contextmanager
def setup_lock() -> Iterator[None]:
    """Machines that share a PostgreSQL database have no folder in common, so it holds the lock."""
    if connection.vendor == "sqlite":
        with (settings.HOME / "setup.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_SETUP_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_SETUP_LOCK])


def prepare_home(*, keep_copy: bool = True) -> None:
    with setup_lock():
        update_schema(keep_copy=keep_copy)
        install_bundled_data()
        if count := hold_differences_of_upgrade():
            print(
                f"Amounts that this version works out differently: {count}. Nothing was posted. "
                "Staff post or waive each under Billing, Differences.",
                file=sys.stderr,
            )
    if settings.DEMO and holds_real_data():
        raise Refusal(f"{settings.HOME} is a demo's home, but the database holds real data.")


def install_bundled_data() -> None:
    install_bundled_price_lists()
    install_bundled_tax_rules()


def holds_real_data() -> bool:
    if DemoMark._meta.db_table not in connection.introspection.table_names():
        return False
    return (User.objects.exists() or Provider.objects.exists()) and not DemoMark.objects.exists()
