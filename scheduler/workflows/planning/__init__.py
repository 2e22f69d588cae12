"""From asking for a day to its draft, and whether a schedule is out of date."""
