from pathlib import Path

import environ

from trunkline.portal import home

env = environ.Env()

PACKAGE = Path(__file__).resolve().parents[2]
HOME = home.find_home()

EXTRA_OFFER_APPS = env.list("TRUNKLINE_EXTRA_OFFERS", default=[])
OFFER_APPS = [
    "trunkline.offers.leased_lines",
    "trunkline.offers.fibre",
    "trunkline.offers.interconnect",
    "trunkline.offers.mobile",
    "trunkline.offers.defined",
    *EXTRA_OFFER_APPS,
]
OWN_APPS = [
    "trunkline.infrastructure",
    "trunkline.web",
    "trunkline.accounts",
    "trunkline.activity",
    "trunkline.imports",
    "trunkline.catalog",
    "trunkline.billing",
    "trunkline.orders",
    "trunkline.sla",
    "trunkline.usage",
    "trunkline.integrations",
    "trunkline.reports",
    "trunkline.declarations",
    *OFFER_APPS,
    "trunkline.portal",
]
INSTALLED_APPS = [
    *OWN_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_filters",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]

DEMO_CLOCK_FILE = HOME / home.DEMO_CLOCK
DEMO = CLOCK_IS_MOVABLE = DEMO_CLOCK_FILE.exists()

DEBUG = env.bool("TRUNKLINE_DEBUG", False)
SECRET_KEY = env.str("TRUNKLINE_SECRET_KEY", "") or home.secret_key(HOME)
SITE_URL = env.str("TRUNKLINE_URL", "http://127.0.0.1:8000").rstrip("/")
