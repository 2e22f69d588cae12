"""Getting approved days out, and what came of them."""
