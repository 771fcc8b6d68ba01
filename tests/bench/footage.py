"""Measures sureband and FFmpeg's hqdn3d on real video from a fixed camera, which has no clean copy.

The first frames are denoised. The later ones are averaged into two references, a and b, whose noise
is independent of the input's and of each other's. So the mean of (x - a)(x - b) is the squared
error of x, and a blur counts as error. Only luma is measured, where nothing moves, and without slow
changes of the light. A faint object is then drawn across the clip, to show what averaging costs.
With --moving, the clip and its references are seen through a window that moves instead.
"""

import argparse
import copy
import lzma
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sin
from pathlib import Path

import cv2
import numpy as np
import numpy.typing as npt

from markdown_table import table

COMMAND = Path(__file__).resolve().parents[2] / "build/host/bin/sureband"
PRESETS = ("live", "fast", "balanced", "best")
FEWEST_FRAMES = 8
MOST_INPUT_FRAMES = 16
MOST_FRAMES = 64
OBJECT_SIGMAS = 2.5  # The object's contrast.
OBJECT_SIDE = 16
# hqdn3d's spatial and temporal strengths, in sigmas of the noise.
PEER_SETTINGS = [(spatial, temporal) for spatial in (0.01, 1, 2, 4) for temporal in (2, 4, 8, 16)]

Frames = npt.NDArray[np.float32]  # Luma, by frame, row and column.
Filter = Callable[[Frames], Frames]
Pose = tuple[float, float, float]  # Of a window: pixels across and down, and degrees of roll.

WINDOW_MARGIN = 20
# Each gives the pose at a time, which runs from -8 to 7 frames. Only the last needs interpolation.
MOTIONS: dict[str, Callable[[int], Pose]] = {
    "At rest": lambda time: (0, 0, 0),
    "Pan": lambda time: (2 * time, time, 0),
    "Shake": lambda time: (round(4 * sin(2.4 * time)), round(4 * sin(1.9 * time + 1)), 0),
    "Hand-held": lambda time: (9 * sin(time / 2), 6 * sin(time / 1.5 + 2), 0.8 * sin(time / 3)),
}


def call(command: Sequence[str], data: bytes) -> bytes:
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[0]}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def blurred(frames: Frames, sigma: float) -> Frames:
    return np.array([cv2.GaussianBlur(frame, (0, 0), sigma) for frame in frames], np.float32)


