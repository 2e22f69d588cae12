"""Loading a file into a channel, and exporting one."""
