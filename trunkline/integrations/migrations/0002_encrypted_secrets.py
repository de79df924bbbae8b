from django.db import migrations

import trunkline.infrastructure.encryption.fields


class Migration(migrations.Migration):
    dependencies = [("integrations", "0001_initial")]

    operations = [
        migrations.AlterField(
            model_name="signingsecret",
            name="value",
            field=trunkline.infrastructure.encryption.fields.EncryptedTextField(),
        ),
    ]