def through_window(frames: Frames, motion: Callable[[int], Pose]) -> Frames:
    count, height, width = frames.shape
    size = width - 2 * WINDOW_MARGIN, height - 2 * WINDOW_MARGIN
    views = []
    for time, frame in enumerate(frames, -(count // 2)):
        across, down, roll = motion(time)
        matrix = cv2.getRotationMatrix2D((width / 2, height / 2), roll, 1)
        matrix[:, 2] -= (WINDOW_MARGIN + across, WINDOW_MARGIN + down)
        views.append(cv2.warpAffine(frame, matrix, size, flags=cv2.INTER_LANCZOS4,
                                    borderMode=cv2.BORDER_REFLECT))
    return np.array(views, np.float32)


def read_luma(path: Path) -> tuple[Frames, str]:
    """Returns the frames, and FFmpeg's name for their samples. No code is rescaled."""
    if not path.is_file():
        raise SystemExit(f"{path}: no such file")
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else b""
    source = ["-i", "-" if data else str(path), "-frames:v", str(MOST_FRAMES)]
    target = "-vf extractplanes=y -strict -1 -f yuv4mpegpipe -".split()
    header, _, body = call(["ffmpeg", "-v", "error", *source, *target], data).partition(b"\n")
    tags = {tag[:1]: tag[1:].decode() for tag in header.split()}
    width, height, depth = int(tags[b"W"]), int(tags[b"H"]), tags[b"C"].removeprefix("mono")
    kind = np.dtype("<u2" if depth else "u1")
    marker = len(b"FRAME\n")
    stored = np.frombuffer(body, np.uint8).reshape(-1, marker + width * height * kind.itemsize)
    frames = stored[:, marker:].copy().view(kind).reshape(-1, height, width)
    if len(frames) < FEWEST_FRAMES:
        raise SystemExit(f"{path}: has {len(frames)} frames, and needs {FEWEST_FRAMES}")
    return frames.astype(np.float32), f"gray{depth}le" if depth else "gray"


@dataclass(frozen=True)
class Result:
    gain: float  # In dB.
    kept: float  # The share of the object's contrast, where it is,
    ghost: float  # and where it was a frame before.

    def __str__(self) -> str:
        return f"{self.gain:.1f} ({self.kept:.0%}, {max(self.ghost, 0):.0%})"


class Clip:
    def __init__(self, path: Path) -> None:
        frames, self.format = read_luma(path)
        self.top = 2 ** int(self.format.removeprefix("gray").removesuffix("le") or 8) - 1
        count = min(len(frames) // 2, MOST_INPUT_FRAMES)
        # A frame is left out between the parts, since a camera's noise may outlast one.
        half = (len(frames) - count - 2) // 2
        self.input = frames[:count]
        self.references = [np.broadcast_to(part.mean(axis=0), self.input.shape)
                           for part in (frames[count + 1:][:half], frames[-half:])]
        shapes = blurred(frames, 2.5) - blurred(frames, 12)
        change = np.abs(shapes - np.median(shapes, axis=0)).max(axis=0)
        is_calm = change <= 2.2 * np.percentile(change, 75)
        is_still = cv2.erode(is_calm.astype(np.uint8), np.ones((9, 9))) > 0
        self.is_still = np.broadcast_to(is_still, self.input.shape)
        variance = self.error(self.input)
        if not variance > 0:
            raise SystemExit(f"{path}: shows no noise that changes from frame to frame")
        self.sigma = float(np.sqrt(variance))

    def error(self, frames: Frames) -> float:
        """The mean squared error of the last quarter of the frames."""
        settled = np.s_[-(len(frames) // 4):]
        errors = ((frames - mean)[settled] for mean in self.references)
        a, b = (error - blurred(error, 8) for error in errors)
        return float((a * b)[self.is_still[settled]].mean())

    def moved(self, motion: Callable[[int], Pose]) -> "Clip":
        clip = copy.copy(self)
        clip.input = np.clip(np.rint(through_window(self.input, motion)), 0, self.top)
        clip.references = [through_window(mean, motion) for mean in self.references]
        clip.is_still = through_window(self.is_still.astype(np.float32), motion) > 0.5
        clip.sigma = float(np.sqrt(clip.error(clip.input)))
        return clip

    def gain(self, output: Frames) -> float:
        return float(10 * np.log10(self.sigma**2 / max(self.error(output), 1e-6)))

    def measure(self, denoise: Filter) -> Result:
        output = denoise(self.input)
        covered = np.zeros(self.input.shape, bool)
        top = covered.shape[1] // 2
        for step, frame in enumerate(covered[len(covered) // 2:], 1):
            left = step * (OBJECT_SIDE + 4)
            frame[top:top + OBJECT_SIDE, left:left + OBJECT_SIDE] = True
        contrast = max(round(OBJECT_SIGMAS * self.sigma), 1)
        crossed = np.minimum(self.input + contrast * covered, self.top).astype(np.float32)
        seen = (denoise(crossed) - output) / (crossed - self.input)[covered].mean()
        return Result(self.gain(output), seen[covered].mean(), seen[1:][covered[:-1]].mean())

    def through(self, command: Sequence[str]) -> Filter:
        """A filter made of a command that reads and writes headerless frames."""
        kind = np.dtype("u1" if self.format == "gray" else "<u2")

        def run(frames: Frames) -> Frames:
            output = np.frombuffer(call(command, frames.astype(kind).tobytes()), kind)
            return output.reshape(frames.shape).astype(np.float32)

        return run

    def size(self) -> str:
        return f"{self.input.shape[2]}x{self.input.shape[1]}"

    def sureband(self, program: Path, preset: str) -> Filter:
        flags = ["--format", self.format, "--size", self.size(), "--preset", preset]
        return self.through([str(program), "-", "-", *flags])

    def tuned_peer(self) -> Filter:
        """hqdn3d, with the setting that gains the most on this clip."""
        def peer(spatial: float, temporal: float) -> Filter:
            unit = self.sigma * 255 / self.top
            raw = f"-f rawvideo -pix_fmt {self.format}"
            setting = f"hqdn3d={spatial * unit}:0:{temporal * unit}:0"
            return self.through(
                f"ffmpeg -v error {raw} -s {self.size()} -i - -vf {setting} {raw} -".split())

        return max((peer(*s) for s in PEER_SETTINGS), key=lambda f: self.gain(f(self.input)))


def print_gains_in_motion(clips: Sequence[Clip], program: Path) -> None:
    rows = [[f"`{preset}`"] for preset in PRESETS]
    for motion in MOTIONS.values():
        views = [clip.moved(motion) for clip in clips]
        for row, preset in zip(rows, PRESETS):
            gains = [view.gain(view.sureband(program, preset)(view.input)) for view in views]
            row.append(f"{np.mean(gains):.1f}")
    print(table(["Mean dB gained", *MOTIONS], rows))


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/footage", description=__doc__)
    parser.add_argument("clips", nargs="+", type=Path, metavar="CLIP",
                        help="grey or YUV video that FFmpeg reads, or such a file packed by xz")
    parser.add_argument("--command", type=Path, default=COMMAND, help="the sureband to measure")
    parser.add_argument("--moving", action="store_true", help="measure a camera that moves")
    options = parser.parse_args()
    if options.moving:
        return print_gains_in_motion([Clip(path) for path in options.clips], options.command)
    rows = []
    for path in options.clips:
        clip = Clip(path)
        filters = [clip.sureband(options.command, preset) for preset in PRESETS]
        results = [str(clip.measure(denoise)) for denoise in (*filters, clip.tuned_peer())]
        rows.append([path.name.partition(".")[0], f"{clip.sigma:.1f}", *results])
    print("Each cell is the dB gained (a faint object's contrast that is kept, and its ghost).\n")
    print(table(["Clip", "σ", *(f"`{name}`" for name in (*PRESETS, "hqdn3d"))], rows))


if __name__ == "__main__":
    main()
