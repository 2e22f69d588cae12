import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0017_fill_ledger")]

    operations = [
        migrations.RenameField(model_name="schedule", old_name="orders", new_name="uncut"),
        migrations.RemoveField(
            model_name="play",
            name="promise",
        ),
        migrations.RemoveField(
            model_name="request",
            name="final_spots",
        ),
        migrations.RemoveField(
            model_name="request",
            name="written_off",
        ),
        migrations.RemoveField(
            model_name="share",
            name="ordered",
        ),
        migrations.AlterField(
            model_name="request", name="entered_on", field=models.DateField(editable=False)
        ),
        migrations.AlterField(
            model_name="request",
            name="order",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lines",
                to="scheduler.order",
            ),
        ),
    ]
