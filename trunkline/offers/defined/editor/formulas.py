"""A formula's field, with the menu of common clauses that can fill it in."""

from collections import defaultdict
from dataclasses import dataclass, field

from django import forms
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidFields
from trunkline.offers.defined.editor.clauses import BLANKS, ClauseBlank, Clauses
from trunkline.offers.defined.editor.controls import Control, Fields, Spot, Typed, plain_number
from trunkline.offers.defined.editor.trees import as_text
from trunkline.offers.defined.editor.vocabulary import FormulaVocabulary
from trunkline.offers.defined.formulas.syntax import LONGEST_FORMULA
from trunkline.offers.defined.formulas.values import Written, read_quantity
from trunkline.web.forms import show_only_for


@dataclass(frozen=True, kw_only=True)
class FormulaControl(Control):
    clauses: Clauses = field(default_factory=dict)

    template = "defined/editor/_formula.html"
    is_wide = True

    def fields(self, spot: Spot) -> Fields:
        attributes = {"rows": 1, "spellcheck": "false", "data-formula": "", "autocapitalize": "off"}
        if self.required:
            attributes["aria-required"] = "true"
        formula = forms.CharField(
            initial=as_text(self.stored(spot)),
            max_length=LONGEST_FORMULA,
            widget=forms.Textarea(attributes),
            # A clause may fill it in.
            **self.wording | {"required": False},
        )
        return {self.name: formula}

    def clause_fields(self, vocabulary: FormulaVocabulary) -> Fields:
        """The menu, and then each blank once, to be shown for the clauses that have it."""
        clauses = {
            key: clause
            for key, clause in self.clauses.items()
            if not clause.only_with or clause.only_with in vocabulary.symbols
        }
        if not clauses:
            return {}
        titles = {key: clause.title for key, clause in clauses.items()}
        menu = forms.ChoiceField(
            label=_("%(name)s: common clauses") % {"name": self.label},
            choices={"": _("Fill it in from a common clause…"), **titles},
            required=False,
        )
        fields: Fields = {f"{self.name}__clause": menu}
        for name, blank in BLANKS.items():
            users = [key for key, c in clauses.items() if name in f"{c.needs} {c.takes}".split()]
            if users:
                is_needed = all(name in clauses[key].needs.split() for key in users)
                fields[f"{self.name}__{name}"] = each = _blank_field(blank, vocabulary, is_needed)
                show_only_for(each, f"{self.name}__clause", users)
        return fields

    def read(self, typed: Typed, spot: Spot) -> str:
        clause = self.clauses.get(typed.get(f"{self.name}__clause", ""))
        if clause is None:
            text = " ".join(typed.get(self.name, "").split())
            return text if text == self.stored(spot) else plain_number(text, self.name)
        filled, problems = defaultdict[str, str](str), {}
        for name in f"{clause.needs} {clause.takes}".split():
            path, blank = f"{self.name}__{name}", BLANKS[name]
            text = typed.get(path, "")
            if text and not blank.menu:
                text = plain_number(text, path)
                if (number := read_quantity(text)) is None:
                    problems[path] = _("This is not a number.")
                text += blank.unit * isinstance(number, Written)
            elif not text and name in clause.needs.split():
                problems[path] = _("This field is required.")
            filled[name] = text
        if problems:
            raise InvalidFields(problems)
        return clause.write(filled)


def _blank_field(blank: ClauseBlank, vocabulary: FormulaVocabulary, is_needed: bool) -> forms.Field:
    attributes = {"aria-required": "true"} if is_needed else {}
    if blank.menu is None:
        widget = forms.TextInput(attributes | {"inputmode": "decimal", "autocomplete": "off"})
        return forms.CharField(
            label=blank.label, initial=blank.initial, required=False, widget=widget, max_length=30
        )
    options = dict(blank.menu(vocabulary))
    hint = _("Nothing fits yet. Add the table or the question first.")
    return forms.ChoiceField(
        label=blank.label,
        choices=options if is_needed and options else {"": "—", **options},
        help_text=hint if is_needed and not options else "",
        required=False,
        widget=forms.Select(attributes),
    )
