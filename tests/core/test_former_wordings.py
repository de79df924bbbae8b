from django.utils import translation

from trunkline.activity import timeline
from trunkline.core.former_wordings import REWORDED
from trunkline.core.phrases import Phrase

OLD, TODAY = "This is where the draft starts: “{name}” ({day}).", "The draft starts from “{name}”."


def test_a_reworded_sentence_is_translated_and_stays_stored_as_it_was(monkeypatch):
    stored = Phrase(OLD, name="A", day="Monday").to_json()
    monkeypatch.setitem(REWORDED, OLD, TODAY)
    phrase = Phrase.from_json(stored)
    with translation.override("it"):
        assert str(phrase) == translation.gettext(TODAY).format(name="A")
        assert "bozza" in phrase.headline()
    assert phrase.to_json()["text"] == OLD


def test_it_equals_todays_even_inside_another(monkeypatch):
    old, today = Phrase(OLD, name="A", day="Monday"), Phrase(TODAY, name="A")
    assert old != today
    monkeypatch.setitem(REWORDED, OLD, TODAY)
    assert {old} == {today}
    assert Phrase("{parts}", parts=[old]) == Phrase("{parts}", parts=[today])
    assert old not in (Phrase(TODAY, name="B"), Phrase(TODAY, name="A", clause="§1"))


def test_a_notice_that_went_out_in_its_old_words_does_not_go_out_again(world, monkeypatch):
    order = world.submit()
    timeline.record(order, world.staff, Phrase(OLD, name="A", day="Monday"))
    monkeypatch.setitem(REWORDED, OLD, TODAY)
    assert timeline.has_recorded(order, Phrase(TODAY, name="A"))
