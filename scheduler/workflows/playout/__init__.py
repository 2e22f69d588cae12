"""The playout folder: approved days go out through it, and the logs of what aired come back."""
