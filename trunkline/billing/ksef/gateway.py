"""KSeF's API for one connection: signed in, and within its limits. Only the job imports this."""

import time
from base64 import b64encode
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar

import httpx
from django.conf import settings
from django.utils.translation import gettext as _
from ksef_client import KsefClient, KsefClientOptions
from ksef_client import models as api
from ksef_client.exceptions import KsefHttpError
from ksef_client.services import auth, crypto, xades

from trunkline.billing.ksef.certificates import KeyPair
from trunkline.billing.ksef.memory import MINUTE, Expiring, KsefMemory, OpenSession, TooEarly
from trunkline.billing.models import KsefConnection
from trunkline.core import clock

T = TypeVar("T")
SECONDS_FOR_AN_ANSWER = 30
LOOKS_AT_A_SIGN_IN = 5
_FA3 = api.FormCode(system_code="FA (3)", schema_version="1-0E", value="FA")
_SIGNING_IN, _DONE = 100, 200


class KsefSaidNo(Exception):
    """KSeF answered, and did not do what was asked."""

    def __init__(self, text: str, codes: Collection[int] = ()) -> None:
        super().__init__(text)
        self.codes = codes


class SignInRefused(Exception):
    """Nothing can be done until someone mends the credentials."""


class NoAnswer(Exception):
    """A request may or may not have been carried out."""


