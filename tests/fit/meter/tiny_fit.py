"""Runs the whole fit on a tiny generated set of scenes, 16-bit pairs and raw pairs, and checks it.

Its arguments are the command that starts the fit.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
import scenes
from table import read_table

ROOT = Path(__file__).resolve().parents[3]
SOURCE = """credit = "Generated"
source = "tiny_fit.py"
conversion = "None."
fitted = ["0", "1"]
kept_out = ["2"]
"""
PAIRS = """noisy = "{}_real.png"
clean = "{}_mean.png"
"""
MANIFEST = f"""[scenes]
{SOURCE}clean = "{{}}.png"
[deep]
{SOURCE}{PAIRS}
[raw]
{SOURCE}{PAIRS}bits = 12
bayer = "GRBG"
black = 256
"""


def write_pictures(folder: Path) -> None:
    """The pairs' noise lies in the low bits, where a reader that kept eight would not find it."""
    rng = np.random.default_rng(0)
    for name in ("scenes", "deep", "raw"):
        (folder / name).mkdir()
    for i in range(3):
        scene = 0.5 + 0.1 * np.dstack([scenes.cloud(rng, (256, 256), 4) for _ in range(3)])
        cv2.imwrite(str(folder / f"scenes/{i}.png"), np.clip(255 * scene, 0, 255).astype(np.uint8))
        deep, light = 30000 + 400 * scene, 60 * scene[..., 1]
        pictures = {
            f"deep/{i}_mean": deep,
            f"deep/{i}_real": rng.normal(deep, 30),
            f"raw/{i}_mean": 256 + light,
            f"raw/{i}_real": 256 + rng.poisson(light),
        }
        for name, picture in pictures.items():
            cv2.imwrite(str(folder / f"{name}.png"), np.rint(picture).astype(np.uint16))
    (folder / "pictures.toml").write_text(MANIFEST)


def fit_and_compile(folder: Path, *options: str) -> str:
    """Returns the fit's report."""
    table = str(folder / "table.cc")
    command = [*sys.argv[1:], str(folder), "--manifest", str(folder / "pictures.toml")]
    command += ["--table", table, "--shots", "200", "--real-shots", "30", "--effort", "0.02"]
    command += ["--cache", str(folder / "shots"), *options]
    report = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-fsyntax-only"]
    subprocess.run([*compiler, f"-I{ROOT}", f"-I{ROOT}/include", table], check=True)
    return report


def check_report(report: str) -> None:
    print(report)
    rows = [line.split("|") for line in report.splitlines() if line.startswith("| ")]
    errors = {cells[1].strip(): cells[3].strip(" %") for cells in rows}
    for kind in ("deep", "raw"):
        if not float(errors.get(kind, "inf")) < 15:
            raise SystemExit(f"The meter is 15% off on the {kind} pairs, or finds no noise there.")


def check_refining(folder: Path) -> None:
    """After a fit in the same folder."""
    before = read_table(folder / "table.cc").networks
    check_report(fit_and_compile(folder, "--refine"))
    after = read_table(folder / "table.cc").networks
    weights = [[network[0].weights.ravel() for network in pair] for pair in zip(before, after)]
    if [np.array_equal(old, new) for old, new in weights] != [True, True, False]:
        raise SystemExit("--refine must change the third network, and no other.")
    if not np.corrcoef(weights[2])[0, 1] > 0.98:
        raise SystemExit("--refine did not start from the table's third network.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_pictures(folder)
        check_report(fit_and_compile(folder))
        check_refining(folder)


if __name__ == "__main__":
    main()
