"""The real settings on a throw-away home. `pytest --on-servers` uses PostgreSQL and Redis."""

import atexit
import os
import shutil
import sys
import tempfile
import zlib

POSTGRES_URL = os.environ.get("TEST_DATABASE_URL", "postgres://postgres@127.0.0.1/postgres")
REDIS_SERVER_URL = os.environ.get("TEST_REDIS_URL", "redis://127.0.0.1:6379/0")

# Kept in the environment, which pytest's worker processes inherit.
if "--on-servers" in sys.argv:
    os.environ["TEST_ON_SERVERS"] = "1"
ON_SERVERS = bool(os.environ.get("TEST_ON_SERVERS"))

_home = tempfile.mkdtemp(prefix="trunkline-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
os.environ.update(
    TRUNKLINE_HOME=_home,
    TRUNKLINE_URL="http://testserver",
    DATABASE_URL=POSTGRES_URL if ON_SERVERS else "",
    REDIS_URL="",
    STORAGE_URL="",
    EMAIL_URL="",
    TRUNKLINE_ENCRYPTION_KEY="",
    TRUNKLINE_BACKUP_PASSPHRASE="",
    TRUNKLINE_OIDC_ISSUER="",
    TRUNKLINE_SEND_WEBHOOKS="false",
    TRUNKLINE_SEND_E_INVOICES="false",
)

from trunkline.portal.settings import *  # noqa: E402, F403
from trunkline.portal.settings import DATABASES, HOME  # noqa: E402

# A file, not memory, so that threads contend for it as processes do.
# On a server, each checkout has its own, so that two can test at once.
_on_server = f"trunkline_tests_{zlib.crc32(__file__.encode()):x}"
DATABASES["default"]["TEST"] = {"NAME": _on_server if ON_SERVERS else str(HOME / "tests.db")}
CLOCK_IS_MOVABLE = True
# While the clock stands still, a minute never ends.
API_RATE_LIMIT = 0
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}
MAIL_TRANSPORT = "django.core.mail.backends.locmem.EmailBackend"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
