from django.db.backends.postgresql import base
from django.db.backends.utils import CursorWrapper


class DatabaseWrapper(base.DatabaseWrapper):
    def chunked_cursor(self) -> CursorWrapper:
        """Stream rows only inside a transaction: between two, a pooler may change the server connection.

        Django's DISABLE_SERVER_SIDE_CURSORS would also make a backup hold whole tables in memory.
        """
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
