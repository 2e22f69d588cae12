"""Measurements of speed, memory and quality. docs/engine/benchmarks.md has the method and the figures."""
