"""What a channel offers: its settings, breaks, dayparts and programmes, and what they come to on a day."""