class KsefGateway:
    """`keep` is called whenever its memory has changed in a way that must not be lost."""

    def __init__(
        self, connection: KsefConnection, memory: KsefMemory, keep: Callable[[], None]
    ) -> None:
        self.connection, self.memory, self.keep = connection, memory, keep
        address = settings.KSEF_ADDRESSES[connection.environment][0]
        self.client = KsefClient(
            KsefClientOptions(base_url=address, timeout_seconds=SECONDS_FOR_AN_ANSWER)
        )

    def close(self) -> None:
        self.client.close()

    def session(self) -> OpenSession:
        if self.memory.session and self.memory.session.is_good:
            return self.memory.session
        key = self._public_key("SymmetricKeyEncryption")
        secret = crypto.build_encryption_data(key.certificate, public_key_id=key.public_key_id)
        assert secret.encryption_info is not None
        asked = api.OpenOnlineSessionRequest(form_code=_FA3, encryption=secret.encryption_info)
        opened = self._signed_in("open", partial(self.client.sessions.open_online_session, asked))
        session = self.memory.session = OpenSession(
            value=opened.reference_number,
            valid_until=datetime.fromisoformat(str(opened.valid_until)),
            key=secret.key.hex(),
            iv=secret.iv.hex(),
        )
        self.keep()
        return session

    def close_session(self) -> None:
        if (session := self.memory.session) and session.is_good:
            with suppress(KsefSaidNo):
                self._signed_in(
                    "close", partial(self.client.sessions.close_online_session, session.value)
                )
        self.memory.session = None

    def send(self, session: OpenSession, xml: str, is_offline: bool) -> str:
        """Returns the reference under which KSeF goes on to check it."""
        key, iv = bytes.fromhex(session.key), bytes.fromhex(session.iv)
        asked = crypto.build_send_invoice_request(xml.encode(), key, iv, offline_mode=is_offline)
        send = partial(self.client.sessions.send_online_invoice, session.value, asked)
        return self._signed_in("send", send).reference_number

    def status(self, session: str, reference: str) -> api.SessionInvoiceStatusResponse:
        return self._signed_in(
            "status", partial(self.client.sessions.get_session_invoice_status, session, reference)
        )

    def invoices_in(self, session: str) -> Iterator[api.SessionInvoiceStatusResponse]:
        further = None
        while True:
            ask = partial(
                self.client.sessions.get_session_invoices,
                session,
                page_size=1000,
                continuation_token=further,
            )
            page = self._signed_in("list", ask)
            yield from page.invoices
            if not (further := page.continuation_token):
                return

    def receipt(self, session: str, ksef_number: str) -> bytes:
        ask = partial(self.client.sessions.get_session_invoice_upo_by_ksef, session, ksef_number)
        return self._signed_in("receipt", ask)

    def access_token(self) -> str:
        memory = self.memory
        if not (memory.access and memory.access.is_good):
            memory.access = self._renewed() or self._sign_in()
            self.keep()
        return memory.access.value

    def _signed_in(self, kind: str, request: Callable[..., T]) -> T:
        try:
            return self._ask(kind, partial(request, access_token=self.access_token()))
        except KsefSaidNo as refusal:
            if HTTPStatus.UNAUTHORIZED not in refusal.codes:
                raise
        self.memory.access = None
        return self._ask(kind, partial(request, access_token=self.access_token()))

    def _ask(self, kind: str, request: Callable[[], T]) -> T:
        self.memory.count(kind)
        self.keep()
        try:
            return request()
        except httpx.HTTPError as error:
            raise NoAnswer(_("KSeF did not answer: %(error)s") % {"error": repr(error)}) from error
        except KsefHttpError as error:
            is_limited = error.status_code == HTTPStatus.TOO_MANY_REQUESTS
            if is_limited or error.retry_after:
                self.memory.not_before = clock.now() + (
                    timedelta(seconds=error.retry_after or 0) or MINUTE
                )
            if is_limited and self.memory.not_before:
                raise TooEarly(self.memory.not_before) from error
            if not HTTPStatus.BAD_REQUEST <= error.status_code < HTTPStatus.INTERNAL_SERVER_ERROR:
                raise NoAnswer(
                    _("KSeF did not answer: %(error)s") % {"error": error.status_code}
                ) from error
            raise _refusal(error) from error

    def _renewed(self) -> Expiring | None:
        if not ((refresh := self.memory.refresh) and refresh.is_good):
            return None
        try:
            return _kept(
                self._ask(
                    "", partial(self.client.auth.refresh_access_token, refresh.value)
                ).access_token
            )
        except KsefSaidNo:
            return None

    def _sign_in(self) -> Expiring:
        """A qualified certificate can take minutes to check, so a later pass may finish this."""
        memory, client = self.memory, self.client.auth
        try:
            if not (memory.signing_in and memory.signing_in[0].is_good):
                begun = self._prove_who_we_are()
                memory.signing_in = _kept(begun.authentication_token), begun.reference_number
            token, reference = memory.signing_in
            for look in range(LOOKS_AT_A_SIGN_IN):
                time.sleep(look / 2)
                status = self._ask(
                    "", partial(client.get_auth_status, reference, token.value)
                ).status
                if status.code != _SIGNING_IN:
                    break
            else:
                raise TooEarly(clock.now() + MINUTE / 2)
            memory.signing_in = None
            if status.code != _DONE:
                raise KsefSaidNo(described(status))
            tokens = self._ask("", partial(client.redeem_token, token.value))
        except KsefSaidNo as refusal:
            memory.signing_in = None
            raise SignInRefused(
                _("KSeF refused the sign-in: %(why)s") % {"why": refusal}
            ) from refusal
        memory.refresh = _kept(tokens.refresh_token)
        return _kept(tokens.access_token)

    def _prove_who_we_are(self) -> api.AuthenticationInitResponse:
        connection, client = self.connection, self.client.auth
        challenge = self._ask("", client.get_challenge)
        if connection.secret_certificate:
            xml = auth.build_auth_token_request_xml(
                challenge=challenge.challenge,
                context_identifier_type="nip",
                context_identifier_value=connection.nip,
            )
            signed = xades.sign_xades_enveloped(xml, *KeyPair.of(connection.secret_certificate))
            begun = self._ask("", partial(client.submit_xades_auth_request, signed))
            assert begun is not None
            return begun
        key = self._public_key("KsefTokenEncryption")
        secret = crypto.encrypt_ksef_token_rsa(
            key.certificate, str(connection.token), challenge.timestamp_ms
        )
        asked = auth.build_ksef_token_auth_request(
            challenge=challenge.challenge,
            context_identifier_type="nip",
            context_identifier_value=connection.nip,
            encrypted_token_base64=b64encode(secret).decode(),
            public_key_id=key.public_key_id,
        )
        return self._ask("", partial(client.submit_ksef_token_auth, asked))

    def _public_key(self, usage: str) -> api.PublicKeyCertificate:
        """Asked for each time, since the ministry replaces them."""
        return self._ask("", partial(self.client.security.get_public_key_certificate, usage))


def described(status: Any) -> str:
    return " ".join([str(status.code), status.description, *(status.details or ())])[:2000]


def _kept(token: api.TokenInfo) -> Expiring:
    return Expiring(value=token.token, valid_until=datetime.fromisoformat(str(token.valid_until)))


def _refusal(error: KsefHttpError) -> KsefSaidNo:
    """Its codes are the HTTP status and KSeF's own."""
    body = error.response_body if isinstance(error.response_body, dict) else {}
    faults = (body.get("exception") or {}).get("exceptionDetailList") or []
    texts = [
        " ".join(
            [
                str(each.get("exceptionCode")),
                each.get("exceptionDescription") or "",
                *(each.get("details") or ()),
            ]
        )
        for each in faults
    ]
    codes = [error.status_code, *(each.get("exceptionCode") for each in faults)]
    return KsefSaidNo("; ".join(texts)[:2000] or f"HTTP {error.status_code}", codes)
