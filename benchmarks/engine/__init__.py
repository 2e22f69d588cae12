"""How fair, fast and small the allocation methods are, beside two rivals."""
