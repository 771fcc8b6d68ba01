"""Prints the PSNR of sureband's presets beside tuned peers, on a folder of clean pictures."""

import argparse
import hashlib
import json
import shutil
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import cv2
import numpy as np

import peers
from markdown_table import table
from peers import Image

BUILD = Path(__file__).resolve().parents[2] / "build"
CACHE = BUILD / "quality-cache.json"

# Our rows: the benchmark's name for each, its title, and its options. {} stands for sigma.
OURS = (
    ("paper", "sureband `paper`", "--preset paper --sigma {}"),
    ("paper_tuned", "sureband `paper --tune`", "--preset paper --tune --sigma {}"),
    ("live", "sureband `live`", "--preset live --sigma {}"),
    ("fast", "sureband `fast`", "--preset fast --sigma {}"),
    ("balanced", "sureband `balanced`", "--preset balanced --sigma {}"),
    ("balanced_blind", "sureband `balanced`, σ estimated", "--preset balanced"),
    ("best", "sureband `best`", "--preset best --sigma {}"),
)


@dataclass(frozen=True)
class Result:
    name: str
    title: str
    settings: str
    psnr: float


def load_folder(folder: Path) -> list[Image]:
    if not folder.is_dir():
        raise SystemExit(f"{folder}: not a folder")
    paths = [path for path in sorted(folder.iterdir()) if path.is_file()]
    paths = [path for path in paths if cv2.haveImageReader(str(path))]
    if not paths:
        raise SystemExit(f"{folder}: holds no pictures")
    images = [cv2.imread(str(path), cv2.IMREAD_GRAYSCALE) for path in paths]
    for path, image in zip(paths, images):
        if image is None or min(image.shape) < 16:
            raise SystemExit(f"{path}: damaged, or under the 16 pixels a side that bm3d needs")
    return images


def add_noise(clean: Image, sigma: float, seed: int) -> Image:
    noise = sigma * np.random.default_rng(seed).standard_normal(clean.shape)
    return np.clip(np.rint(clean + noise), 0, 255).astype(np.uint8)


def measure_peers(
    sigma: float, noisy: Sequence[Image], clean: Sequence[Image], cache_path: Path
) -> list[Result]:
    """A result is kept for as long as the pictures, the peer and the search stay the same."""
    cache = json.loads(cache_path.read_text()) if cache_path.exists() else {}
    digest = hashlib.sha256(Path(peers.__file__).read_bytes())
    for image in (*noisy, *clean):
        digest.update(image.tobytes())
    results = []
    for peer in peers.PEERS:
        if peer.project == "FFmpeg" and shutil.which("ffmpeg") is None:
            print(f"Skipping {peer.title}: ffmpeg is not installed.", file=sys.stderr)
            continue
        key = f"{peer.name} {peers.version(peer.project)} {sigma:g} {digest.hexdigest()[:16]}"
        if key not in cache:
            print(f"Tuning {peer.title} at sigma {sigma:g}", file=sys.stderr)
            cache[key] = peers.tune(peer, sigma, noisy, clean)
            cache_path.parent.mkdir(parents=True, exist_ok=True)
            draft = cache_path.with_suffix(".new")
            draft.write_text(json.dumps(cache, indent=1))
            draft.replace(cache_path)
        results.append(Result(peer.name, peer.title, *cache[key]))
    return results


def measure_ours(
    command: Path, sigma: float, noisy: Sequence[Image], clean: Sequence[Image]
) -> list[Result]:
    def denoise(image: Image, options: str) -> Image:
        layout = ["--format", "gray", "--size", f"{image.shape[1]}x{image.shape[0]}"]
        return peers.through_pipe([str(command), "-", "-", *layout, *options.split()], [image])[0]

    if not command.is_file():
        raise SystemExit(f"{command}: no such program")
    results = []
    for name, title, template in OURS:
        options = template.format(sigma)
        outputs = [denoise(image, options) for image in noisy]
        results.append(Result(name, title, options, peers.psnr(outputs, clean)))
    return results


def measure(
    clean: Sequence[Image], sigma: float, command: Path, only: str | None, cache: Path
) -> list[Result]:
    """Every denoiser gets the same 8-bit input."""
    noisy = [add_noise(image, sigma, seed) for seed, image in enumerate(clean)]
    results = [Result("input", "The noisy input", "", peers.psnr(noisy, clean))]
    if only != "ours":
        results += measure_peers(sigma, noisy, clean, cache)
    if only != "peers":
        results += measure_ours(command, sigma, noisy, clean)
    return results


def noise_level(text: str) -> float:
    if not 0 < float(text) <= 255:
        raise argparse.ArgumentTypeError("must be above 0 and at most 255")
    return float(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/quality", description=__doc__)
    parser.add_argument("folder", type=Path, help="clean pictures; they are read as 8-bit grey")
    parser.add_argument("--sigma", type=noise_level, nargs="+", default=[15, 25, 50])
    parser.add_argument("--only", choices=("ours", "peers"))
    parser.add_argument("--settings", action="store_true", help="also list the peers' settings")
    parser.add_argument("--command", type=Path, default=BUILD / "host/bin/sureband")
    parser.add_argument("--cache", type=Path, default=CACHE, help="keeps the peers' results")
    parser.add_argument("--json", type=Path, help="also write the results to this file")
    args = parser.parse_args()

    cv2.setNumThreads(1)
    clean = load_folder(args.folder)
    columns = [measure(clean, sigma, args.command, args.only, args.cache) for sigma in args.sigma]
    sigmas = [f"σ = {sigma:g}" for sigma in args.sigma]
    rows = [[row[0].title, *(f"{cell.psnr:.2f}" for cell in row)] for row in zip(*columns)]
    print(table([f"Mean PSNR of {len(clean)} pictures, dB", *sigmas], rows))
    if args.settings:
        tuned = [row for row in zip(*columns) if row[0].name in {peer.name for peer in peers.PEERS}]
        rows = [[row[0].title, *(f"`{cell.settings}`" for cell in row)] for row in tuned]
        print("\n" + table(["Settings", *sigmas], rows))
    if args.json:
        results = {f"{s:g}": [asdict(cell) for cell in c] for s, c in zip(args.sigma, columns)}
        content = {"folder": args.folder.resolve().name, "results": results}
        args.json.write_text(json.dumps(content, indent=1))


if __name__ == "__main__":
    main()
