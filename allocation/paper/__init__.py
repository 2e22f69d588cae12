"""The model and the two algorithms of "Towards More Expressive Cake Cutting"."""
