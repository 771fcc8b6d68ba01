"""Fits the noise meter's networks, writes their table, and reports on pictures kept out of the fit."""

import argparse
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import corpus
import cv2
import judge
import lessons
from bridge import Frame, Meter, pack
from cameras import SUBJECT_KINDS
from corpus import Example
from manifest import read_manifest
from perceptron import StoredLayer
from table import BoundWeights, Table, read_table, table_text


def fit_afresh(meter: Meter, examples: Sequence[Example], effort: float, first_two: Sequence[list[StoredLayer]]) -> Table:
    """Fits the bound and the third network."""
    # The bound is for pictures unlike any in the fit. So it is fitted behind a network that has
    # never seen a texture or a document, since one that knows them leaves it nothing to do.
    meter.use(first_two)
    usual = [example for example in examples if example.kind not in SUBJECT_KINDS]
    meter.use([*first_two, lessons.teach_spectrum(meter, usual, effort / 4)])
    bound = judge.fit_bound(meter, examples[::3], BoundWeights())
    return Table([*first_two, lessons.teach_spectrum(meter, examples, effort)], bound)


def refine(meter: Meter, examples: Sequence[Example], effort: float, start: Table) -> Table:
    site, trust, spectrum = start.networks
    meter.use([site, trust])
    meter.use_bound(start.bound)
    return Table([site, trust, lessons.teach_spectrum(meter, examples, effort, spectrum)], start.bound)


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
    kept = parser.add_mutually_exclusive_group()
    kept.add_argument("--keep-first", action="store_true", help="keep the table's first two networks, and fit its bound and its third afresh")
    kept.add_argument("--refine", action="store_true", help="keep the table's first two networks and its bound, and go on fitting its third")
    parser.add_argument("--hold-out", nargs="*", default=[], metavar="KIND", help="leave these kinds or folders out, report on them, and write no table")
    parser.add_argument("--cache", type=Path, help="keeps the shots here for the next run; they take several GB")
    parser.add_argument("--table", type=Path, required=True, help="the source file to write")
    parser.add_argument("--bridge", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    meter = Meter(options.bridge)
    fitted = read_table(options.table) if options.refine or options.keep_first else None
    examples = gather(meter, options)
    if unknown := {*options.hold_out} - {example.kind for example in examples}:
        raise SystemExit(f"There is no kind {sorted(unknown)}")
    taught = [e for e in examples if not e.is_kept_out and e.kind not in options.hold_out]
    if fitted and options.refine:
        table = refine(meter, taught, options.effort, fitted)
    else:
        first_two = fitted.networks[:2] if fitted else lessons.teach_sites_and_trust(meter, taught, options.effort)
        table = fit_afresh(meter, taught, options.effort, first_two)
    meter.use(table.networks)
    if not options.hold_out:
        sources = f"{options.shots} simulated shots and the pictures that {options.manifest.name} names and credits"
        options.table.write_text(table_text(table, sources))
    judge.report(meter, [e for e in examples if e.is_kept_out])


if __name__ == "__main__":
    main()
