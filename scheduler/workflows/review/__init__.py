"""What an operator does with a draft: editing, pinning, approving and discarding."""
