from uuid import uuid4

import pytest

from tests.support.signing_in import PASSWORD
from trunkline.accounts.models import User


@pytest.fixture(autouse=True)
def _passwords_and_a_cache(world, settings):
    cache = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "LOCATION": uuid4().hex}
    settings.CACHES = {"default": cache}
    for user in vars(world).values():
        if isinstance(user, User):
            user.set_password(PASSWORD)
            user.save()


@pytest.fixture(autouse=True)
def _commit_within_the_request(monkeypatch):
    """As outside a test. allauth announces a new app only after the commit."""
    monkeypatch.setattr("django.db.transaction.on_commit", lambda work, **options: work())
