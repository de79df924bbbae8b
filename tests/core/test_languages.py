import gettext
import re
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

import pytest
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy

import trunkline
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.models import AuditEntry
from trunkline.activity import timeline
from trunkline.activity.models import Entry
from trunkline.core import formatting
from trunkline.core.phrases import Message, Phrase
from trunkline.core.plurals import FORMS
from trunkline.core.retranslating import retranslated
from trunkline.imports.models import Import
from trunkline.orders.projects.models import ProjectRow

WEEKS = "Delivery: {weeks} {weeks:week|weeks} from acceptance."


def read_in(language, thing):
    with translation.override(language):
        return str(thing() if callable(thing) else thing)


def catalogue(language):
    path = Path(trunkline.__file__).parent / f"locale/{language}/LC_MESSAGES/django.mo"
    with path.open("rb") as file:
        entries = gettext.GNUTranslations(file)._catalog
    return {source: text for source, text in entries.items() if source and isinstance(source, str)}


@pytest.mark.parametrize(
    ("language", "weeks", "words"),
    [
        ("en", 1, "1 week from"),
        ("en", 0, "0 weeks from"),
        ("it", 1, "1 settimana dall"),
        ("it", 2, "2 settimane dall"),
        ("fr", 0, "0 semaine après"),
        ("fr", Decimal("1.5"), "1,5 semaine après"),
        ("fr", 2, "2 semaines après"),
        ("pl", 1, "1 tydzień od"),
        ("pl", 2, "2 tygodnie od"),
        ("pl", 5, "5 tygodni od"),
        ("pl", 12, "12 tygodni od"),
        ("pl", 22, "22 tygodnie od"),
    ],
)
def test_a_noun_agrees_with_its_number(language, weeks, words):
    assert words in read_in(language, Phrase(WEEKS, weeks=weeks))


def test_a_sentence_that_was_stored_without_forms_agrees_too():
    stored = Phrase("Delivery: {weeks} weeks from acceptance.", weeks=1)
    assert read_in("en", stored) == "Delivery: 1 week from acceptance."
    assert stored.to_json()["text"] == "Delivery: {weeks} weeks from acceptance."
    assert stored == Phrase(WEEKS, weeks=1)


@pytest.mark.parametrize("unit", ["working days", "{:working day|working days}"])
def test_a_unit_agrees_with_the_count_beside_it(unit):
    one, five = (Phrase("{count} {unit}", count=count, unit=Phrase(unit)) for count in (1, 5))
    assert read_in("en", one) == "1 working day"
    assert read_in("pl", five) == "5 dni roboczych"


@pytest.mark.parametrize("language", ["it", "fr", "pl"])
def test_translations_agree_with_numbers_that_they_are_given_and_dodge_none(language):
    for source, text in catalogue(language).items():
        assert not re.search(r"\w\((s|e|i|y|x)\)", text), text
        if FORMS.search(source + text):
            values = set(re.findall(r"\{(\w+)\}", source))
            assert set(re.findall(r"\{(\w+)\}", text)) == values, text
            assert {each["number"] for each in FORMS.finditer(text)} <= (values or {""}), text


def test_no_english_sentence_puts_a_fixed_plural_after_a_number():
    counted = re.compile(r"(?<!/ )\{\w+\} (days|weeks|months|circuits|sites|services|jours)\b")
    assert {source for source in catalogue("it") if counted.search(source)} == {
        # These numbers are always more than one.
        "Going from {before} to {after} sites changes the class, which adds {days}: {due}.",
        "Services for which the next run bills more than {months} months: {count}, such as"
        " {names}.",
    }


def test_french_writes_the_first_of_a_month_as_an_ordinal():
    first, eleventh = date(2026, 3, 1), date(2026, 3, 11)
    with translation.override("fr"):
        assert formatting.day(first) == "1er mars 2026"
        assert formatting.day(eleventh) == "11 mars 2026"
        assert formatting.span(first, eleventh) == "1er–11 mars 2026"
    assert read_in("it", lambda: formatting.day(first)) == "1 mar 2026"


