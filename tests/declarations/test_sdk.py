import ast
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

from trunkline import sdk

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "docs/sdk.md").read_text()


def quoted(text):
    return set(re.findall(r"`(\w+)`", text))


def test_the_reference_lists_exactly_its_names():
    rows = re.findall(r"^\| (`.*?) \|", REFERENCE.partition("## Names")[2], re.MULTILINE)
    assert quoted(" ".join(rows)) == set(sdk.__all__)


def test_the_reference_explains_every_field_of_the_declaration():
    assert {field.name for field in fields(sdk.OfferDeclaration)} - quoted(REFERENCE) == set()


def test_the_example_offer_imports_nothing_else_of_ours():
    imports = {
        ast.unparse(node)
        for file in (ROOT / "tests/fifth_offer/racks").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    ours = {line for line in imports if re.search("trunkline|tests", line)}
    assert ours == {"from trunkline import sdk"}


def test_an_offers_models_can_import_it(tmp_path, monkeypatch):
    app = tmp_path / "meters"
    app.mkdir()
    (app / "models.py").write_text("from trunkline import sdk\nprint(sdk.MoneyField.__name__)")
    (app / "__init__.py").touch()
    monkeypatch.setenv("TRUNKLINE_EXTRA_OFFERS", "meters")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    run = subprocess.run([sys.executable, "-m", "trunkline", "check"], capture_output=True)
    assert b"MoneyField" in run.stdout, run.stderr.decode()
    assert b"meters declares no offer" in run.stderr
