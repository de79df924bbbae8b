"""Fails a test in which translated text is stored, since the next reader may speak otherwise.

Whatever gettext returns is marked, and the mark survives str(), %, + and format(). It does not
survive join() or an f-string with other parts.
"""

from dataclasses import fields, is_dataclass

from django.db import models
from django.utils import translation
from django.utils.functional import Promise
from drf_spectacular.renderers import SafeDumper
from pydantic import BaseModel

from trunkline.core import phrases
from trunkline.core.phrases import Phrase
from trunkline.core.retranslating import retranslated

# Written once, in the language of its reader, of the agreement or of the installation.
IN_A_CHOSEN_LANGUAGE = {
    "accounts.AuditEntry.about",
    "activity.Mail.subject",
    "activity.Mail.body",
    "core.RememberedAnswer.body",
    "orders.Order.question",
    "orders.Proposal.reason",
    "orders.SalesQuote.title",
}
# Refusals and the like, which pages show through `retranslated`.
RETRANSLATED_WHEN_SHOWN = {
    "billing.KsefConnection.problem",
    "billing.RunStep.reason",
    "imports.Import.message",
    "imports.Import.problem_rows",
    "orders.ProjectRow.problems",
    "orders.ProjectRow.unread",
    "usage.UsageImport.problem",
}


class Worded(str):
    def __str__(self):
        return self

    def __radd__(self, other):
        return Worded(str.__add__(other, self)) if isinstance(other, str) else NotImplemented


def _keeping_the_mark(method):
    def marked(*args, **kwargs):
        result = method(*args, **kwargs)
        return Worded(result) if isinstance(result, str) else result

    return marked


for _name in ("__mod__", "__add__", "__format__", "__getitem__", "format", "format_map", "strip"):
    setattr(Worded, _name, _keeping_the_mark(getattr(str, _name)))


def _unmarked(text):
    return str.__str__(text)


# The API's schema is written as YAML, which refuses a subclass.
SafeDumper.add_representer(Worded, lambda dumper, text: dumper.represent_str(_unmarked(text)))


def worded_in(value):
    match value:
        case Worded():
            yield value
        case Promise():
            yield from worded_in(str(value))
        case Phrase():
            yield from worded_in(value.values)
        case BaseModel():
            yield from worded_in(vars(value))
        case _ if is_dataclass(value):
            yield from worded_in([getattr(value, field.name) for field in fields(value)])
        case dict():
            yield from worded_in([*value, *value.values()])
        case ["message", _]:
            return
        case list() | tuple():
            for part in value:
                yield from worded_in(part)


def refuse_stored_wording(patches):
    def marking(translate):
        def marked(*args):
            text = translate(*args)
            # Without a language it is the English source, which is how a Phrase takes a label.
            return Worded(text) if type(text) is str and translation.get_language() else text

        return marked

    def checking(prepare):
        def checked(field, value, connection):
            for text in worded_in(value):
                if str(field) not in IN_A_CHOSEN_LANGUAGE | RETRANSLATED_WHEN_SHOWN:
                    raise AssertionError(f"{field} would keep “{text}” in one language.")
            return prepare(field, value, connection)

        return checked

    # A `Message` is meant to be kept, also where it cannot be translated again.
    patches.setitem(phrases._SHOW, "message", lambda text: _unmarked(retranslated(text)))
    for name in ("gettext", "ngettext", "pgettext", "npgettext"):
        patches.setattr(translation._trans, name, marking(getattr(translation._trans, name)))
    for kind in (models.CharField, models.TextField, models.JSONField):
        patches.setattr(kind, "get_db_prep_save", checking(kind.get_db_prep_save))
