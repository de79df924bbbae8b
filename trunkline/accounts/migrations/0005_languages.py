from django.db import migrations, models

import trunkline.core.languages


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_security"),
    ]

    operations = [
        migrations.AddField(
            model_name="customer",
            name="language",
            field=models.CharField(
                blank=True,
                choices=trunkline.core.languages.language_choices,
                default=trunkline.core.languages.active_language,
                max_length=2,
                verbose_name="language of mail to it",
            ),
        ),
        migrations.AddField(
            model_name="historicalcustomer",
            name="language",
            field=models.CharField(
                blank=True,
                choices=trunkline.core.languages.language_choices,
                default=trunkline.core.languages.active_language,
                max_length=2,
                verbose_name="language of mail to it",
            ),
        ),
        migrations.AddField(
            model_name="historicalprovider",
            name="language",
            field=models.CharField(
                blank=True,
                choices=trunkline.core.languages.language_choices,
                default=trunkline.core.languages.active_language,
                max_length=2,
                verbose_name="language of mail to it",
            ),
        ),
        migrations.AddField(
            model_name="historicaluser",
            name="language",
            field=models.CharField(blank=True, editable=False, max_length=2),
        ),
        migrations.AddField(
            model_name="provider",
            name="language",
            field=models.CharField(
                blank=True,
                choices=trunkline.core.languages.language_choices,
                default=trunkline.core.languages.active_language,
                max_length=2,
                verbose_name="language of mail to it",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="browser_language",
            field=models.CharField(blank=True, editable=False, max_length=2),
        ),
        migrations.AddField(
            model_name="user",
            name="language",
            field=models.CharField(blank=True, editable=False, max_length=2),
        ),
    ]
