"""What the users of the crowd do, over HTTP on loopback."""

import json
import random
import time
from collections.abc import Callable
from functools import partial
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode
from uuid import uuid4

from django.conf import settings
from django.test import Client

from benchmarks.carrier.sample import CIRCUIT, TOWNS, circuit
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.operations.tokens import issue_token
from trunkline.orders.models import Order, Service
from trunkline.web.schema_forms import flatten

PATIENCE = 60
_CSRF = "a" * 32


class Person:
    """One request in five is a write. Each write has a mark of its own, to be looked for later."""

    def __init__(self, user: User, port: int) -> None:
        self.port, self.chance = port, random.Random(user.pk)
        self.seconds: list[float] = []
        self.errors: list[str] = []
        self.orders: list[str] = []
        self.comments: list[str] = []
        browser = Client()
        browser.force_login(user)
        session = browser.cookies[settings.SESSION_COOKIE_NAME]
        self._as_browser = {
            "Cookie": f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={_CSRF}",
            "X-CSRFToken": _CSRF,
            "Content-Type": "application/x-www-form-urlencoded",
        }
        self._as_program = {
            "Authorization": f"Bearer {issue_token(actor=SYSTEM, user=user, name='Crowd')}",
            "Content-Type": "application/json",
        }
        # All staff comment on one order, and so contend for it.
        self._order = Order.visible_to(user).filter(status="accepted").earliest("pk")
        pages = [
            "/",
            "/orders/",
            f"/services/?q={self.chance.choice(TOWNS)}",
            "/api/v1/services/",
            self._order.get_absolute_url(),
            Service.visible_to(user).earliest("pk").get_absolute_url(),
        ]
        self._habits: list[Callable[[], object]] = [partial(self._send, page) for page in pages]
        if user.customer_id:
            agreement = Agreement.visible_to(user).get(offer_key="leased_lines")
            form = f"/orders/new/{agreement.pk}/{CIRCUIT}/"
            quote = partial(self._send, form, urlencode(flatten(circuit(0))))
            self._habits += [quote, quote, self._place_order, self._comment]
        else:
            queue = partial(self._send, "/queue/")
            self._habits += [queue, queue, self._comment, self._comment]

    def work(self, seconds: float, pause: float) -> list[float]:
        """Pauses for `pause` on average before each request. Returns how long each took."""
        end, self.seconds = time.monotonic() + seconds, []
        while time.monotonic() + (wait := self.chance.uniform(0, 2 * pause)) < end:
            time.sleep(wait)
            self.chance.choice(self._habits)()
        return self.seconds

    def _place_order(self) -> None:
        mark = uuid4().hex
        order = {"product": CIRCUIT, "answers": circuit(0), "customer_reference": mark}
        if self._send("/api/v1/orders/", json.dumps({**order, "intent": "order"}), 201):
            self.orders.append(mark)

    def _comment(self) -> None:
        mark = uuid4().hex
        if self._send(f"{self._order.get_absolute_url()}comment/", f"text={mark}", 302):
            self.comments.append(mark)

    def _send(self, path: str, body: str | None = None, expected: int = 200) -> bool:
        headers = self._as_program if path.startswith("/api/") else self._as_browser
        server, began = HTTPConnection("127.0.0.1", self.port, PATIENCE), time.perf_counter()
        try:
            server.request("POST" if body else "GET", path, body, headers)
            response = server.getresponse()
            response.read()
            outcome: object = response.status
        except (OSError, HTTPException) as error:
            outcome = error
        finally:
            server.close()
        self.seconds.append(time.perf_counter() - began)
        if outcome != expected:
            self.errors.append(f"{path}: {outcome!r}")
        return outcome == expected
