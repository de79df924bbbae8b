"""A stand-in for KSeF on a local port.

It holds each request and each of its own answers to the ministry's `open-api.json`, keeps to the
rate limits stated there, checks signatures, and decrypts and validates each invoice.
"""

import json
import re
import secrets
import threading
from base64 import b64decode, b64encode
from datetime import UTC, datetime, timedelta
from functools import cache
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import xmlsec
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.padding import PKCS7
from django.core.files.uploadedfile import SimpleUploadedFile
from jsonschema import Draft4Validator
from lxml import etree

from tests.support.einvoices import faults_in, texts_in
from tests.support.shared import shared_file
from trunkline.core import clock

TOKEN = "20260302-EC-0000000000-0000000000-00|nip-9999999999|secret"
WINDOWS = {"perSecond": 1, "perMinute": 60, "perHour": 3600}
OAEP = padding.OAEP(padding.MGF1(hashes.SHA256()), hashes.SHA256(), None)
PEM = serialization.Encoding.PEM


def _with_nulls(node):
    if isinstance(node, list):
        return list(map(_with_nulls, node))
    if not isinstance(node, dict):
        return node
    plain = {key: _with_nulls(value) for key, value in node.items()}
    return {"anyOf": [{"type": "null"}, plain]} if node.get("nullable") is True else plain


@cache
def spec():
    return _with_nulls(
        json.loads(shared_file("standards/ksef/api/open-api.json").read_text("utf-8"))
    )


def check(schema, value):
    Draft4Validator({**schema, "components": spec()["components"]}).validate(value)


def certificate_for(key, serial=1, until=2060):
    name = x509.Name.from_rfc4514_string("CN=Invented,C=PL")
    valid = datetime(2020, 1, 1, tzinfo=UTC), datetime(until, 1, 1, tzinfo=UTC)
    return x509.CertificateBuilder(name, name, key.public_key(), serial, *valid).sign(
        key, hashes.SHA256()
    )


def key_files(password=b"open sesame", **more):
    """A certificate and its protected key, as KSeF hands them out."""
    key = ec.generate_private_key(ec.SECP256R1())
    protection = serialization.BestAvailableEncryption(password)
    return [
        SimpleUploadedFile("ksef.crt", certificate_for(key, **more).public_bytes(PEM)),
        SimpleUploadedFile(
            "ksef.key", key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, protection)
        ),
    ]


@cache
def ministrys_key():
    return rsa.generate_private_key(65537, 2048)


def digest(content):
    return b64encode(sha256(content).digest()).decode()


def with_checksum(start):
    """CRC-8 with the polynomial 7, as in the ministry's page on numbers."""
    crc = 0
    for byte in start.encode():
        crc ^= byte
        for _bit in range(8):
            crc = (crc << 1 ^ 7 * (crc >> 7)) & 255
    return f"{start}-{crc:02X}"


class Answer(Exception):
    def __init__(self, status, body=None, **headers):
        self.status, self.body, self.headers = status, body, headers


def refusal(code):
    return Answer(
        400,
        {
            "exception": {
                "exceptionDetailList": [{"exceptionCode": code, "exceptionDescription": "Odmowa"}]
            }
        },
    )


