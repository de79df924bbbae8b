"""The real settings, with Django's admin as the baseline and a clock for making history."""

from trunkline.portal.settings import *  # noqa: F403
from trunkline.portal.settings import INSTALLED_APPS as _PORTAL_APPS

INSTALLED_APPS = [*_PORTAL_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ROOT_URLCONF = "benchmarks.carrier.stock_admin"
CLOCK_IS_MOVABLE = True
# The portal itself refuses a database with tables of an app that it does not have.
MIGRATION_MODULES = {"admin": None}
