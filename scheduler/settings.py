"""Settings come from the environment and are safe when it is empty."""

from importlib.util import find_spec
from pathlib import Path

import django_stubs_ext

from scheduler.environment import broker, databases, folder, mail, web

django_stubs_ext.monkeypatch()  # lets forms and views name their model as a type argument

PACKAGE = Path(__file__).resolve().parent
DATA_FOLDER = folder.data_folder()
PLAYOUT_FOLDER = folder.playout_folder()
SECRET_KEY = folder.secret_key(DATA_FOLDER)
DEBUG = False

folder.place_compiled_code(PACKAGE.parent / "allocation", DATA_FOLDER)

PUBLIC_URL = web.public_url()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(web.allowed_host(PUBLIC_URL))
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
TRUSTED_PROXIES = web.trusted_proxies(PUBLIC_URL)

# Fairslot does not speak TLS itself, so an https address means that a proxy does.
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SECURE_REFERRER_POLICY = "same-origin"  # no other site learns an address that holds a token

INSTALLED_APPS = [
    "scheduler",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]
MIDDLEWARE = [
    "scheduler.views.common.middleware.BodilessHead",
    "scheduler.api.shapes.ErrorsAsJson",
    "django.middleware.security.SecurityMiddleware",
    "scheduler.views.common.middleware.ContentPolicy",
    "scheduler.views.common.middleware.BoundedBody",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "scheduler.views.common.middleware.station_habits",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "scheduler.views.common.second_clicks.SecondClicks",
    "scheduler.views.common.access.SignInRequired",
    "scheduler.views.common.middleware.signed_changes",
]
CSRF_FAILURE_VIEW = "scheduler.views.common.second_clicks.csrf_failure"
ROOT_URLCONF = "scheduler.urls"
WSGI_APPLICATION = "scheduler.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout has them beside it.
        "DIRS": [] if (PACKAGE / "templates").is_dir() else [PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "scheduler.templatetags.pages",
                "django.templatetags.static",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "scheduler.views.station.station_settings.health_banner",
                "scheduler.views.station.station_settings.name",
            ],
        },
    }
]
FORM_RENDERER = "scheduler.forms.fields.Renderer"

STATIC_URL = "/static/"
# Swagger UI comes with django-ninja. As an installed app, that would be imported by every command.
if (_ninja := find_spec("ninja")) and _ninja.origin:
    STATICFILES_DIRS = [Path(_ninja.origin).parent / "static"]
WHITENOISE_USE_FINDERS = True  # a handful of files, served as they are: no collectstatic step

DATABASES = {"default": databases.database(DATA_FOLDER)}
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # Taking the write lock up front makes writers queue instead of failing as "database is locked".
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "scheduler.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 24 * 3600

_mail = mail.mail_server()
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port  # without a host, nothing is sent
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+tls", _mail.scheme == "smtps"
EMAIL_TIMEOUT = 5  # someone may be waiting for a page
DEFAULT_FROM_EMAIL = _mail.sender

# Every local time belongs to a channel and goes through scheduler.clock.
TIME_ZONE = "UTC"
USE_I18N = False
LANGUAGE_CODE = "en-gb"

REDIS_URL = broker.redis_url()
BROKER_FILE = DATA_FOLDER / "broker.sqlite3"
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{folder.writable(BROKER_FILE)}"
if REDIS_URL:
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": "fairslot:",  # another application may share the database
        # Without these a frozen Redis holds a web request for ever.
        "socket_timeout": 2,
        "socket_connect_timeout": 2,
        "max_retries": 0,
    }

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "line": {
            "class": "scheduler.server_log.WithoutTokens",
            "format": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
