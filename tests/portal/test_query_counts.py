"""Each page's number of queries. After a deliberate change, run this with PIN_QUERIES=1."""

import json
import os
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.portal.access import access_table

pytestmark = pytest.mark.both_databases

PINNED = Path(__file__).with_name("query_counts.json")
# The sign-in library's pages, and what is answered before any page is.
NOT_OURS = ("account_", "mfa_", "openid_", "socialaccount_", "healthz", "readyz", "metrics")


def queries_of(client, url):
    """The first visit fills caches and marks news as read. None for a file or a redirect."""
    response = client.get(url)
    if response.status_code != 200 or not response["Content-Type"].startswith(
        ("text/html", "application/json")
    ):
        return None
    with CaptureQueriesContext(connection) as captured:
        client.get(url)
    return len(captured)


@pytest.mark.slow
def test_no_page_makes_more_queries_than_it_did(world, things):
    users = [world.staff, world.account_admin, world.admin]
    browsers = {user: world.browser(user) for user in users}
    programs = {user: world.api(user) for user in users}
    counts = {"home, for a customer": queries_of(browsers[world.account_admin], "/")}
    for name, access in access_table(world, things).items():
        user = next((user for user in users if user.role in access.read), None)
        is_api = name.startswith(("api:", "tmf:"))
        is_pinned = name.endswith(("-list", "-detail")) if is_api else not name.startswith(NOT_OURS)
        if user and is_pinned:
            client = (programs if is_api else browsers)[user]
            if count := queries_of(client, reverse(name, args=access.args)):
                counts[name] = count
    if os.environ.get("PIN_QUERIES"):
        PINNED.write_text(json.dumps(counts, indent=2, sort_keys=True) + "\n")
    assert counts == json.loads(PINNED.read_text())
