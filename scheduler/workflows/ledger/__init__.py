"""The one count of what was ordered, placed, aired, made good, settled and owed."""
