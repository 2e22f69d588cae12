"""A channel's week as the engine's rough planner takes it, and a day's quotas from its answer."""
