"""Draws PSNR against time."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

STYLES = {"sureband": ("#c2410c", "o"), "OpenCV": ("#1d4ed8", "s"), "FFmpeg": ("#15803d", "^")}


@dataclass(frozen=True)
class Point:
    project: str
    label: str
    ms: float
    psnr: float


def draw(
    points: Sequence[Point],
    pictures: str,
    machine: str,
    path: Path,
    layout: str = "grey",
    sigma: float = 25,
) -> None:
    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    for project, (color, marker) in STYLES.items():
        own = [point for point in points if point.project == project]
        if own:
            times, psnrs = [point.ms for point in own], [point.psnr for point in own]
            axes.scatter(times, psnrs, color=color, marker=marker, label=project, zorder=3)
        for point in own:
            # Ours go above and the peers' below, since near neighbours are from different sides.
            offset = (0, 7 if project == "sureband" else -14)
            axes.annotate(point.label, (point.ms, point.psnr), offset, textcoords="offset points",
                          ha="center", color=color, fontsize=9)  # fmt: skip
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.margins(0.1)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel(f"Milliseconds for a 1080p {layout} frame, one thread ({machine})")
    axes.set_ylabel(f"PSNR on {pictures} at σ = {sigma:g}, dB")
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=120)
