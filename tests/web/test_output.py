import json
from datetime import date
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import translation

from tests.support.reading import pdf_text
from tests.support.world import rome
from trunkline.core import clock
from trunkline.core.phrases import Days, Phrase
from trunkline.infrastructure.pdf import read_asset, render_pdf
from trunkline.spreadsheets.writing import csv_download, xlsx_download


def test_a_stored_phrase_is_worded_in_the_readers_language():
    phrase = Phrase("The clock was stopped for {days}: {due}.", days=Days(1), due=date(2026, 5, 4))
    stored = Phrase.from_json(json.loads(json.dumps(phrase.to_json())))
    assert str(stored) == "The clock was stopped for 1 day: 4 May 2026."
    with translation.override("it"):
        assert str(stored) == "I termini sono rimasti sospesi per 1 giorno: 4 mag 2026."
        assert str(Phrase("{amount}", amount=Decimal("12570.50"))) == "12.570,50"


def test_braces_in_users_text_stay_text():
    assert str(Phrase("Attached {name}.", name="{name.__class__}")) == "Attached {name.__class__}."


def test_users_text_never_becomes_a_formula():
    rows = [["Reference", "Amount"], ["=1+1", Decimal("-2.50")]]
    assert csv_download("x", rows).getvalue().decode("utf-8-sig").split() == [
        "Reference,Amount",
        "'=1+1,-2.50",
    ]
    sheet = openpyxl.load_workbook(BytesIO(xlsx_download("x", {"x": rows}).getvalue())).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), (-2.5, "n")]


def test_a_pdf_reaches_only_our_own_assets(tmp_path):
    outside = tmp_path / "outside.css"
    outside.write_text("p::after { content: 'LEAKED' }")
    text = pdf_text(render_pdf(f'<link rel="stylesheet" href="{outside.as_uri()}"><p>Zażółć</p>'))
    assert "Zażółć" in text
    assert "LEAKED" not in text
    with pytest.raises(ValueError, match="own assets"):
        read_asset("https://assets.invalid/../portal/cli.py")


def test_a_real_installation_cannot_move_the_clock(settings):
    settings.CLOCK_IS_MOVABLE = False
    with pytest.raises(ImproperlyConfigured), clock.stopped_at(rome("2020-01-01")):
        pass
