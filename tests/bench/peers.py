"""Other projects' denoisers, and a search for the settings that suit each of them best."""

import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.uint8]
Position = tuple[int, ...]  # One index into each of a peer's ladders.

TUNING_CROP = 128


def psnr(images: Sequence[Image], cleans: Sequence[Image]) -> float:
    """The mean over images, as the literature reports it."""
    errors = [np.mean((a.astype(float) - b) ** 2) for a, b in zip(images, cleans, strict=True)]
    return float(np.mean(10 * np.log10(255**2 / np.maximum(errors, 1e-10))))


def through_pipe(command: Sequence[str], frames: Sequence[Image]) -> list[Image]:
    """Runs a program that reads and writes headerless grey frames of one size."""
    done = subprocess.run(command, input=np.stack(frames).tobytes(), capture_output=True)
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed: {done.stderr.decode(errors='replace').strip()}")
    return list(np.frombuffer(done.stdout, np.uint8).reshape(len(frames), *frames[0].shape))


def run_ffmpeg(graph: str, images: Sequence[Image]) -> list[Image]:
    results: list[Image] = []
    for (height, width), frames in groupby(images, lambda image: image.shape):
        raw = ["-f", "rawvideo", "-pix_fmt", "gray"]
        command = ["ffmpeg", "-v", "error", "-filter_threads", "1", *raw, "-s", f"{width}x{height}"]
        results += through_pipe([*command, "-i", "-", "-vf", graph, *raw, "-"], list(frames))
    return results


def numbers(settings: str) -> list[float]:
    return [float(part.partition("=")[2]) for part in settings.split(":")]


def run_opencv_bilateral(settings: str, images: Sequence[Image]) -> list[Image]:
    diameter, color, space = numbers(settings)
    return [cv2.bilateralFilter(image, int(diameter), color, space) for image in images]


def run_opencv_nlm(settings: str, images: Sequence[Image]) -> list[Image]:
    h, patch, search = numbers(settings)
    return [cv2.fastNlMeansDenoising(image, None, h, int(patch), int(search)) for image in images]


@cache
def version(project: str) -> str:
    if project == "OpenCV":
        return str(cv2.__version__)
    banner = subprocess.run(["ffmpeg", "-version"], capture_output=True, text=True, check=True)
    return banner.stdout.split()[2].partition("-")[0]


@dataclass(frozen=True)
class Peer:
    name: str  # As the benchmark knows it.
    title: str
    run: Callable[[str, Sequence[Image]], list[Image]]
    template: str  # {0} is the strength, and the others come from `ladders`.
    strength_per_sigma: float  # Where the search starts.
    strength_limits: tuple[float, float]
    ladders: tuple[Sequence[float], ...] = ()  # The search starts from the middle of each.

    @property
    def project(self) -> str:
        return self.title.split()[0]

    def settings(self, sigma: float, position: Position) -> str:
        low, high = self.strength_limits
        strength = min(max(self.strength_per_sigma * sigma * 1.08 ** position[0], low), high)
        others = (ladder[index] for ladder, index in zip(self.ladders, position[1:]))
        return self.template.format(f"{strength:.3g}", *others)

    def neighbours(self, position: Position) -> list[Position]:
        """A step on any ladder. The best strength moves with the others, so it steps along."""
        found = [(position[0] + step, *position[1:]) for step in (-1, 1)]
        for axis, ladder in enumerate(self.ladders, 1):
            for index in (position[axis] - 1, position[axis] + 1):
                if 0 <= index < len(ladder):
                    others = (*position[1:axis], index, *position[axis + 1 :])
                    found += [(position[0] + step, *others) for step in (-1, 0, 1)]
        return found


# Its hard-threshold pass, and then its Wiener pass with the first as the reference.
BM3D = (
    "split[a][b];[a]bm3d=sigma={0}:bstep={1}:group={2}:hdthr={3}[basic];"
    "[b][basic]bm3d=sigma={0}:bstep={1}:group={2}:estim=final:ref=1"
)

PEERS = (
    Peer("opencv_bilateral", "OpenCV bilateral", run_opencv_bilateral, "d={1}:color={0}:space={2}",
         2.7, (1, 999), ((3, 5, 7, 9, 11, 15), (0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3))),
    Peer("opencv_nlm", "OpenCV NLM", run_opencv_nlm, "h={0}:patch={1}:search={2}",
         1, (1, 999), ((3, 5, 7, 9), (5, 7, 9, 11, 15, 21, 31))),
    Peer("ffmpeg_bilateral", "FFmpeg bilateral", run_ffmpeg, "bilateral=sigmaS={1}:sigmaR={0}",
         0.008, (0.001, 1), ((0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11),)),
    # The pictures are stills, so its temporal half is turned off; zero would mean its default.
    Peer("ffmpeg_hqdn3d", "FFmpeg hqdn3d", run_ffmpeg, "hqdn3d=luma_spatial={0}:luma_tmp=0.001",
         1.5, (0.1, 252)),
    Peer("ffmpeg_nlmeans", "FFmpeg nlmeans", run_ffmpeg, "nlmeans=s={0}:p={1}:r={2}",
         0.6, (1, 30), ((3, 5, 7, 9, 11), (5, 7, 9, 11, 15, 21))),
    Peer("ffmpeg_bm3d", "FFmpeg bm3d", run_ffmpeg, BM3D,
         4.2, (1, 9999), ((2, 4), (2, 1), (1.8, 2.1, 2.4, 2.7, 3.1, 3.6))),
)  # fmt: skip


def climb(
    start: Position,
    neighbours: Callable[[Position], list[Position]],
    score: Callable[[Position], float],
) -> Position:
    """Takes the first step that gains a thousandth of a decibel, until there is none."""
    while True:
        step = next((near for near in neighbours(start) if score(near) > score(start) + 1e-3), None)
        if step is None:
            return start
        start = step


def centre(image: Image) -> Image:
    top, left = (max(0, (size - TUNING_CROP) // 2) for size in image.shape)
    return np.ascontiguousarray(image[top : top + TUNING_CROP, left : left + TUNING_CROP])


def tune(
    peer: Peer, sigma: float, noisy: Sequence[Image], clean: Sequence[Image]
) -> tuple[str, float]:
    """Settings and their PSNR: all of them searched on crops, then strength on whole pictures."""

    def scorer(inputs: Sequence[Image], truths: Sequence[Image]) -> Callable[[Position], float]:
        measure = cache(lambda settings: psnr(peer.run(settings, inputs), truths))
        return lambda position: measure(peer.settings(sigma, position))

    on_crops = scorer([centre(image) for image in noisy], [centre(image) for image in clean])
    on_whole = scorer(noisy, clean)
    best = climb((0, *(len(ladder) // 2 for ladder in peer.ladders)), peer.neighbours, on_crops)
    best = climb(best, lambda position: peer.neighbours(position)[:2], on_whole)
    return peer.settings(sigma, best), on_whole(best)
