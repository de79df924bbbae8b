"""Every kind of page, fetched once and then shown to a browser that reaches no server."""

import mimetypes
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from django.contrib.staticfiles import finders
from django.db import transaction
from django.test import Client
from django.urls import reverse

from tests.portal.access import access_table
from tests.support.servers import PATIENCE
from tests.support.signing_in import PASSWORD

_ELEMENT = re.compile(r'<(\w+)(?:[^>]*? class="([^"]*)")?')


@dataclass
class Exhibit:
    """`dialog` is shown over the page."""

    name: str
    url: str
    headers: dict
    html: str
    dialog: str = ""


@dataclass
class Showroom:
    exhibits: list = field(default_factory=list)
    files: dict = field(default_factory=dict)
    _seen: set = field(default_factory=set)

    @classmethod
    def of(cls, world, things):
        room = cls()
        world.viewer.set_password(PASSWORD)
        world.viewer.save()
        # The viewer really signs in, which opens the pages that ask for a fresh password.
        visitors = {"anonymous": Client(), "viewer": Client()}
        visitors["viewer"].post("/accounts/login/", {"login": "viewer", "password": PASSWORD})
        visitors |= {
            role: world.browser(getattr(world, role)) for role in ("admin", "account_admin")
        }
        for name, access in access_table(world, things).items():
            roles = ["anonymous"] if "anonymous" in access.read else ["admin", "account_admin"]
            roles = ["viewer"] if name.startswith("mfa_") else roles
            if not name.startswith(("api:", "tmf:")):
                for role in (role for role in roles if role in access.read):
                    room._visit(visitors[role], role, reverse(name, args=access.args))
        room._add("not found", "/nothing/", visitors["viewer"].get("/nothing/"))
        room._add("not allowed", "/audit/", visitors["viewer"].get("/audit/"))
        return room

    def window(self, browser, **options):
        tab = browser.new_context(base_url="http://localhost", **options).new_page()
        tab.set_default_timeout(PATIENCE * 1000)
        tab.route("**/*", self._serve)
        return tab

    def show(self, tab, exhibit):
        self.files[exhibit.url] = {"body": exhibit.html, "headers": exhibit.headers}
        tab.goto(exhibit.url)
        if exhibit.dialog:
            opening = "(dialog, html) => { dialog.innerHTML = html; dialog.showModal(); }"
            tab.locator("#dialog").evaluate(opening, exhibit.dialog)

    def _visit(self, visitor, role, url):
        page = _ask(visitor.get, url)
        if not self._add(role, url, page) or not (page.context and "form" in page.context):
            return
        self._add(f"{role}, with errors", url, _ask(visitor.post, url))
        if "core/form_page.html" in (template.name for template in page.templates):
            dialog = _ask(visitor.get, url, headers={"HX-Request": "true"})
            self._add(f"{role}, as a dialog", url, dialog, behind=page)

    def _add(self, state, url, answer, behind=None):
        """Keeps it if it has templates or elements that no earlier one has."""
        if not (answer.get("Content-Type", "").startswith("text/html") and answer.content):
            return False
        parts = {*_ELEMENT.findall(answer.text), *(template.name for template in answer.templates)}
        if parts <= self._seen:
            return False
        self._seen |= parts
        page, dialog = (behind, answer.text) if behind else (answer, "")
        self.exhibits.append(
            Exhibit(f"{url} ({state})", url, dict(page.headers), page.text, dialog)
        )
        return True

    def _serve(self, route):
        parts = urlsplit(route.request.url)
        if parts.path.startswith("/static/"):
            file = finders.find(parts.path.removeprefix("/static/"))
            route.fulfill(body=Path(file).read_bytes(), content_type=mimetypes.guess_type(file)[0])
        else:
            address = f"{parts.path}?{parts.query}".removesuffix("?")
            route.fulfill(**self.files.get(address, {"status": 204}))


def _ask(method, url, **options):
    with transaction.atomic():
        answer = method(url, **options)
        transaction.set_rollback(True)
    return answer
