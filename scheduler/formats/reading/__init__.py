"""What is read from files: breaks, requests, advertisements, programme guides and playout logs."""
