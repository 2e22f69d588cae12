#!/usr/bin/env python
"""The `fairslot` command, for use in a checkout."""

from scheduler.cli import main

if __name__ == "__main__":
    main()
