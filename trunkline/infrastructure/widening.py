"""A migration's step from `MoneyField` to `AnyMoneyField`."""

from typing import Any

from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState

from trunkline.core.fields import AnyMoneyField, MoneyField


class WidenAmounts(Operation):
    """Turns a model's columns of cents into thousandths. Every amount keeps its value.

    One statement changes them all, because constraints compare the amounts of a row.
    """

    def __init__(self, model_name: str, names: list[str]) -> None:
        self.model_name, self.names = model_name, names

    def describe(self) -> str:
        return f"Store the amounts of {self.model_name} in thousandths"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        fields = state.models[app_label, self.model_name].fields
        for name in self.names:
            assert type(fields[name]) is MoneyField, f"{name} is not in cents."
            _name, _path, args, kwargs = fields[name].deconstruct()
            wider: Any = AnyMoneyField(*args, **kwargs)
            state.alter_field(app_label, self.model_name, name, wider, preserve_default=True)

    def database_forwards(
        self, app_label: str, schema_editor: Any, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        self._scale(app_label, schema_editor, from_state, "* 10")

    def database_backwards(
        self, app_label: str, schema_editor: Any, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        model = from_state.apps.get_model(app_label, self.model_name)
        rows = model._base_manager.using(schema_editor.connection.alias).values_list(*self.names)
        if any(amount and amount != round(amount, 2) for row in rows.iterator() for amount in row):
            raise ValueError(f"{self.model_name} has amounts that cents cannot hold.")
        self._scale(app_label, schema_editor, from_state, "/ 10")

    def _scale(self, app_label: str, editor: Any, state: ProjectState, by: str) -> None:
        table = state.apps.get_model(app_label, self.model_name)._meta.db_table
        changes = ", ".join(f"{each} = {each} {by}" for each in map(editor.quote_name, self.names))
        editor.execute(f"UPDATE {editor.quote_name(table)} SET {changes}")
