"""Fits the noise meter's networks, writes their table, and reports on pictures kept out of the fit."""

import argparse
import pickle
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import corpus
import cv2
import lessons
import numpy as np
from bridge import Frame, Meter, pack, unpack
from corpus import Example
from manifest import read_manifest
from table import read_table, table_text


def report(meter: Meter, examples: Sequence[Example]) -> None:
    """The luma's sigma against the true one, each as a root mean square over the sites that have noise."""
    found = defaultdict(list)
    for example in examples:
        truth = example.truths[0]
        sites = unpack(example.records)["sites"][0, : len(truth.picture)]
        noisy = np.isfinite(sites["energy"])
        if noisy.sum() < 6:
            continue
        # A block's mean is not among the shells, and is taken to be as noisy as the first of them.
        true = np.exp(sites["energy"] - truth.picture) * (truth.shape @ corpus.SHELL_SIZES + truth.shape[:, 0]) / 64
        expected, tone_curve = meter.expect(example.records, example.black)
        found[example.kind].append((np.log(expected[: len(true)][noisy].mean() / true[noisy].mean() + 1e-9) / 2, tone_curve))
    print("| Kind | Pictures | Median error in σ | Over 1.5 times too high | Over 1.5 times too low | Tone curve found |")
    print("|---|--:|--:|--:|--:|--:|")
    for kind, rows in sorted(found.items()):
        logs, tone_curves = np.transpose(rows)
        print(f"| {kind} | {len(logs)} | {np.expm1(np.median(np.abs(logs))):.1%} | {np.mean(logs > np.log(1.5)):.1%} "
              f"| {np.mean(logs < -np.log(1.5)):.1%} | {np.mean(tone_curves > 0.5):.1%} |", flush=True)


def cached(path: Path, shots: Iterator[tuple[Frame, Example]]) -> Iterator[tuple[Frame, Example]]:
    if not path.exists():
        partial = path.with_name(path.name + ".part")
        with partial.open("wb") as sink:
            for shot in shots:
                pickle.dump(shot, sink)
        partial.rename(path)
    with path.open("rb") as source:
        while source.peek(1):
            yield pickle.load(source)


def gather(meter: Meter, options: argparse.Namespace) -> list[Example]:
    """The records are taken afresh, so that a cache outlives a change of the sites' traits."""
    shots = corpus.examples(meter, read_manifest(options.manifest, options.pictures), options.shots, options.real_shots)
    return [replace(example, records=pack(meter.take_records(frame)))
            for frame, example in (cached(options.cache, shots) if options.cache else shots)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/fit/meter/fit", description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder that holds the manifest's folders")
    parser.add_argument("--manifest", type=Path, default=Path(__file__).with_name("pictures.toml"), help="names the pictures")
    parser.add_argument("--shots", type=int, default=18000, help="how many to simulate; the hard kinds, textures and documents add as many again")
    parser.add_argument("--real-shots", type=int, default=600, help="how many parts to take of each folder of real shots")
    parser.add_argument("--effort", type=float, default=1, help="scales the steps of each fit")
    parser.add_argument("--refine", nargs="*", metavar="KIND",
                        help="keep the table's first two networks, and go on fitting its third; if kinds are named, hold its answers to all others")
    parser.add_argument("--hold-out", nargs="*", default=[], metavar="KIND", help="leave these kinds or folders out, report on them, and write no table")
    parser.add_argument("--cache", type=Path, help="keeps the shots here for the next run; they take several GB")
    parser.add_argument("--table", type=Path, required=True, help="the source file to write")
    parser.add_argument("--bridge", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    meter = Meter(options.bridge)
    fitted = read_table(options.table) if options.refine is not None else None
    examples = gather(meter, options)
    if unknown := {*options.hold_out, *(options.refine or ())} - {example.kind for example in examples}:
        raise SystemExit(f"There is no kind {sorted(unknown)}")
    taught = [e for e in examples if not e.is_kept_out and e.kind not in options.hold_out]
    networks = lessons.refine_last(meter, taught, options.effort, fitted, options.refine) if fitted else lessons.teach_all(meter, taught, options.effort)
    if not options.hold_out:
        sources = f"{options.shots} simulated shots and the pictures that {options.manifest.name} names and credits"
        options.table.write_text(table_text(networks, sources))
    report(meter, [e for e in examples if e.is_kept_out])


if __name__ == "__main__":
    main()
