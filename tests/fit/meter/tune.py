"""Searches a preset's constants for the most dB gained, with no hint, on simulated and real shots.

It prints what it finds; the constants stand in src/plan/presets.cc.
"""

import argparse
import ctypes
import fnmatch
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import corpus
import cv2
import numpy as np
from cameras import Shot
from manifest import read_manifest
from numpy.typing import NDArray

PRESETS = {"fast": 1, "balanced": 2, "best": 3}
KINDS = ("white", "linear grey", "plain ISP", "smoothing ISP", "resized", "JPEG")
# Far from the seeds that the meter is fitted on.
FIRST_SEED = 1_000_000


@dataclass
class Case:
    kind: str
    frame: NDArray[np.uint8]
    clean: NDArray[np.float32]


def to_case(kind: str, shot: Shot, side: int) -> Case:
    place = tuple(slice(min(whole, side) // 2 * 2) for whole in shot.noisy.shape[:2])
    return Case(kind, np.uint8(np.clip(np.rint(shot.noisy[place]), 0, 255)), np.float32(shot.clean[place]))


def cases(options: argparse.Namespace) -> Iterator[Case]:
    sets = read_manifest(options.manifest, options.pictures)
    for i, kind in enumerate(KINDS):
        seeds = range(FIRST_SEED + i * options.shots, FIRST_SEED + (i + 1) * options.shots)
        for _, _, shot, _ in corpus.simulated_shots(sets, seeds, 0, kind):
            yield to_case(kind, shot, 256)
    for pairs in (s for s in sets if s.noisy is not None and s.bayer is None):
        for _, shot, _ in corpus.real_shots(pairs, options.shots, 320):
            yield to_case(pairs.folder.name, shot, 320)


class Denoiser:
    def __init__(self, module: Path, preset: str) -> None:
        self._library, self._preset = ctypes.CDLL(str(module)), PRESETS[preset]
        self._library.denoise_with.restype = ctypes.c_bool

    def constants(self) -> dict[str, float]:
        text = ctypes.create_string_buffer(4096)
        self._library.list_constants(self._preset, text, ctypes.c_size_t(len(text)))
        return {line.split()[0]: float(line.split()[1]) for line in text.value.decode().splitlines()}

    def gain(self, case: Case, constants: Mapping[str, float]) -> float:
        frame = np.array(case.frame, order="C")
        changes = " ".join(f"{name} {value}" for name, value in constants.items()).encode()
        if not self._library.denoise_with(self._preset, changes, ctypes.c_void_p(frame.ctypes.data), b"gray" if frame.ndim == 2 else b"rgb24", *frame.shape[1::-1]):
            raise SystemExit(f"the preset does not take {changes.decode()}")
        before, after = (cv2.norm(np.float32(picture), case.clean, cv2.NORM_L2SQR) + 1 for picture in (case.frame, frame))
        return float(10 * np.log10(before / after))


def search(denoiser: Denoiser, shots: Sequence[Case], constants: dict[str, float], names: Sequence[str], rounds: int) -> None:
    """Along one constant at a time. A loss counts three times as much as a gain."""
    def score(trial: Mapping[str, float]) -> float:
        gains = np.array([denoiser.gain(case, trial) for case in shots])
        return float(np.mean(np.minimum(gains, 3 * gains)))

    best = score(constants)
    for turn in range(rounds):
        for name in names:
            step = (1 if name == "colouring.ridge" else 0.1 if name.startswith("colouring.") else 0.2) / 2**turn
            is_log = name.startswith("colouring.")
            for way in (step, -step):
                start = constants[name]
                while (found := score(trial := {**constants, name: constants[name] + way if is_log else constants[name] * np.exp(way)})) > best + 5e-4:
                    best, constants[name] = found, trial[name]
                if constants[name] != start:
                    break
            print(f"{name} {constants[name]:.3g}: {best:.3f} dB", flush=True)


def report(denoiser: Denoiser, shots: Sequence[Case], constants: Mapping[str, float]) -> None:
    gains = defaultdict(list)
    for case in shots:
        gains[case.kind].append([denoiser.gain(case, {**constants, **change}) for change in ({}, {"field.ridge": 1e9})])
    print("| Kind | Shots | dB gained | Least | With fixed weights |\n|---|--:|--:|--:|--:|")
    for kind, rows in sorted(gains.items()):
        found, fixed = np.transpose(rows)
        print(f"| {kind} | {len(rows)} | {found.mean():.2f} | {found.min():.2f} | {fixed.mean():.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/fit/meter/tune", description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder that holds the manifest's folders")
    parser.add_argument("--manifest", type=Path, default=Path(__file__).with_name("pictures.toml"), help="names the pictures")
    parser.add_argument("--preset", choices=PRESETS, default="balanced")
    parser.add_argument("--shots", type=int, default=24, help="how many of each kind")
    parser.add_argument("--search", nargs="*", default=[], metavar="NAME", help="constants to search; * matches any letters")
    parser.add_argument("--start", nargs="*", default=[], metavar="NAME=VALUE")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--bridge", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    denoiser = Denoiser(options.bridge, options.preset)
    constants = denoiser.constants() | {text.partition("=")[0]: float(text.partition("=")[2]) for text in options.start}
    names = [name for pattern in options.search for name in fnmatch.filter(constants, pattern)]
    shots = list(cases(options))
    search(denoiser, shots, constants, names, options.rounds)
    print(*(f"{name}={value:.3g}" for name, value in constants.items()))
    report(denoiser, shots, constants)


if __name__ == "__main__":
    main()
