class Refused(Exception):
    """Nothing was changed, and the message tells a person why."""
