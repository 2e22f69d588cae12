"""What goes in and out as text or files: spellings, tables, exports and calendar feeds."""
