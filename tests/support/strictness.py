"""Makes SQLite refuse two things that only PostgreSQL would, so that every test notices them."""

from django.db import DataError, NotSupportedError, models
from django.db.models.sql.compiler import SQLCompiler
from django.db.models.sql.constants import LOUTER


def make_sqlite_strict(patches):
    prepare, compile_query = models.CharField.get_db_prep_save, SQLCompiler.as_sql

    def within_its_length(field, value, connection):
        stored = prepare(field, value, connection)
        if isinstance(stored, str) and field.max_length and len(stored) > field.max_length:
            raise DataError(f"{field} takes {field.max_length} characters, not {len(stored)}.")
        return stored

    def lockable(compiler, *args, **kwargs):
        sql, parameters = compile_query(compiler, *args, **kwargs)
        query = compiler.query
        if query.select_for_update:
            joins = [join for alias, join in query.alias_map.items() if f'"{alias}"' in sql]
            is_outer = any(join.join_type == LOUTER for join in joins)
            if query.distinct or query.group_by or (is_outer and not query.select_for_update_of):
                raise NotSupportedError(f"PostgreSQL cannot lock the rows of {sql}")
        return sql, parameters

    patches.setattr(models.CharField, "get_db_prep_save", within_its_length)
    patches.setattr(SQLCompiler, "as_sql", lockable)
