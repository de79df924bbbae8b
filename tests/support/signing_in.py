"""A person's phone, and an identity provider on the loopback interface."""

import hashlib
import json
import time
from base64 import b32decode, urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

PASSWORD = "correct horse battery"


def code_for(key, *, in_seconds=0):
    return TOTP(b32decode(key), 6, SHA1(), 30).generate(time.time() + in_seconds).decode()


def sign_in(name, password=PASSWORD, **environment):
    """The browser, and the page at which it ends up."""
    browser = Client(**environment)
    answers = {"login": name, "password": password}
    return browser, browser.post("/accounts/login/", answers, follow=True)


def is_signed_in(browser):
    return browser.get("/orders/").status_code == 200


def set_up_app(browser):
    """Returns the key, and the recovery codes."""
    key = browser.get("/accounts/two-factor/on/").context["form"].secret
    page = browser.post("/accounts/two-factor/on/", {"code": code_for(key)}, follow=True)
    return key, page.context["unused_codes"]


class IdentityProvider(ThreadingHTTPServer):
    """It vouches for `person`. `token_claims` spoil its ID token."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Providing)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.key, self.person, self.token_claims = ec.generate_private_key(ec.SECP256R1()), {}, {}
        self.is_down = False

    def approve(self, address):
        """Where it sends a browser that came to this address."""
        assert address.startswith(f"{self.url}/authorize?")
        self.asked = dict(parse_qsl(urlsplit(address).query))
        answer = {"code": "one-time", "state": self.asked["state"]}
        return f"{self.asked['redirect_uri']}?{urlencode(answer)}"

    def tokens(self, form):
        digest = hashlib.sha256(form["code_verifier"].encode()).digest()
        challenge = urlsafe_b64encode(digest).rstrip(b"=").decode()
        given = (form["code"], form["client_secret"], challenge)
        if given != ("one-time", "shared", self.asked["code_challenge"]):
            return None
        now = int(time.time())
        claims = {"iss": self.url, "aud": "portal", "iat": now, "exp": now + 60}
        claims |= {"sub": self.person["sub"], **self.token_claims}
        return {"access_token": "access", "id_token": jwt.encode(claims, self.key, "ES256")}


class _Providing(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        configuration = {
            "issuer": url,
            "authorization_endpoint": f"{url}/authorize",
            "token_endpoint": f"{url}/token",
            "userinfo_endpoint": f"{url}/userinfo",
            "jwks_uri": f"{url}/keys",
        }
        pages = {
            "/.well-known/openid-configuration": configuration,
            "/userinfo": self.server.person,
        }
        self._answer(None if self.server.is_down else pages.get(self.path))

    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self._answer(self.server.tokens(dict(parse_qsl(form))))

    def _answer(self, content):
        self.send_response(200 if content else 400)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content or {"error": "invalid_request"}).encode())

    def log_message(self, *arguments):
        pass
