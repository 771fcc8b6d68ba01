"""Compares sureband with FFmpeg's temporal filters on a folder of clean clips: PSNR, time at 1080p,
and the size of x264's output."""

import argparse
import lzma
import os
import platform
import resource
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

import plot
from markdown_table import table

BUILD = Path(__file__).resolve().parents[2] / "build"
UNSETTLED_FRAMES = 8
FULL_HD = (1920, 1080)
CRF = 23

Frames = npt.NDArray[np.uint8]  # One row for each frame of planar 4:2:0.


@dataclass(frozen=True)
class Clip:
    size: tuple[int, int]
    frames: Frames

    def luma(self) -> Frames:
        return self.frames[:, : self.size[0] * self.size[1]]

    def noisy(self, sigma: float, seed: int) -> "Clip":
        noise = np.random.default_rng(seed).standard_normal(self.frames.shape, np.float32)
        return Clip(self.size, np.clip(np.rint(self.frames + sigma * noise), 0, 255).astype(np.uint8))


def ffmpeg_input(size: tuple[int, int], path: str) -> list[str]:
    flags = "ffmpeg -v error -filter_threads 1 -f rawvideo -pix_fmt yuv420p -s {}x{}".format(*size)
    return [*flags.split(), "-i", path]


@dataclass(frozen=True)
class Denoiser:
    project: str
    label: str
    settings: str
    program: str = ""

    def command(self, size: tuple[int, int], source: str, keeps_output: bool) -> list[str]:
        if self.project == "FFmpeg":
            kind = "rawvideo" if keeps_output else "null"
            return [*ffmpeg_input(size, source), "-vf", self.settings, "-f", kind, "-"]
        flags = "-q --threads 1 --format yuv420p --size {}x{} ".format(*size) + self.settings
        return [self.program, source, "-" if keeps_output else os.devnull, *flags.split()]

    def run(self, clip: Clip) -> Clip:
        output = call(self.command(clip.size, "-", True), clip.frames.tobytes())
        return Clip(clip.size, np.frombuffer(output, np.uint8).reshape(clip.frames.shape))


def call(command: Sequence[str], data: bytes = b"") -> bytes:
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[0]}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def read_clip(path: Path) -> Clip:
    data = path.read_bytes()
    header, _, body = (lzma.decompress(data) if path.suffix == ".xz" else data).partition(b"\n")
    tags = {tag[:1]: tag[1:] for tag in header.split()}
    width, height = int(tags.get(b"W", b"1")), int(tags.get(b"H", b"1"))
    pitch = len(b"FRAME\n") + width * height * 3 // 2
    is_420 = tags.get(b"C", b"420") in (b"420", b"420jpeg", b"420mpeg2", b"420paldv")
    if not is_420 or width % 2 or height % 2 or len(body) % pitch:
        raise SystemExit(f"{path}: not 8-bit 4:2:0 Y4M of even size")
    if len(body) <= pitch * UNSETTLED_FRAMES:
        raise SystemExit(f"{path}: needs more than {UNSETTLED_FRAMES} frames")
    return Clip((width, height), np.frombuffer(body, np.uint8).reshape(-1, pitch)[:, 6:])


def mean_psnr(outputs: Sequence[Clip], cleans: Sequence[Clip]) -> float:
    def of_clip(output: Clip, clean: Clip) -> float:
        errors = ((output.luma().astype(np.float32) - clean.luma()) ** 2).mean(axis=1)
        return float(np.mean(10 * np.log10(255**2 / (errors[UNSETTLED_FRAMES:] + 1e-12))))

    return float(np.mean([of_clip(*pair) for pair in zip(outputs, cleans)]))


def coded_bytes(clips: Sequence[Clip]) -> int:
    coder = f"-c:v libx264 -threads 1 -preset veryfast -crf {CRF} -f h264 -".split()
    return sum(len(call(ffmpeg_input(c.size, "-") + coder, c.frames.tobytes())) for c in clips)


