from typing import Any

from django.db import migrations

# As `trunkline.infrastructure.folding.folded`. Most texts have nothing to fold, and are spared.
FOLD = r"""
CREATE OR REPLACE FUNCTION trunkline_fold(text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
SELECT CASE WHEN $1 !~ '[^\u0001-\u007f·×–—€]' THEN upper($1 COLLATE "C") COLLATE "default" ELSE
    replace(replace(replace(upper(translate(
        regexp_replace(normalize($1, NFD), '[\u0300-\u036f]', '', 'g'),
        'ŁłØøĐđı’œæ', 'LLOODDI''ŒÆ'
    )), 'ß', 'SS'), 'Œ', 'OE'), 'Æ', 'AE')
END $$
"""


def add_function(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(FOLD)


class Migration(migrations.Migration):
    dependencies = [("core", "0003_any_seller")]
    operations = [migrations.RunPython(add_function, migrations.RunPython.noop)]
