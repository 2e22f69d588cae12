"""The model and the two algorithms of "Towards More Expressive Cake Cutting".

The paper is by Caragiannis, Lai and Procaccia (2011), and docs/engine/paper.md says what of it is where.
Its algorithms are the methods `moving-knife` and `cut-and-choose`:

>>> from allocation import Advertiser, Problem, allocate
>>> shops = [Advertiser(name, [(0, 100)], min_length=10) for name in ("bakery", "garage")]
>>> allocate(Problem(100, shops), "moving-knife").slots
{'bakery': ((0, 40),), 'garage': ((40, 100),)}
>>> allocate(Problem(100, shops), "cut-and-choose").slots
{'bakery': ((0, 50),), 'garage': ((50, 100),)}
"""
