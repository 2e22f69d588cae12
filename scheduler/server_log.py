import logging
import re

_SECRET_PATH = re.compile(r"(/feeds/\w+/|/join/|/studio/|/password/[\w-]+/)[\w-]{20,}")


class WithoutTokens(logging.Formatter):
    """Secret links are keys, and a log is read by more people than should hold one."""

    def format(self, record: logging.LogRecord) -> str:
        return _SECRET_PATH.sub(r"\1…", super().format(record))
