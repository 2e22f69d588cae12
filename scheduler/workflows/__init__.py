"""Everything that changes data. Each workflow owns its transaction; views, tasks and commands call them."""
