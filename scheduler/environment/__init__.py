"""What the settings read from the environment and the data folder.

Nothing here connects to anything. A faulty value is refused in one line that names its variable and
repeats no part of an address, which may hold a password.
"""
