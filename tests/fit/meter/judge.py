"""The whole meter's loss on a set of examples, and the bound's weights that make it least."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bridge import Meter, unpack
from corpus import SHELL_SIZES, Example
from lessons import ERRORS, costs
from numpy.typing import NDArray
from perceptron import Floats
from table import BoundWeights

FEWEST_SITES = 6
DECIBELS = 10 / np.log(10)


class Case(NamedTuple):
    """An example's luma, and what an error in its level would cost."""

    example: Example
    sites: NDArray[np.intp]  # Those that have noise.
    variance: float  # The true one, as a mean over them.
    losses: Floats  # At each of ERRORS, in dB against the best level.


class Verdict(NamedTuple):
    error: float  # The log of the variance that is read, over the true one.
    loss: float
    tone_curve: float


def cases(examples: Sequence[Example]) -> list[Case]:
    found = []
    for example in examples:
        truth = example.truths[0]
        records = unpack(example.records)["sites"][0, : len(truth.picture)]
        sites = np.flatnonzero(np.isfinite(records["energy"]))
        if len(sites) < FEWEST_SITES:
            continue
        # A block's mean is not among the shells, and is taken to be as noisy as the first of them.
        shape = (truth.shape @ SHELL_SIZES + truth.shape[:, 0]) / 64
        variances = np.exp(records["energy"] - truth.picture) * shape
        cost = DECIBELS * costs(truth, sites[:: len(sites) // 32 + 1], records)
        found.append(Case(example, sites, variances[sites].mean(), cost - cost.min()))
    return found


def judge(meter: Meter, case: Case) -> Verdict:
    expected, tone_curve = meter.expect(case.example.records, case.example.black)
    error = float(np.log(expected[case.sites].mean() / case.variance + 1e-9))
    return Verdict(error, float(np.interp(error, ERRORS, case.losses)), tone_curve)


def report(meter: Meter, examples: Sequence[Example]) -> None:
    """Of two tables, the one to keep has the lower loss in the last row."""
    by_kind: dict[str, list[Verdict]] = defaultdict(list)
    for case in cases(examples):
        by_kind[case.example.kind].append(judge(meter, case))
    every = [verdict for verdicts in by_kind.values() for verdict in verdicts]
    print("| Kind | Pictures | Median error in σ | Over 1.5 times too high "
          "| Over 1.5 times too low | Tone curve found | Loss, dB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for kind, verdicts in (*sorted(by_kind.items()), ("All", every)):
        errors, losses, tone_curves = np.transpose(verdicts)
        ratios = np.exp(errors / 2)
        print(f"| {kind} | {len(ratios)} | {np.expm1(np.median(np.abs(errors)) / 2):.1%} "
              f"| {np.mean(ratios > 1.5):.1%} | {np.mean(ratios < 1 / 1.5):.1%} "
              f"| {np.mean(tone_curves > 0.5):.1%} | {losses.mean():.3f} |", flush=True)


def fit_bound(meter: Meter, examples: Sequence[Example], start: BoundWeights) -> BoundWeights:
    """By scaling one weight at a time, in ever smaller steps. The meter is left with the result."""
    def losses(weights: BoundWeights, among: Sequence[Case]) -> Floats:
        meter.use_bound(weights)
        return np.array([judge(meter, case).loss for case in among], np.float32)

    # Most pictures are so far from the bound that even a much stricter one leaves them alone.
    every = cases(examples)
    lax, strict = (losses(start._replace(tolerance=start.tolerance * by), every) for by in (4, 0.2))
    near = [case for case, differs in zip(every, lax != strict) if differs]
    best, least = start, losses(start, near).sum()
    for step in (2, 1.4, 1.2):
        for name in BoundWeights._fields:
            for factor in (step, 1 / step):
                trial = best._replace(**{name: round(getattr(best, name) * factor, 2)})
                if (loss := losses(trial, near).sum()) < least:
                    best, least = trial, loss
                    break
    meter.use_bound(best)
    return best
