"""Measurements. docs/engine/benchmarks.md and docs/running/performance.md have the method and the figures."""
