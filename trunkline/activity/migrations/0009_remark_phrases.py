from django.db import migrations

import trunkline.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("activity", "0008_fresh_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="remark_phrase",
            field=trunkline.core.fields.PhraseField(null=True),
        ),
    ]
