from urllib.parse import urlsplit

from django.contrib.messages import constants as message_levels

from trunkline.portal.settings.base import HOME, PACKAGE, SITE_URL

ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "localhost", "127.0.0.1", "[::1]"]

ROOT_URLCONF = "trunkline.portal.urls"
WSGI_APPLICATION = "trunkline.portal.wsgi.application"
MIDDLEWARE = [
    "trunkline.portal.monitoring.middleware.observe_requests",
    "trunkline.web.api.errors.errors_as_json",
    "django.middleware.security.SecurityMiddleware",
    "trunkline.portal.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "trunkline.portal.middleware.refuse_unreadable_requests",
    "trunkline.portal.middleware.as_unit_of_work",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "trunkline.accounts.languages.speak_the_users_language",
    "django_htmx.middleware.HtmxMiddleware",
    "trunkline.portal.middleware.SignInRequired",
    "trunkline.portal.monitoring.outages.ExplainOutages",
    "trunkline.accounts.signing_in.two_factor.TwoFactorRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "trunkline.infrastructure.changes.dating.date_changes_after_writes",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "trunkline.web.templatetags.ui",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "trunkline.portal.navigation.frame",
            ],
        },
    }
]
FORM_RENDERER = "trunkline.web.forms.Renderer"
MESSAGE_TAGS = {message_levels.ERROR: "danger"}
DJANGO_TABLES2_TEMPLATE = "core/table.html"

STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static"]
# Served straight from the package, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600
MEDIA_ROOT = HOME / "files"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("it", "Italiano"), ("fr", "Français"), ("pl", "Polski")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
FORMAT_MODULE_PATH = "trunkline.web.formats"
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"

# An order may tick thousands of services.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
