"""Measurements. docs/engine/benchmarks.md and docs/performance.md have the method and the figures."""