def full_hd(clips: Sequence[Clip], count: int) -> Clip:
    """A wall of the clips, so that the time is that of their motion."""
    across, down = (min(clip.size[axis] for clip in clips) for axis in (0, 1))
    planes = []
    for start, scale in ((0, 1), (4, 2), (5, 2)):  # In quarters of the luma's size.
        tiles = []
        for clip in clips:
            width, height = clip.size
            samples = clip.frames[:count, start * width * height // 4 :][:, : width * height // scale**2]
            shaped = samples.reshape(count, height // scale, width // scale)
            tiles.append(shaped[:, : down // scale, : across // scale])
        columns, rows = -(-FULL_HD[0] // across), -(-FULL_HD[1] // down)
        wall = np.block([[tiles[(y * columns + x) % len(tiles)] for x in range(columns)] for y in range(rows)])
        planes.append(wall[:, : FULL_HD[1] // scale, : FULL_HD[0] // scale].reshape(count, -1))
    return Clip(FULL_HD, np.hstack(planes))


def milliseconds(denoiser: Denoiser, wall: Clip) -> float:
    """CPU time for a longer stream less that for a shorter one, so that start-up drops out."""

    def seconds(count: int) -> float:
        with tempfile.NamedTemporaryFile() as file:
            wall.frames[np.arange(count) % len(wall.frames)].tofile(file.name)
            times = []
            for _ in range(3):
                before = resource.getrusage(resource.RUSAGE_CHILDREN)
                call(denoiser.command(wall.size, file.name, False))
                after = resource.getrusage(resource.RUSAGE_CHILDREN)
                times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
            return min(times)

    # atadenoise never ends on a stream that is much shorter than its window.
    short, long = (16, 48) if denoiser.project == "FFmpeg" else (4, 16)
    return 1000 * (seconds(long) - seconds(short)) / (long - short)


def tuned_peers(sigma: float, noisy: Sequence[Clip], cleans: Sequence[Clip]) -> list[Denoiser]:
    """Each with the best of a grid of settings, on these very clips."""
    grids = {
        "hqdn3d": [
            "hqdn3d={0:g}:{0:g}:{1:g}:{1:g}".format(space * sigma, time * sigma)
            for space in (2, 3, 4)
            for time in (1.3, 2, 3)
        ],
        "atadenoise": [
            "atadenoise=0a={0:g}:0b={1:g}:1a={0:g}:1b={1:g}:2a={0:g}:2b={1:g}:s={2}".format(
                min(one * sigma / 255, 0.3), min(total * sigma / 255, 5), frames
            )
            for one in (3, 4)
            for total in (10, 20)
            for frames in (9, 15)
        ],
    }
    return [
        max(
            (Denoiser("FFmpeg", name, settings) for settings in grid),
            key=lambda peer: mean_psnr([peer.run(clip) for clip in noisy], cleans),
        )
        for name, grid in grids.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds clean 8-bit 4:2:0 clips, as .y4m or .y4m.xz")
    parser.add_argument("--sigma", type=float, default=25, help="of the white noise that is added")
    parser.add_argument("--command", default=str(BUILD / "host/bin/sureband"), help="to measure")
    parser.add_argument("--plot", type=Path, default=BUILD / "bench/results/video-psnr-time.png")
    options = parser.parse_args()
    paths = sorted([*options.folder.glob("*.y4m"), *options.folder.glob("*.y4m.xz")])
    if not paths:
        raise SystemExit(f"{options.folder}: holds no clips")
    cleans = [read_clip(path) for path in paths]
    noisy = [clip.noisy(options.sigma, seed) for seed, clip in enumerate(cleans)]
    wall = full_hd(cleans, min(24, *(len(clip.frames) for clip in cleans))).noisy(options.sigma, 0)

    denoisers = [
        Denoiser("sureband", preset + suffix, f"--preset {preset} --temporal {mode}", options.command)
        for preset in ("live", "fast", "balanced", "best")
        for suffix, mode in (("", "on"), (", alone", "off"))
    ] + tuned_peers(options.sigma, noisy, cleans)
    noisy_bytes = coded_bytes(noisy)
    rows = [["Noisy input", "", f"{mean_psnr(noisy, cleans):.2f}", "", "100%"]]
    points = []
    for denoiser in denoisers:
        outputs = [denoiser.run(clip) for clip in noisy]
        psnr, time = mean_psnr(outputs, cleans), milliseconds(denoiser, wall)
        points.append(plot.Point(denoiser.project, denoiser.label, time, psnr))
        size = f"{coded_bytes(outputs) / noisy_bytes:.1%}"
        rows.append([denoiser.project, f"`{denoiser.settings}`", f"{psnr:.2f}", f"{time:.1f}", size])
    rows.append(["Clean clips", "", "", "", f"{coded_bytes(cleans) / noisy_bytes:.1%}"])
    print(table(["", "Settings", "Luma PSNR, dB", "ms at 1080p", f"x264 size at CRF {CRF}"], rows))
    options.plot.parent.mkdir(parents=True, exist_ok=True)
    plot.draw(points, f"{len(cleans)} clips", platform.machine(), options.plot, "4:2:0", options.sigma)


if __name__ == "__main__":
    main()
