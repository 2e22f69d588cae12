"""What aired: playout logs, ticks by hand, and statements."""
