import os

from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scheduler.settings")
try:
    application = get_wsgi_application()
except ImproperlyConfigured as error:
    raise RuntimeError(error) from None  # gunicorn stops on this, and with --preload prints one line

from scheduler.views.common.startup import guard_database
from scheduler.workflows.operations.health import expect_worker

guard_database()
expect_worker()
