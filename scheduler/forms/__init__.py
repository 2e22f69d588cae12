"""Forms read what people type. Workflows decide whether it may be stored."""
