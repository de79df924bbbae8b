"""What the URLs of Redis, the mail server and PostgreSQL mean, tried on servers of our own."""

import json
import runpy
import socket
import ssl
from smtplib import SMTPNotSupportedError

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from tests.support.certificates import Authority, TlsMailServer, TlsRedis
from tests.support.receivers import running
from tests.support.servers import Installation
from trunkline.activity.smtp import SmtpBackend
from trunkline.portal.server_urls import checked_redis_url, mail_settings
from trunkline.portal.settings import database as database_settings

# Prints which of the four clients got through to Redis.
EACH_CLIENT = """
import json
from django.conf import settings
from django.core.cache import cache
from django.core.cache.backends.redis import RedisCache
from trunkline.web.api.limits import count_request
from trunkline.portal.celery import app
from trunkline.portal.monitoring.readiness import CHECKS

def works(attempt):
    try:
        return bool(attempt())
    except Exception:
        return False

count_request(1)
print(json.dumps({
    "broker": works(lambda: app.connection_for_write().default_channel.client.ping()),
    "cache": works(lambda: RedisCache.add(cache, "key", 1)),
    "limiter": not (settings.HOME / "requests").exists(),
    "probe": next(check for check in CHECKS if check.name == "broker").passes(),
}))
"""


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("certified", "options", "is_trusted"),
    [
        ("127.0.0.1", "?ssl_ca_certs={}", True),
        ("127.0.0.1", "?ssl_ca_certs={}&ssl_cert_reqs=CERT_REQUIRED", True),
        ("127.0.0.1", "", False),
        ("other.example", "?ssl_ca_certs={}", False),
        ("other.example", "?ssl_cert_reqs=none", True),
    ],
)
def test_every_client_of_redis_checks_its_certificate(
    authority, tmp_path, certified, options, is_trusted
):
    installation = Installation(tmp_path / "home", on_servers=False)
    with TlsRedis(authority.certify(certified)) as redis:
        installation.environment["REDIS_URL"] = redis.url + options.format(authority.file)
        status, out, errors = installation.run("shell", "-v0", "-c", EACH_CLIENT)
    assert status == 0, errors
    assert json.loads(out) == dict.fromkeys(["broker", "cache", "limiter", "probe"], is_trusted)
    assert ("CERTIFICATE_VERIFY_FAILED" in errors) != is_trusted


@pytest.fixture
def send(settings):
    def send(url):
        for name, value in mail_settings(url).items():
            setattr(settings, name, value)
        EmailMessage("Hello", "", to=["a@b.example"], connection=SmtpBackend()).send()

    return send


ENCRYPTED = [("smtps", "tls"), ("smtp+ssl", "tls"), ("smtp+tls", "starttls"), ("smtps", "starttls")]


@pytest.mark.parametrize(("scheme", "speaks"), ENCRYPTED)
def test_mail_goes_encrypted(authority, send, scheme, speaks):
    with running(TlsMailServer(authority.certify("127.0.0.1"), speaks)) as server:
        send(f"{scheme}://127.0.0.1:{server.port}?ssl_ca_certs={authority.file}")
    assert server.received == [True]


@pytest.mark.parametrize(("scheme", "speaks"), ENCRYPTED)
@pytest.mark.parametrize(
    ("certified", "options"), [("127.0.0.1", ""), ("other.example", "?ssl_ca_certs={}")]
)
def test_no_mail_goes_to_an_unproven_server(authority, send, scheme, speaks, certified, options):
    server = TlsMailServer(authority.certify(certified), speaks)
    with running(server), pytest.raises(ssl.SSLCertVerificationError):
        send(f"{scheme}://127.0.0.1:{server.port}{options.format(authority.file)}")
    assert server.received == []


@pytest.mark.parametrize("scheme", ["smtps", "smtp+tls"])
def test_mail_never_falls_back_to_no_encryption(authority, send, scheme):
    server = TlsMailServer(authority.certify("127.0.0.1"), "plain")
    with running(server), pytest.raises(SMTPNotSupportedError):
        send(f"{scheme}://127.0.0.1:{server.port}")
    assert server.received == []


@pytest.mark.parametrize(
    ("url", "port", "encryption", "fallback"),
    [
        ("smtps://host", 465, ["SSL"], 25),
        ("smtps://host:587", 587, ["TLS"], None),
        ("smtps://host:25", 25, ["TLS"], None),
        ("smtp+ssl://host", 465, ["SSL"], None),
        ("smtp+tls://me:word@host", 587, ["TLS"], 25),
        ("smtp+tls://host", 25, ["TLS"], None),
        ("smtp://host", 25, [], None),
        ("smtp://host:2525?email_use_tls=1", 2525, ["TLS"], None),
    ],
)
def test_each_form_of_the_mail_url_has_its_port(url, port, encryption, fallback):
    found = mail_settings(url)
    assert (found["EMAIL_PORT"], found.get("EMAIL_FALLBACK_PORT")) == (port, fallback)
    assert [kind for kind in ("SSL", "TLS") if found.get(f"EMAIL_USE_{kind}")] == encryption


@pytest.mark.parametrize(
    ("read", "url", "message"),
    [
        (mail_settings, "imap://host", "EMAIL_URL must start with"),
        (mail_settings, "smtps://me:pass/word@host", "EMAIL_URL has no valid port"),
        (mail_settings, "smtps://host?ssl_ca_certs=absent.pem", "EMAIL_URL.*absent.pem"),
        (checked_redis_url, "rediss://host?ssl_ca_certs=absent.pem", "REDIS_URL.*absent.pem"),
        (checked_redis_url, "rediss://host?ssl_cert_reqs=maybe", "REDIS_URL, ssl_cert_reqs"),
    ],
)
def test_a_faulty_url_is_named(read, url, message):
    with pytest.raises(ImproperlyConfigured, match=message):
        read(url)


@pytest.mark.parametrize(("options", "seconds"), [("", 5), ("?connect_timeout=2", 2)])
@pytest.mark.slow
def test_a_silent_database_is_given_up(monkeypatch, django_db_blocker, options, seconds):
    monkeypatch.delenv("PGCONNECT_TIMEOUT", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as silent, django_db_blocker.unblock():
        port = silent.getsockname()[1]
        monkeypatch.setenv("DATABASE_URL", f"postgres://me@127.0.0.1:{port}/name{options}")
        databases = runpy.run_path(database_settings.__file__)["DATABASES"]
        connection = ConnectionHandler(databases)["default"]
        assert connection.get_connection_params()["connect_timeout"] == seconds
        with pytest.raises(OperationalError, match="timeout expired"):
            connection.ensure_connection()
