"""Authenticator apps are done here too, so that the database is written afresh only once."""

from django.apps.registry import Apps
from django.db import migrations

from trunkline.infrastructure.encryption.columns import SecretColumn, erase_former_values
from trunkline.infrastructure.encryption.keys import decrypt, encrypt

COLUMNS = [
    SecretColumn("integrations_signingsecret", "value"),
    SecretColumn("mfa_authenticator", "data", ("secret", "seed", "migrated_codes")),
]


def encrypt_all(apps: Apps, editor: object) -> None:
    for column in COLUMNS:
        # Decrypting first lets an interrupted upgrade run again.
        column.rewrite(lambda stored: encrypt(decrypt(stored)))


def decrypt_all(apps: Apps, editor: object) -> None:
    for column in COLUMNS:
        column.rewrite(decrypt)


def erase_readable_copies(apps: Apps, editor: object) -> None:
    erase_former_values(COLUMNS)


class Migration(migrations.Migration):
    # VACUUM cannot run in a transaction.
    atomic = False
    dependencies = [
        ("integrations", "0002_encrypted_secrets"),
        ("mfa", "0003_authenticator_type_uniq"),
    ]

    operations = [
        migrations.RunPython(encrypt_all, decrypt_all, atomic=True),
        migrations.RunPython(erase_readable_copies, migrations.RunPython.noop),
    ]
