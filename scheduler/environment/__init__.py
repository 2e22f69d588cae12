"""What the settings read from the environment and the data folder.

Nothing here connects to anything. A faulty value is refused in one line that names its variable and
repeats no part of an address, which may hold a password.
"""

from scheduler.environment.broker import redis_url
from scheduler.environment.compiled_code import place_compiled_code
from scheduler.environment.databases import database
from scheduler.environment.folder import data_folder, secret_key, writable
from scheduler.environment.mail import MailServer, mail_server
from scheduler.environment.web import allowed_host, public_url, trusted_proxies

__all__ = [
    "MailServer",
    "allowed_host",
    "data_folder",
    "database",
    "mail_server",
    "place_compiled_code",
    "public_url",
    "redis_url",
    "secret_key",
    "trusted_proxies",
    "writable",
]