@pytest.mark.parametrize(
    ("stored", "language", "shown"),
    [
        ("Il fornitore non ha questo POP.", "en", "The provider has no such POP."),
        ("The provider has no such POP.", "fr", "Le fournisseur n’a pas ce POP."),
        ("Compare anche alla riga 7.", "pl", "To samo jest w wierszu 7."),
        ("Un CAP ha 5 cifre.", "en", "A postcode has 5 digits."),
        ("Give at most 1 decimal.", "pl", "Proszę podać najwyżej 1 miejsce po przecinku."),
        (
            "Non per una durata di 24 mesi. Così non cambia nulla.",
            "en",
            "Not for a term of 24 months. This changes nothing.",
        ),
    ],
)
def test_a_stored_message_is_shown_in_the_readers_language(stored, language, shown):
    assert read_in(language, lambda: retranslated(stored)) == shown
    assert read_in(language, Phrase.of(Message(stored))) == shown


@pytest.mark.parametrize(
    "stored",
    [
        "",
        "Chiamare Rossi: {urgente}, 100%.",
        "Chiamare Rossi. Il fornitore non ha questo POP.",
        "Rossi dice: Il fornitore non ha questo POP.",
        # In English it would be a little more than one.
        "Compare anche alla riga 1.257.",
        "Compare anche alla riga di Rossi.",
        "Compare anche alla riga \0.",
    ],
)
def test_a_text_that_is_not_wholly_known_stays_as_it_is(stored):
    assert read_in("en", lambda: retranslated(stored)) == stored


def test_what_a_message_quotes_stays_as_it_is():
    quoted = "Così non cambia nulla. {name} 100%% %(x)s"
    stored = read_in("it", Phrase("The draft starts from “{name}”.", name=quoted))
    assert read_in("en", lambda: retranslated(stored)) == f"The draft starts from “{quoted}”."


@pytest.mark.parametrize("language", ["it", "fr", "pl"])
def test_no_sentence_is_taken_for_another(language):
    for source, text in catalogue(language).items():
        if source.endswith(".") and not re.search(r"[%{\x04]", source):
            assert read_in("en", partial(retranslated, text)) in (source, text)


def test_a_timeline_translates_our_own_remark_and_never_a_persons(world):
    ours, theirs = Phrase("The provider has no such POP."), "The provider has no such POP."
    order = world.accepted()
    with translation.override("it"):
        for remark in (ours, theirs):
            timeline.record(order, SYSTEM, Phrase("New comment."), remark=remark)
    entries = Entry.objects.filter(subject_reference=order.reference).order_by("-pk")[:2]
    with translation.override("fr"):
        assert [each.shown_remark for each in entries] == [theirs, "Le fournisseur n’a pas ce POP."]
    assert [each.remark for each in entries] == [theirs, theirs]


def test_a_colleague_reads_the_problems_of_rows_in_their_own_language():
    fault = "Il fornitore non ha questo POP."
    job = Import(problem_rows=[["", 2, "POP", "X1", fault]])
    with translation.override("en"):
        assert str(job.problems[0]) == "Line 2, POP “X1”: The provider has no such POP."
        assert ProjectRow(problems={"pop": fault}).shown_problems == {
            "pop": "The provider has no such POP."
        }


def test_the_audit_log_keeps_a_changed_choice_as_a_label(world):
    customer = world.customer
    with translation.override("it"):
        customer.status = customer.Status.APPLICANT
        customer.save()
    sentence = AuditEntry.objects.latest("pk").sentence
    assert "Actif → Demandeur" in read_in("fr", sentence)


def test_the_audit_log_keeps_a_changed_day_as_a_day(world):
    with translation.override("it"):
        world.agreement.ends_on = date(2031, 3, 1)
        world.agreement.save()
    assert "— → 1er mars 2031" in read_in("fr", AuditEntry.objects.latest("pk").sentence)


def test_a_stored_label_keeps_its_sense():
    stored = Phrase.of(CustomField.Kind.TEXT.label).to_json()
    # Without its context it is a bank transfer's text, the "causale".
    assert read_in("it", Phrase.from_json(stored)) == "Testo"
    assert read_in("en", Phrase.from_json(stored)) == "Text"


def test_polish_tells_the_day_for_issuing_an_invoice_from_the_day_for_paying_it():
    assert read_in("pl", Phrase("Invoice due")) == "Termin wystawienia faktury"
    assert read_in("pl", Phrase("Payment due")) == "Termin płatności"


def test_a_test_fails_if_it_stores_a_label_in_one_language(db):
    label = gettext_lazy("Credit note")
    audit(None, Kind.RECORD, Phrase("{kind} added.", kind=label))
    refused = pytest.raises(AssertionError, match="“Nota di credito” in one language")
    with translation.override("it"), refused, transaction.atomic():
        audit(None, Kind.RECORD, Phrase("{kind} added.", kind=str(label)))
