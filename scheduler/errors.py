class Refused(Exception):
    """Nothing was changed, and the message tells a person why."""


class Missing(Refused):
    """What was asked for is not there."""
