import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scheduler.settings")
application = get_wsgi_application()

from scheduler.views.startup import guard_database  # noqa: E402 (it needs the models)

guard_database()