class StandInKsef:
    """`faults` are met by the next invoices that are sent, one each. None lets one pass."""

    def __init__(self):
        self.faults, self.breaches, self.requests = [], [], []
        self.tokens, self.sign_ins, self.challenges, self.sessions = {}, {}, {}, {}
        self.received, self.accepted = [], {}
        self.is_down, self.blocked_until, self.looks_needed = False, None, 1
        stand_in, self.stall = self, threading.Event()

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                stand_in.serve(self)

            do_GET = do_POST

            def log_message(self, *args):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.stall.set()
        self.server.shutdown()
        self.server.server_close()

    def count(self, path):
        return sum(each == path for each, _when in self.requests)

    def serve(self, http):
        content = http.rfile.read(int(http.headers.get("Content-Length", 0)))
        try:
            answer = self._answer(http, content)
        except Answer as early:
            answer = early
        except Exception as breach:
            self.breaches.append(f"{http.path}: {breach!r}"[:600])
            answer = refusal(21405)
        if answer.status is None:
            return
        is_xml = isinstance(answer.body, bytes)
        body = (
            answer.body
            if is_xml
            else b""
            if answer.body is None
            else json.dumps(answer.body).encode()
        )
        http.send_response(answer.status)
        kind = {"Content-Type": "application/xml" if is_xml else "application/json"} if body else {}
        for name, value in {**kind, "Content-Length": len(body), **answer.headers}.items():
            http.send_header(name.replace("_", "-"), str(value))
        http.end_headers()
        http.wfile.write(body)

    def _answer(self, http, content):
        if self.is_down:
            raise Answer(503)
        assert not self.blocked_until or self.blocked_until <= clock.now(), "Before Retry-After"
        url, method = urlsplit(http.path), http.command.lower()
        template, parts = next(
            (each, match.groups())
            for each in sorted(spec()["paths"], key=lambda each: each.count("{"))
            if method in spec()["paths"][each]
            and (match := re.fullmatch("/v2" + re.sub("{.*?}", "([^/]+)", each), url.path))
        )
        operation = spec()["paths"][template][method]
        self._hold_to_limits(template, operation)
        assert parse_qs(url.query).keys() <= {
            each["name"] for each in operation.get("parameters", ())
        }
        if asked := operation.get("requestBody"):
            kind = http.headers["Content-Type"].partition(";")[0]
            content = json.loads(content) if kind == "application/json" else content.decode()
            check(asked["content"][kind]["schema"], content)
        request = SimpleNamespace(
            body=content, bearer=http.headers.get("Authorization", "").removeprefix("Bearer ")
        )
        if template.startswith("/sessions"):
            self._require(request, "access")
        name = re.sub("[/-]", "_", re.sub("/{.*?}", "", template)).lstrip("_")
        status = next(each for each in operation["responses"] if each.startswith("2"))
        body = getattr(self, f"{method}_{name}")(request, *parts)
        if described := operation["responses"][status].get("content", {}).get("application/json"):
            check(described["schema"], body)
        return Answer(int(status), body)

    def _hold_to_limits(self, template, operation):
        self.requests.append((template, clock.now()))
        for window, most in operation["x-rate-limits"].items():
            since = clock.now() - timedelta(seconds=WINDOWS[window])
            made = sum(each == template and when > since for each, when in self.requests)
            assert made <= most, f"More than {most} {window}"

    def _issue(self, kind, minutes):
        token, until = secrets.token_hex(16), clock.now() + timedelta(minutes=minutes)
        self.tokens[token] = kind, until
        return {"token": token, "validUntil": until.isoformat()}

    def _require(self, request, kind):
        known, until = self.tokens.get(request.bearer, (None, None))
        if known != kind or until <= clock.now():
            raise Answer(401)

    def revoke(self, *kinds):
        self.tokens = {token: each for token, each in self.tokens.items() if each[0] not in kinds}

    # Signing in

    def get_security_public_key_certificates(self, request):
        der = certificate_for(ministrys_key()).public_bytes(serialization.Encoding.DER)
        known = {
            "certificate": b64encode(der).decode(),
            "certificateId": digest(der),
            "publicKeyId": digest(b"key"),
        }
        valid = {"validFrom": "2020-01-01T00:00:00+00:00", "validTo": "2060-01-01T00:00:00+00:00"}
        return [
            {**known, **valid, "usage": [usage]}
            for usage in ("KsefTokenEncryption", "SymmetricKeyEncryption")
        ]

    def post_auth_challenge(self, request):
        challenge = f"20260302-CR-{secrets.token_hex(5)}-{secrets.token_hex(5)}-00".upper()
        moment = self.challenges[challenge] = int(clock.now().timestamp() * 1000)
        return {
            "challenge": challenge,
            "timestamp": clock.now().isoformat(),
            "timestampMs": moment,
            "clientIp": "127.0.0.1",
        }

    def post_auth_ksef_token(self, request):
        said = ministrys_key().decrypt(b64decode(request.body["encryptedToken"]), OAEP).decode()
        assert request.body["contextIdentifier"] == {"type": "Nip", "value": "9999999999"}
        return self._begin_sign_in(
            said == f"{TOKEN}|{self.challenges.pop(request.body['challenge'])}"
        )

    def post_auth_xades_signature(self, request):
        root = etree.fromstring(request.body.encode())
        xmlsec.tree.add_ids(root, ["Id"])
        signature, verifier = root.find("{*}Signature"), xmlsec.SignatureContext()
        der = b64decode(signature.findtext(".//{*}X509Certificate"))
        verifier.key = xmlsec.Key.from_memory(der, xmlsec.KeyFormat.CERT_DER)
        verifier.verify(signature)
        assert self.challenges.pop(root.findtext("{*}Challenge"))
        return self._begin_sign_in(root.findtext(".//{*}Nip") == "9999999999")

    def _begin_sign_in(self, is_right):
        self.sign_ins[reference := secrets.token_hex(18)] = is_right
        return {"referenceNumber": reference, "authenticationToken": self._issue("sign-in", 45)}

    def get_auth(self, request, reference):
        self._require(request, "sign-in")
        status = {
            "code": 200 if self.sign_ins[reference] else 450,
            "description": "Uwierzytelnianie",
        }
        method = {"category": "Token", "code": "token.ksef", "displayName": "Token KSeF"}
        return {
            "startDate": clock.now().isoformat(),
            "authenticationMethod": "Token",
            "authenticationMethodInfo": method,
            "status": status,
        }

    def post_auth_token_redeem(self, request):
        self._require(request, "sign-in")
        del self.tokens[request.bearer]
        return {
            "accessToken": self._issue("access", 15),
            "refreshToken": self._issue("refresh", 7 * 24 * 60),
        }

    def post_auth_token_refresh(self, request):
        self._require(request, "refresh")
        return {"accessToken": self._issue("access", 15)}

    # Invoices

    def post_sessions_online(self, request):
        assert request.body["formCode"] == {
            "systemCode": "FA (3)",
            "schemaVersion": "1-0E",
            "value": "FA",
        }
        secret = request.body["encryption"]
        key = ministrys_key().decrypt(b64decode(secret["encryptedSymmetricKey"]), OAEP)
        cipher = Cipher(
            algorithms.AES256(key), modes.CBC(b64decode(secret["initializationVector"]))
        )
        self.sessions[reference := secrets.token_hex(18)] = SimpleNamespace(
            cipher=cipher, is_open=True, invoices=[]
        )
        return {
            "referenceNumber": reference,
            "validUntil": (clock.now() + timedelta(hours=12)).isoformat(),
        }

    def post_sessions_online_close(self, request, reference):
        self.sessions[reference].is_open = False

    def post_sessions_online_invoices(self, request, reference):
        session, fault = self.sessions[reference], self.faults.pop(0) if self.faults else None
        if fault == "too many":
            self.blocked_until = clock.now() + timedelta(seconds=90)
            raise Answer(
                429,
                {"status": {"code": 429, "description": "Too Many Requests", "details": []}},
                Retry_After=90,
            )
        if fault == "token expired":
            self.revoke("access")
            raise Answer(401)
        if fault == "request lost":
            raise Answer(None)
        if fault == "session closed" or not session.is_open:
            session.is_open = False
            raise refusal(21180)
        xml = self._decrypted(session, request.body)
        entry = {
            "ordinalNumber": len(session.invoices) + 1,
            "referenceNumber": secrets.token_hex(18),
            "invoiceHash": request.body["invoiceHash"],
            "invoicingDate": clock.now().isoformat(),
        }
        self.received.append(texts_in(xml, "P_2")[0])
        outcome = (
            {"status": {"code": fault, "description": "Błąd"}}
            if isinstance(fault, int)
            else self._judged(xml, reference, request.body)
        )
        session.invoices.append(SimpleNamespace(entry=entry, outcome=outcome, looks=0))
        if fault == "answer lost":
            raise Answer(None)
        if fault == "answer late":
            self.stall.wait(5)
            raise Answer(None)
        return {"referenceNumber": entry["referenceNumber"]}

    def _decrypted(self, session, sent):
        sealed = b64decode(sent["encryptedInvoiceContent"])
        assert (digest(sealed), len(sealed)) == (
            sent["encryptedInvoiceHash"],
            sent["encryptedInvoiceSize"],
        )
        unpadder = PKCS7(128).unpadder()
        plain = unpadder.update(session.cipher.decryptor().update(sealed)) + unpadder.finalize()
        assert (digest(plain), len(plain)) == (sent["invoiceHash"], sent["invoiceSize"])
        assert len(plain) <= 1_000_000
        return plain.decode()

    def _judged(self, xml, session, sent):
        assert faults_in("PL", xml) == []
        numbers = {each.number for each in self.accepted.values()}
        assert set(texts_in(xml, "NrKSeFFaKorygowanej")) <= numbers
        if earlier := self.accepted.get(own := texts_in(xml, "P_2")[0]):
            original = {
                "originalSessionReferenceNumber": earlier.session,
                "originalKsefNumber": earlier.number,
            }
            return {
                "status": {"code": 440, "description": "Duplikat faktury", "extensions": original}
            }
        number = with_checksum(f"9999999999-{clock.now():%Y%m%d}-{secrets.token_hex(6).upper()}")
        self.accepted[own] = SimpleNamespace(
            number=number, session=session, xml=xml, is_offline=sent.get("offlineMode")
        )
        return {"ksefNumber": number, "status": {"code": 200, "description": "Sukces"}}

    def get_sessions_invoices(self, request, session, reference=None):
        def shown(invoice):
            invoice.looks += 1
            checking = {"status": {"code": 150, "description": "Trwa przetwarzanie"}}
            return invoice.entry | (
                invoice.outcome if invoice.looks > self.looks_needed else checking
            )

        invoices = self.sessions[session].invoices
        if reference is None:
            return {"invoices": list(map(shown, invoices))}
        return shown(next(each for each in invoices if each.entry["referenceNumber"] == reference))

    def get_sessions_invoices_ksef_upo(self, request, session, number):
        assert any(
            each.outcome.get("ksefNumber") == number for each in self.sessions[session].invoices
        )
        return f"<Potwierdzenie><Numer>{number}</Numer></Potwierdzenie>".encode()
