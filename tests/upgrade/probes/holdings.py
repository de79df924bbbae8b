"""What a home holds, asked of the release and again of today's code."""

import json
import re
from datetime import datetime
from hashlib import sha256

from django.apps import apps
from django.db import connection, models
from django.utils import translation

from . import released
from .visiting import download, person, rows, signed_in, visitor

LANGUAGES = ("it", "fr", "pl")
# An amount, a date, a reference or a link, as opposed to words, which may be improved.
_FIGURE = re.compile(r"\S*\d\S*")
_READ_IN_FULL = ("/api/v1/orders/", "/api/v1/services/")


def moment(_before):
    return released("core.clock:now")().isoformat()


def documents(before):
    browser, contents = signed_in(person("admin")), {}
    for printout in rows("activity.Printout"):
        name = f"{printout.subject_reference}/{printout.filename}"
        contents[f"{name} as HTML"] = printout.html.encode()
        if printout.xml and printout.filename == f"{printout.subject_reference}.pdf":
            url = f"/invoices/{printout.subject_reference}/xml/"
            contents[url] = download(browser, url)
    attachments = [each.get_absolute_url() for each in rows("activity.Attachment")]
    contents |= {url: download(browser, url) for url in [*before["rendered_pdfs"], *attachments]}
    return {name: sha256(content).hexdigest() for name, content in contents.items()}


def figures(before):
    """Every figure that the API lists, read at the same moment and with the release's token."""
    program = visitor(headers={"Authorization": f"Bearer {before['secrets']['token']}"})
    found = set()
    with released("core.clock:stopped_at")(datetime.fromisoformat(before["moment"])):
        for url in json.loads(download(program, "/api/v1/")).values():
            in_full = url.endswith(_READ_IN_FULL)
            for row in _listed(program, url):
                record = json.loads(download(program, row["url"])) if in_full else row
                found.update(_figures_in(record, str(row.get("url") or f"{url}{row.get('id')}")))
    return sorted(found)


def _listed(program, url):
    # A list that needs a filter, or is not for an admin, has nothing to compare.
    while url and (response := program.get(url)).status_code not in (400, 403, 405):
        assert response.status_code == 200, f"{url}: {response.status_code}"
        page = response.json()
        page = {"results": page} if isinstance(page, list) else page
        yield from page.get("results", [page])
        url = page.get("next")


def _figures_in(value, place):
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _figures_in(part, f"{place} {key}")
    elif isinstance(value, list):
        for part in value:
            yield from _figures_in(part, place)
    elif value is not None and (not isinstance(value, str) or _FIGURE.fullmatch(value)):
        yield f"{place} = {value}"


def rights(before):
    """Each person's permissions and the records that they see, among those of the release."""
    permissions = [str(each) for each in released("accounts.roles:Permission")]
    scoped = [model for model in apps.get_models() if hasattr(model, "visible_to")]
    things = [*permissions, *(name for m in scoped for name in _names(m._base_manager.all()))]
    known = set(before["rights"]["among"] if "rights" in before else things)
    held = {
        user.username: [
            *filter(user.has_perm, permissions),
            *(name for model in scoped for name in _names(model.visible_to(user))),
        ]
        for user in rows("accounts.User")
    }
    return {
        "among": sorted(known),
        "held": {name: sorted(known.intersection(own)) for name, own in held.items()},
    }


def _names(records):
    table = records.model._meta.db_table
    return [f"{table} {pk}" for pk in records.values_list("pk", flat=True)]


def phrases(_before):
    """How many sentences are stored, and which of them read as English in another language."""
    phrase = released("core.phrases:Phrase")
    stored = [part for _column, part in _stored_objects() if isinstance(part.get("text"), str)]
    samples = {each["text"]: each for each in stored}

    def worded(language):
        with translation.override(language):
            for sample in samples.values():
                str(phrase.from_json(sample))
            # Without their values, which have translations of their own.
            return {
                text: str(phrase.from_json(sample | {"values": {}}))
                for text, sample in samples.items()
            }

    english = worded("en")
    return {
        "count": len(stored),
        "untranslated": [
            f"{language}: {text}"
            for language in LANGUAGES
            for text, wording in worded(language).items()
            if wording == english[text]
        ],
    }


def stored_keys(_before):
    columns = ("answers", "facts", "specification")
    return sorted({key for column, part in _stored_objects() if column in columns for key in part})


def _stored_objects():
    """Every JSON object in the database, at any depth, as it is stored."""
    quote = connection.ops.quote_name
    for model in apps.get_models():
        for field in model._meta.local_concrete_fields:
            if isinstance(field, models.JSONField):
                column, table = quote(field.column), quote(model._meta.db_table)
                with connection.cursor() as cursor:
                    cursor.execute(f"SELECT {column} FROM {table} WHERE {column} IS NOT NULL")
                    values = [json.loads(str(text)) for (text,) in cursor.fetchall()]
                yield from ((field.column, part) for part in _objects_in(values))


def _objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for part in value:
            yield from _objects_in(part)
