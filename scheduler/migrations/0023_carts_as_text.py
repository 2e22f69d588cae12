import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0022_digests_of_the_basis"),
    ]

    operations = [
        migrations.AlterField(
            model_name="advertisement",
            name="cart",
            field=models.CharField(
                blank=True,
                default="",
                max_length=20,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?!0+\\Z)[A-Za-z0-9][A-Za-z0-9_-]{,19}\\Z",
                        "A cart is up to 20 letters, digits, hyphens and underscores, such as 1002 or DA1234. It cannot be 0.",
                    )
                ],
            ),
        ),
        migrations.AlterField(
            model_name="advertiser",
            name="cart",
            field=models.CharField(
                blank=True,
                default="",
                max_length=20,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A(?!0+\\Z)[A-Za-z0-9][A-Za-z0-9_-]{,19}\\Z",
                        "A cart is up to 20 letters, digits, hyphens and underscores, such as 1002 or DA1234. It cannot be 0.",
                    )
                ],
            ),
        ),
        migrations.AlterField(
            model_name="slot",
            name="cart",
            field=models.CharField(max_length=20, null=True),
        ),
    ]
