"""Score against time: a panel for each day, a line for each method."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.engine.trial import Outcome

STYLES = {"best": "o-C0", "envy-free": "s-C2", "greedy": "DC7", "cp-sat": "^--C1"}

TICKS = (0, 0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9999)
"""The axis is logarithmic in the distance to the ceiling, so it stops just short of 1."""


def draw(outcomes: Sequence[Outcome], path: Path) -> None:
    days = list(dict.fromkeys(outcome.trial.day for outcome in outcomes))
    figure = Figure(figsize=(1 + 3.2 * len(days), 4.2), layout="constrained")
    [panels] = figure.subplots(ncols=len(days), sharex=True, sharey=True, squeeze=False)
    for day, panel in zip(days, panels, strict=True):
        for method, style in STYLES.items():
            if runs := [o for o in outcomes if (o.trial.day, o.trial.method) == (day, method)]:
                gaps = [1 - min(run.score, TICKS[-1]) for run in runs]
                panel.loglog([run.wall_seconds for run in runs], gaps, style, label=method)
        panel.set(title=day, xlabel="seconds", ylim=(1.3, (1 - TICKS[-1]) / 1.3))
        panel.set_yticks([1 - tick for tick in TICKS], [*map(str, TICKS[:-1]), f"≥ {TICKS[-1]}"])
        panel.xaxis.set_major_formatter("{x:g}")
        panel.minorticks_off()
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("score (1 is the ceiling)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(STYLES))
    figure.savefig(path, dpi=110)
