"""Turns a benchmark run into Markdown tables and a plot of PSNR against time."""

import argparse
import json
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

import plot
from markdown_table import table
from timings import Timings

DENOISERS = ("live", "fast", "balanced", "best", "direct", "recursive")
BASE = "gray/1080p"

# The project, our name or its own for the denoiser, and the benchmark's case.
COMPARED = (
    *(("sureband", name, f"{name}/{BASE}") for name in (*DENOISERS[:4], "paper")),
    ("OpenCV", "bilateral", "opencv_bilateral"),
    ("OpenCV", "NLM", "opencv_nlm"),
    *(("FFmpeg", name, f"ffmpeg_{name}") for name in ("hqdn3d", "bilateral", "nlmeans", "bm3d")),
)


def show(value: float, pattern: str = "{:.2f}") -> str:
    return "–" if math.isnan(value) else pattern.format(value)


def ms(value: float) -> str:
    return show(value, "{:.1f}" if value < 100 else "{:.0f}")


def times(value: float) -> str:
    return show(value, "{:.2f}×" if value < 10 else "{:.1f}×")


def by_denoiser(
    corner: str, rows: Sequence[tuple[str, str]], cell: Callable[[str, str], str]
) -> str:
    """Each row is a title and a variant, and `cell` takes a denoiser and that variant."""
    body = [[title, *(cell(name, variant) for name in DENOISERS)] for title, variant in rows]
    return table([corner, *(f"`{name}`" for name in DENOISERS)], body)


def peer_tables(run: Timings) -> Iterator[str]:
    rows = [
        [f"{project} {label}", ms(run[case].ms), show(run[case].psnr)]
        for project, label, case in COMPARED
    ]
    yield table(["1080p grey, peers as tuned", "ms", "PSNR on the generated scene, dB"], rows)


def frame_tables(run: Timings) -> Iterator[str]:
    formats = (("Grey", "gray"), ("NV12", "nv12"), ("Packed RAW10", "raw10"))
    sizes = (("VGA", "vga"), ("1080p", "1080p"), ("4K", "4k"))
    frames = [(f"{a}, {c}", f"{b}/{d}") for a, b in formats for c, d in sizes]
    yield by_denoiser("ms for a frame", frames, lambda name, frame: ms(run[f"{name}/{frame}"].ms))

    def per_pixel(name: str, size: str) -> str:
        case = run[f"{name}/gray/{size}"]
        return show(1e6 * case.ms / case.pixels)

    yield by_denoiser("ns for a grey pixel", (*sizes, ("10 × 1080p", "10x1080p")), per_pixel)


def variant_tables(run: Timings) -> Iterator[str]:
    def relative(name: str, variant: str) -> float:
        return run[f"{name}/{variant}"].ms / run[f"{name}/{BASE}"].ms

    variants = [
        ("Black frame", "black"),
        ("Saturated frame", "saturated"),
        ("Lone bright pixels on black", "sparks"),
        ("Noise estimated", "estimated"),
        *((target, f"simd:{target}") for target in run.below("fast/simd:")),
    ]
    yield by_denoiser("Time, relative to 1080p grey", variants, lambda *case: show(relative(*case)))

    def speed_up(name: str, variant: str) -> str:
        frames = 2 if variant == "side_by_side" else 1
        return times(frames / relative(name, variant))

    threads = [("Two threads", "two_threads"), ("Two denoisers side by side", "side_by_side")]
    yield by_denoiser("Speed-up", threads, speed_up)


def live_table(run: Timings) -> str:
    rows = []
    for title, one, two in (
        ("σ given", "given", "two_threads"),
        ("σ estimated", "estimated", "estimated_two_threads"),
    ):
        alone, shared = run[f"live/video/{one}"].ms, run[f"live/video/{two}"].ms
        rows.append([title, show(alone), times(alone / shared)])
    return table(["`live`, 1080p NV12 with history", "ms", "Speed-up on two threads"], rows)


def engine_table(run: Timings) -> str:
    rows, speed_ups = [], []
    settings = run.below("recursive/sigmas:")
    for sigmas in sorted(settings, key=lambda text: [int(part) for part in text.split(",")]):
        direct, recursive, auto, opencv = (
            run[f"{name}/sigmas:{sigmas}"]
            for name in ("direct", "recursive", "auto", "opencv_bilateral")
        )
        better = direct.ms if direct.ms < recursive.ms else recursive.ms
        speed_up = opencv.ms / recursive.ms
        speed_ups += [] if math.isnan(speed_up) else [speed_up]
        choice = [auto.label, show(auto.ms / better)]
        peer = [ms(opencv.ms), times(speed_up)]
        rows.append([sigmas.replace(",", ", "), ms(direct.ms), ms(recursive.ms), *choice, *peer])
    if speed_ups:
        rows.append(["Geometric mean", *[""] * 5, times(geometric_mean(speed_ups))])
    ours = ["Direct, ms", "Recursive, ms", "`auto` takes", "`auto` ÷ better"]
    return table(["σs, σr", *ours, "OpenCV bilateral, ms", "OpenCV ÷ recursive"], rows)


def kernel_table(run: Timings) -> str:
    def rate(name: str) -> float:
        return run[name].operations / run[name].ms / 1e6

    rows = [["Multiply-add peak", "", "", show(rate("peak"), "{:.1f}"), ""]]
    for kernel in run.below("kernel/"):
        name = f"kernel/{kernel}"
        case = run[name]
        work = [show(case.operations / case.pixels, "{:.0f}"), show(1e6 * case.ms / case.pixels)]
        speed = [show(rate(name), "{:.1f}"), show(rate(name) / rate("peak"), "{:.0%}")]
        rows.append([kernel, *work, *speed])
    return table(["Kernel", "Operations a pixel", "ns a pixel", "10⁹ a second", "Of peak"], rows)


def conditions(run: Timings) -> str:
    context = run.context
    peers = "".join(f", {name} {context[name]}" for name in ("OpenCV", "FFmpeg") if name in context)
    return f"{context['num_cpus']} cores at {context['mhz_per_cpu']} MHz, {context['simd']}{peers}."


def draw_plot(run: Timings, quality_path: Path | None, path: Path) -> None:
    pictures, psnrs = "the generated scene", {case: run[case].psnr for case in run.cases}
    if quality_path:
        quality = json.loads(quality_path.read_text())
        pictures, psnrs = quality["folder"].capitalize(), {}
        for result in quality["results"]["25"]:
            psnrs[result["name"]] = psnrs[f"{result['name']}/{BASE}"] = result["psnr"]
    points = [
        plot.Point(project, label, run[case].ms, psnrs[case])
        for project, label, case in COMPARED
        if case in run.cases and case in psnrs
    ]
    if points:
        plot.draw(points, pictures, str(run.context["simd"]).replace("AVX3", "AVX-512"), path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("timings", type=Path, help="Google Benchmark's JSON")
    parser.add_argument("--output", type=Path, required=True, help="a folder for the results")
    parser.add_argument("--quality", type=Path, help="quality.py's JSON, for the plot's PSNR")
    args = parser.parse_args()

    run = Timings(args.timings)
    parts = [conditions(run), *peer_tables(run), *frame_tables(run), *variant_tables(run)]
    text = "\n\n".join([*parts, live_table(run), engine_table(run), kernel_table(run)])
    print(text)
    (args.output / "tables.md").write_text(text + "\n", encoding="utf-8")
    draw_plot(run, args.quality, args.output / "psnr-time.png")
    if run.errors:
        raise SystemExit("\n".join(f"{name} failed: {why}" for name, why in run.errors.items()))


if __name__ == "__main__":
    main()
