"""Reading the URLs of the servers that we use, where the libraries' own readings are unsafe."""

import ssl
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

_STARTTLS_PORTS = (25, 587)


def checked_redis_url(url: str) -> str:
    """Spells out the checks of TLS, since each client has other defaults and Celery's are none."""
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must start with redis:// or rediss://.")
    if not url.startswith("rediss://"):
        return url
    parts = urlsplit(url)
    options = dict(parse_qsl(parts.query))
    # Celery's manual writes CERT_REQUIRED, which the other clients do not understand.
    demand = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise ImproperlyConfigured("In REDIS_URL, ssl_cert_reqs must be required or none.")
    options["ssl_cert_reqs"] = demand
    if demand != "none":
        options.setdefault("ssl_check_hostname", "true")
    _authority_file("REDIS_URL", options)
    return parts._replace(query=urlencode(options)).geturl()


def mail_settings(url: str) -> dict[str, object]:
    """Django's settings, and two that `SmtpBackend` adds."""
    parts = urlsplit(url)
    if parts.scheme not in Env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must start with smtps://, smtp+tls:// or smtp://.")
    try:
        port = parts.port
    except ValueError:
        raise ImproperlyConfigured(
            "EMAIL_URL has no valid port. In a password, write / ? and # as %2F, %3F and %23."
        ) from None
    found = Env.email_url_config(url)
    options = dict(parse_qsl(parts.query))
    found["EMAIL_AUTHORITY_FILE"] = _authority_file("EMAIL_URL", options)
    if {"EMAIL_USE_TLS", "EMAIL_USE_SSL"} & {name.upper() for name in options}:
        return found
    if parts.scheme == "smtps" and port not in _STARTTLS_PORTS:
        # django-environ reads it as STARTTLS, so some installations name such a server this way.
        found |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True, "EMAIL_FALLBACK_PORT": port or 25}
    elif parts.scheme == "smtp+tls" and parts.username and not port:
        found |= {"EMAIL_PORT": 587, "EMAIL_FALLBACK_PORT": 25}
    found["EMAIL_PORT"] = found["EMAIL_PORT"] or (465 if found.get("EMAIL_USE_SSL") else 25)
    return found


def _authority_file(variable: str, options: dict[str, str]) -> str | None:
    path = options.get("ssl_ca_certs")
    if path:
        try:
            ssl.create_default_context(cafile=path)
        except OSError:
            raise ImproperlyConfigured(
                f"In {variable}, ssl_ca_certs must name a readable file of PEM certificates, "
                f"and {path} is not one."
            ) from None
    return path
