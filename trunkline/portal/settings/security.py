"""The keys of stored secrets, and what browsers are told to enforce."""

from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.settings.base import HOME, SITE_URL, env

_secret_key = env.str("TRUNKLINE_SECRET_KEY", "")
_own_key = env.str("TRUNKLINE_ENCRYPTION_KEY", "")
if 0 < len(_own_key) < 32:
    raise ImproperlyConfigured("TRUNKLINE_ENCRYPTION_KEY must be 32 random characters or more.")
# Machines that share a database have only their environment in common. Empty means the file.
ENCRYPTION_KEY = _own_key or (_secret_key if env.str("DATABASE_URL", "") else "")
ENCRYPTION_KEY_FILE = HOME / "encryption-key"
OLD_ENCRYPTION_KEYS = [env.str("TRUNKLINE_OLD_ENCRYPTION_KEY", ""), _secret_key]

# TLS ends at a proxy, which says so in a header.
_IS_BEHIND_TLS = SITE_URL.startswith("https://")

CSRF_TRUSTED_ORIGINS = [SITE_URL]
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("TRUNKLINE_PROXIES", 1 if _IS_BEHIND_TLS else 0)
if _IS_BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = env.int("TRUNKLINE_HSTS_DAYS", 365) * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # The prefix keeps a neighbouring subdomain from planting either cookie.
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "__Host-sessionid", "__Host-csrftoken"

CONTENT_SECURITY_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    # Tabler draws its ticks and arrows, and we the QR code, as data: images.
    "img-src": "'self' data:",
    "font-src": "'self'",
    "connect-src": "'self'",
    "form-action": "'self'",
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}
