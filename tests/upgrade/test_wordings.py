"""Each sentence or label that a release could have stored must keep its translations."""

import ast
import gettext
from functools import cache
from string import Formatter

import pytest

from tests.upgrade.releases import RELEASES, REPOSITORY, source_of
from trunkline.core.former_wordings import REWORDED

LANGUAGES = ("it", "fr", "pl")
# A phrase takes any lazy label, so all count, except the text around a form.
NEVER_STORED = {"help", "help_text", "intro", "done_message", "empty_label", "error_messages"}


@cache
def storable_texts(commit):
    files = (source_of(commit) / "trunkline").rglob("*.py")
    trees = (ast.parse(file.read_bytes()) for file in files if "migrations" not in file.parts)
    return {text for tree in trees for text in _texts(tree, _storing_calls(tree))}


def _storing_calls(tree):
    aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
    storing = ("Phrase", "gettext_lazy", "gettext_noop")
    return {"Phrase", *(each.asname or each.name for each in aliases if each.name in storing)}


def _texts(node, calls):
    match node:
        case ast.keyword(arg=name) | ast.Assign(targets=[ast.Name(id=name)]):
            if name in NEVER_STORED:
                return
        case ast.Call(func=ast.Name(id=name), args=[ast.Constant(value=str(text)), *_]):
            if name in calls and "%(" not in text:
                yield text
    for child in ast.iter_child_nodes(node):
        yield from _texts(child, calls)


def translated(root, language):
    with (root / f"trunkline/locale/{language}/LC_MESSAGES/django.mo").open("rb") as file:
        return set(gettext.GNUTranslations(file)._catalog)


def lost(commit, language, catalogue, reworded):
    texts = storable_texts(commit) & translated(source_of(commit), language)
    return sorted(text for text in texts if reworded.get(text, text) not in catalogue)


def placeholders(text):
    return {name for _text, name, _format, _conversion in Formatter().parse(text) if name}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("commit", RELEASES)
def test_no_stored_text_has_lost_its_translation(commit, language):
    missing = lost(commit, language, translated(REPOSITORY, language), REWORDED)
    assert not missing, "Give each a row in core/former_wordings.py:\n" + "\n".join(missing)


@pytest.mark.parametrize("old", ["The draft starts from “{name}”.", "Credit note"])
def test_a_rewording_is_found_until_it_has_a_row(old):
    catalogue = translated(source_of(RELEASES[0]), "it") - {old} | {"New words"}
    assert lost(RELEASES[0], "it", catalogue, {}) == [old]
    assert lost(RELEASES[0], "it", catalogue, {old: "New words"}) == []


def test_each_row_leads_to_a_text_of_today_that_the_stored_values_fill():
    catalogue = translated(REPOSITORY, "it")
    for old, today in REWORDED.items():
        assert old not in catalogue, f"“{old}” is still in use, so it would be replaced there too."
        assert today in catalogue
        assert placeholders(today) <= placeholders(old)
