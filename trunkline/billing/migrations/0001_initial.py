from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import trunkline.accounts.identifiers
import trunkline.billing.copies
import trunkline.core.clock
import trunkline.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0003_token_limits"),
        ("catalog", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Verification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("checked_at", models.DateTimeField(default=trunkline.core.clock.now)),
                ("documents", models.PositiveIntegerField()),
                ("faults", trunkline.core.fields.StepsField()),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
                (
                    "payer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.customer",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("charge", "One-off charge"),
                            ("discount", "One-off discount"),
                            ("percentage", "Percentage off monthly fees"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("standing", "In force"), ("withdrawn", "Withdrawn")],
                        default="standing",
                        max_length=10,
                    ),
                ),
                ("description", models.CharField(max_length=200)),
                ("reason", models.TextField()),
                ("amount", trunkline.core.fields.MoneyField(null=True)),
                ("percent", trunkline.core.fields.ExactField(null=True)),
                ("item_reference", models.CharField(blank=True, max_length=30)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="billing.account",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="BillingRun",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started_at", models.DateTimeField(default=trunkline.core.clock.now)),
                (
                    "provider",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.provider",
                    ),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="BillingSchedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "runs",
                    models.CharField(
                        choices=[
                            ("by_hand", "By hand"),
                            ("monthly", "Once a month"),
                            ("daily", "Every day"),
                        ],
                        default="monthly",
                        max_length=10,
                        verbose_name="billing runs",
                    ),
                ),
                (
                    "day_of_month",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day of the month",
                    ),
                ),
                (
                    "reminder_days",
                    models.CharField(
                        blank=True,
                        default="7 21 45",
                        help_text="Empty for no reminders.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-9][0-9]{0,2}([ ,;]+[1-9][0-9]{0,2})*\\Z",
                                "Give numbers from 1 to 999, such as: 7 21 45.",
                            )
                        ],
                        verbose_name="reminders, in days after the due date",
                    ),
                ),
                (
                    "provider",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billing_schedule",
                        to="accounts.provider",
                        verbose_name="provider",
                    ),
                ),
            ],
            options={
                "verbose_name": "billing schedule",
                "ordering": ["provider__name"],
            },
        ),
        migrations.CreateModel(
            name="Charge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("item_reference", models.CharField(db_index=True, max_length=30)),
                ("heading", trunkline.core.fields.PhraseField()),
                ("description", trunkline.core.fields.PhraseField()),
                ("steps", trunkline.core.fields.StepsField()),
                ("source", models.CharField(max_length=120)),
                ("revision", models.PositiveSmallIntegerField(default=0)),
                (
                    "stream",
                    models.CharField(
                        choices=[("subscription", "Subscription"), ("usage", "Usage")],
                        default="subscription",
                        max_length=20,
                    ),
                ),
                ("amount", trunkline.core.fields.MoneyField()),
                ("is_outside_vat", models.BooleanField(default=False)),
                ("occurred_on", models.DateField()),
                ("covers_from", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="billing.account",
                    ),
                ),
                (
                    "price_list",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.pricelist",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Deposit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("due", "Awaiting payment"),
                            ("held", "Held"),
                            ("in_excess", "Refund due"),
                            ("returned", "Returned"),
                        ],
                        default="due",
                        max_length=10,
                    ),
                ),
                ("required", trunkline.core.fields.MoneyField()),
                ("steps", trunkline.core.fields.StepsField()),
                ("held", trunkline.core.fields.MoneyField(default=Decimal("0.00"))),
                ("due_on", models.DateField(null=True)),
                ("asked_on", models.DateField()),
                ("next_review_on", models.DateField(null=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("invoice", "Invoice"),
                            ("credit_note", "Credit note"),
                            ("penalty_statement", "Penalty statement"),
                        ],
                        max_length=20,
                    ),
                ),
                ("issued_on", models.DateField(db_index=True)),
                ("issued_at", models.DateTimeField()),
                ("due_on", models.DateField(null=True)),
                ("seller", trunkline.billing.copies.PartyField()),
                ("buyer", trunkline.billing.copies.PartyField()),
                ("contract_number", models.CharField(max_length=40)),
                ("cig", models.CharField(blank=True, max_length=10)),
                ("cup", models.CharField(blank=True, max_length=15)),
                ("cites", trunkline.billing.copies.CitationsField(default=list)),
                ("reason", models.TextField(blank=True)),
                ("currency", models.CharField(max_length=3)),
                (
                    "vat_treatment",
                    models.CharField(
                        choices=[
                            ("standard", "Standard"),
                            ("reverse_charge", "Reverse charge"),
                            ("split_payment", "Split payment"),
                        ],
                        max_length=20,
                    ),
                ),
                ("vat_bands", trunkline.billing.copies.VatBandsField()),
                ("legal_wording", trunkline.billing.copies.NotesField()),
                ("line_count", models.PositiveIntegerField()),
                ("net", trunkline.core.fields.MoneyField()),
                ("vat", trunkline.core.fields.MoneyField()),
                ("total", trunkline.core.fields.MoneyField()),
                ("stamp_duty", trunkline.core.fields.MoneyField()),
                ("payable", trunkline.core.fields.MoneyField()),
                ("set_off", trunkline.core.fields.MoneyField()),
                ("digest", models.CharField(max_length=64)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="billing.account",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
                (
                    "corrects",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_notes",
                        to="billing.document",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="billing.billingrun",
                    ),
                ),
            ],
            options={
                "ordering": ["-issued_on", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=trunkline.core.clock.now)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.provider",
                    ),
                ),
                ("documents", models.ManyToManyField(related_name="+", to="billing.document")),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Fee",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("item_reference", models.CharField(db_index=True, max_length=30)),
                ("heading", trunkline.core.fields.PhraseField()),
                ("description", trunkline.core.fields.PhraseField()),
                ("steps", trunkline.core.fields.StepsField()),
                ("key", models.CharField(max_length=60)),
                ("monthly", trunkline.core.fields.MoneyField()),
                ("item_since", models.DateField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(null=True)),
                ("settled_through", models.DateField(null=True)),
                ("billed_elsewhere_to", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fees",
                        to="billing.account",
                    ),
                ),
                (
                    "price_list",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.pricelist",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalBillingSchedule",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "runs",
                    models.CharField(
                        choices=[
                            ("by_hand", "By hand"),
                            ("monthly", "Once a month"),
                            ("daily", "Every day"),
                        ],
                        default="monthly",
                        max_length=10,
                        verbose_name="billing runs",
                    ),
                ),
                (
                    "day_of_month",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day of the month",
                    ),
                ),
                (
                    "reminder_days",
                    models.CharField(
                        blank=True,
                        default="7 21 45",
                        help_text="Empty for no reminders.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-9][0-9]{0,2}([ ,;]+[1-9][0-9]{0,2})*\\Z",
                                "Give numbers from 1 to 999, such as: 7 21 45.",
                            )
                        ],
                        verbose_name="reminders, in days after the due date",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.provider",
                        verbose_name="provider",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical billing schedule",
                "verbose_name_plural": "historical billing schedules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTaxRule",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        choices=trunkline.accounts.identifiers.country_choices,
                        max_length=2,
                        verbose_name="country",
                    ),
                ),
                ("valid_from", models.DateField(verbose_name="in force from")),
                (
                    "rate",
                    trunkline.core.fields.ExactField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="standard rate (%)",
                    ),
                ),
                (
                    "stamp_threshold",
                    trunkline.core.fields.MoneyField(
                        blank=True,
                        help_text="On the total of a document's untaxed lines. Empty if there is no such duty.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="stamp duty is due above",
                    ),
                ),
                (
                    "stamp_duty",
                    trunkline.core.fields.MoneyField(
                        default=0,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="stamp duty",
                    ),
                ),
                (
                    "stamp_wording",
                    models.TextField(blank=True, verbose_name="wording for stamp duty"),
                ),
                (
                    "invoice_wording",
                    models.TextField(blank=True, verbose_name="wording on every invoice"),
                ),
                (
                    "late_payment_wording",
                    models.TextField(blank=True, verbose_name="wording on late-payment penalties"),
                ),
                (
                    "recovery_fee_wording",
                    models.TextField(blank=True, verbose_name="wording on the recovery fee"),
                ),
                (
                    "discount_wording",
                    models.TextField(
                        blank=True, verbose_name="wording on discount for early payment"
                    ),
                ),
                (
                    "outside_vat_wording",
                    models.TextField(blank=True, verbose_name="wording for lines outside VAT"),
                ),
                (
                    "reverse_charge_wording",
                    models.TextField(blank=True, verbose_name="wording for reverse charge"),
                ),
                (
                    "split_payment_wording",
                    models.TextField(blank=True, verbose_name="wording for split payment"),
                ),
                (
                    "penalty_wording",
                    models.TextField(blank=True, verbose_name="wording on penalty statements"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical tax rule",
                "verbose_name_plural": "historical tax rules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("item_reference", models.CharField(db_index=True, max_length=30)),
                ("heading", trunkline.core.fields.PhraseField()),
                ("description", trunkline.core.fields.PhraseField()),
                ("steps", trunkline.core.fields.StepsField()),
                ("position", models.PositiveIntegerField()),
                ("is_granted", models.BooleanField(default=False)),
                ("month", models.DateField(null=True)),
                ("revision", models.PositiveSmallIntegerField(default=0)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("amount", trunkline.core.fields.MoneyField()),
                ("vat_rate", trunkline.core.fields.ExactField(null=True)),
                (
                    "adjustment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.adjustment",
                    ),
                ),
                (
                    "charge",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="line",
                        to="billing.charge",
                    ),
                ),
                (
                    "corrects",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrections",
                        to="billing.line",
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.document",
                    ),
                ),
                (
                    "fee",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.fee",
                    ),
                ),
                (
                    "price_list",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.pricelist",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Awaiting an answer"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("amount", trunkline.core.fields.MoneyField()),
                ("withheld", trunkline.core.fields.MoneyField()),
                ("reason", models.TextField()),
                ("answer", models.TextField(blank=True)),
                ("opened_on", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="billing.account",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
                (
                    "credit_note",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.document",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disputes",
                        to="billing.document",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.line",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="OpenItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                ("booked_on", models.DateField()),
                ("due_on", models.DateField(null=True)),
                ("amount", trunkline.core.fields.MoneyField()),
                ("balance", trunkline.core.fields.MoneyField()),
                ("disputed", trunkline.core.fields.MoneyField(default=Decimal("0.00"))),
                ("reminders_sent", models.PositiveSmallIntegerField(default=0)),
                ("demanded_on", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="billing.account",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="item",
                        to="billing.document",
                    ),
                ),
            ],
            options={
                "ordering": ["booked_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", trunkline.core.fields.MoneyField()),
                ("at_issue", models.BooleanField(default=False)),
                (
                    "credit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="set_against",
                        to="billing.openitem",
                    ),
                ),
                (
                    "debit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reduced_by",
                        to="billing.openitem",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=30, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("received", "Payment"),
                            ("refund", "Refund"),
                            ("from_deposit", "Taken from the deposit"),
                            ("reversal", "Reversal"),
                        ],
                        max_length=15,
                    ),
                ),
                ("amount", trunkline.core.fields.MoneyField()),
                ("value_on", models.DateField()),
                ("remark", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="billing.account",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.agreement",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "ordering": ["-value_on", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="openitem",
            name="payment",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="item",
                to="billing.payment",
            ),
        ),
        migrations.CreateModel(
            name="DepositMovement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", trunkline.core.fields.MoneyField()),
                ("moved_on", models.DateField()),
                (
                    "deposit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="billing.deposit",
                    ),
                ),
                (
                    "drawn_as",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "ordering": ["moved_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="BankEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unmatched", "To match"),
                            ("matched", "Matched"),
                            ("set_aside", "Not for these books"),
                        ],
                        default="unmatched",
                        max_length=10,
                    ),
                ),
                ("value_on", models.DateField()),
                ("amount", trunkline.core.fields.MoneyField()),
                ("currency", models.CharField(max_length=3)),
                ("payer_name", models.TextField(blank=True)),
                ("text", models.TextField(blank=True)),
                ("bank_reference", models.TextField(blank=True)),
                ("filename", models.CharField(max_length=255)),
                ("imported_at", models.DateTimeField(default=trunkline.core.clock.now)),
                ("left", trunkline.core.fields.MoneyField()),
                ("remark", models.TextField(blank=True)),
                (
                    "handled_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.provider",
                    ),
                ),
                (
                    "deposit",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.deposit",
                    ),
                ),
                (
                    "payments",
                    models.ManyToManyField(related_name="bank_entries", to="billing.payment"),
                ),
            ],
            options={
                "ordering": ["-value_on", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="RunStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("done", "Done"),
                            ("set_aside", "Set Aside"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.account",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="billing.billingrun",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="TaxRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        choices=trunkline.accounts.identifiers.country_choices,
                        max_length=2,
                        verbose_name="country",
                    ),
                ),
                ("valid_from", models.DateField(verbose_name="in force from")),
                (
                    "rate",
                    trunkline.core.fields.ExactField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="standard rate (%)",
                    ),
                ),
                (
                    "stamp_threshold",
                    trunkline.core.fields.MoneyField(
                        blank=True,
                        help_text="On the total of a document's untaxed lines. Empty if there is no such duty.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="stamp duty is due above",
                    ),
                ),
                (
                    "stamp_duty",
                    trunkline.core.fields.MoneyField(
                        default=0,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="stamp duty",
                    ),
                ),
                (
                    "stamp_wording",
                    models.TextField(blank=True, verbose_name="wording for stamp duty"),
                ),
                (
                    "invoice_wording",
                    models.TextField(blank=True, verbose_name="wording on every invoice"),
                ),
                (
                    "late_payment_wording",
                    models.TextField(blank=True, verbose_name="wording on late-payment penalties"),
                ),
                (
                    "recovery_fee_wording",
                    models.TextField(blank=True, verbose_name="wording on the recovery fee"),
                ),
                (
                    "discount_wording",
                    models.TextField(
                        blank=True, verbose_name="wording on discount for early payment"
                    ),
                ),
                (
                    "outside_vat_wording",
                    models.TextField(blank=True, verbose_name="wording for lines outside VAT"),
                ),
                (
                    "reverse_charge_wording",
                    models.TextField(blank=True, verbose_name="wording for reverse charge"),
                ),
                (
                    "split_payment_wording",
                    models.TextField(blank=True, verbose_name="wording for split payment"),
                ),
                (
                    "penalty_wording",
                    models.TextField(blank=True, verbose_name="wording on penalty statements"),
                ),
            ],
            options={
                "verbose_name": "tax rule",
                "ordering": ["country", "-valid_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("country", "valid_from"), name="one_tax_rule_per_day"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Transmission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "To hand over"),
                            ("handed_over", "Handed over"),
                            ("accepted", "Accepted by the platform"),
                            ("rejected", "Rejected by the platform"),
                            ("withheld", "Not to be sent"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=12,
                    ),
                ),
                ("identifier", models.CharField(blank=True, max_length=100)),
                ("rejection", models.TextField(blank=True)),
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmission",
                        to="billing.document",
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.provider",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(
                fields=("agreement", "payer"), name="one_account_per_payer"
            ),
        ),
        migrations.AddConstraint(
            model_name="charge",
            constraint=models.UniqueConstraint(
                fields=("source", "revision"), name="one_charge_per_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="deposit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "returned"), _negated=True),
                fields=("agreement",),
                name="one_live_deposit",
            ),
        ),
        migrations.AddConstraint(
            model_name="fee",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ends_on", None)),
                fields=("item_reference", "key"),
                name="one_running_fee_per_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(
                fields=("document", "position"), name="one_line_per_position"
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(
                fields=("fee", "month", "revision"), name="one_line_per_month_and_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(
                condition=models.Q(("adjustment__isnull", False)),
                fields=("adjustment", "month", "revision"),
                name="one_discount_per_month_and_revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="dispute",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "open")),
                fields=("line",),
                name="one_open_dispute_per_line",
            ),
        ),
        migrations.AddConstraint(
            model_name="allocation",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount", 0), _negated=True), name="allocates_something"
            ),
        ),
        migrations.AddIndex(
            model_name="openitem",
            index=models.Index(
                condition=models.Q(("balance", 0), _negated=True),
                fields=["account"],
                name="unsettled_items",
            ),
        ),
        migrations.AddConstraint(
            model_name="openitem",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("balance__gte", 0), ("balance__lte", models.F("amount"))),
                    models.Q(("balance__gte", models.F("amount")), ("balance__lte", 0)),
                    _connector="OR",
                ),
                name="balance_within_amount",
            ),
        ),
        migrations.AddIndex(
            model_name="bankentry",
            index=models.Index(fields=["provider", "value_on"], name="bank_entries_by_day"),
        ),
    ]
