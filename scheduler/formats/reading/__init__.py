"""What is read from files: breaks, requests and programme guides."""
