"""What each of the meter's three networks is taught. Each is fitted with the earlier ones in place."""

from collections.abc import Sequence

import numpy as np
import perceptron
from bridge import Meter, Topic
from corpus import Example, Truth, site_energy
from numpy.typing import NDArray
from perceptron import Floats, StoredLayer

KNOTS = 8
# The share of all frequencies that lies around each knot.
KNOT_AREAS = np.float32([0.3, 0.7, 3, 4, 7, 13, 21, 15]) / 64
WHITE_CORRECTION, WHITENESS, DOUBT = range(KNOTS, KNOTS + 3)


def laplace(error: Floats, log_scale: Floats) -> tuple[Floats, Floats]:
    """The gradients of |error| / scale + log(scale). The first is tempered, lest sure rows rule."""
    scale = np.exp(np.clip(log_scale, -4, 3))
    return np.sign(error) / np.sqrt(scale), np.maximum(1 - np.abs(error) / scale, -5)


def shows_noise(picture: Floats) -> Floats:
    """How much a site matters: in one that is nearly all picture, there is little to remove."""
    return np.minimum(4 * np.exp(-picture), 1)


def teach_sites(meter: Meter, examples: Sequence[Example], effort: float) -> list[StoredLayer]:
    rng = np.random.default_rng(0)
    inputs, pictures = [], []
    for example in examples:
        (notes,), _ = meter.run(example.records, None, Topic.SITE, Topic.SITE)
        if len(notes):
            notes = notes[rng.integers(len(notes), size=32)]
            inputs.append(notes[:, 2:])
            pictures += [example.truths[int(c)].picture[int(site)] for c, site in notes[:, :2]]
    picture = np.clip(np.float32(pictures), -0.3, 7)

    def gradient(outputs: Floats, rows: NDArray[np.intp]) -> Floats:
        slopes = np.zeros_like(outputs)
        slopes[:, 0], slopes[:, 1] = laplace(outputs[:, 0] - picture[rows], outputs[:, 1])
        return slopes

    return perceptron.fit(np.concatenate(inputs), (32, 16), gradient, int(40000 * effort), 0.03)


def teach_trust(meter: Meter, examples: Sequence[Example], effort: float) -> list[StoredLayer]:
    rng = np.random.default_rng(0)
    rows: list[tuple[Floats, Floats, Floats]] = []
    for example in examples:
        (seen,), _ = meter.run(example.records, None, Topic.FACTOR, Topic.FACTOR)
        (asked, terms), _ = meter.run(example.records, None, Topic.TRUST, Topic.TERMS)
        if not len(asked) or not (seen[:, 0] == 0).any():
            continue
        sites = rng.choice(seen[seen[:, 0] == 0, 1].astype(int), 64)
        truth = example.truths[0]
        level = np.log(site_energy(truth.shells[sites])) * (not example.is_even)
        weights = shows_noise(truth.picture[sites]) + 0.01
        weights /= weights.sum()
        rows.append((asked[0, 2:], terms[sites, 2:] - weights @ terms[sites, 2:], level - weights @ level))
    inputs, terms, levels = (np.float32(column) for column in zip(*rows))

    def gradient(outputs: Floats, rows: NDArray[np.intp]) -> Floats:
        trust = np.clip(outputs[:, :4], 0, 1.2)
        error = (terms[rows] @ trust[..., None])[..., 0] - levels[rows]
        # Too high a level costs twice as much. A slight pull toward no trust settles ties.
        pull = ((np.clip(10 * error, -1, 2))[:, None] @ terms[rows])[:, 0] / error.shape[1] + 0.004
        outside = ((outputs[:, :4] < 0) & (pull > 0) | (outputs[:, :4] > 1.2) & (pull < 0))
        slopes = np.zeros_like(outputs)
        slopes[:, :4] = np.where(outside & (np.abs(outputs[:, :4] - trust) > 0.2), 0, pull)
        return slopes

    return perceptron.fit(inputs, (32, 16), gradient, int(12000 * effort), 0.1)


def true_spectrum(truth: Truth, sites: NDArray[np.intp], expected: Floats, example: Example) -> Floats:
    """The logs at the knots, once the sites are evened out by what the meter expects of them."""
    shells = truth.shells[sites] / np.exp(expected)[:, None]
    weights = np.ones(len(sites)) if example.is_even else shows_noise(truth.picture[sites]) + 0.01
    # What unevenness is left is averaged in the deviation, which suits a single threshold best.
    energy = site_energy(shells)
    shape = np.average(shells / np.sqrt(energy)[:, None], 0, weights)
    shells = shape * np.average(np.sqrt(energy), 0, weights)
    if example.is_white:
        return np.full(KNOTS, np.log(site_energy(shells)))
    logs = np.log([*shells[:4], (8 * shells[4] + 13 * shells[5]) / 21, shells[6]])
    return np.concatenate([logs[0] + truth.coarse, logs])


def spectrum_rows(meter: Meter, example: Example) -> tuple[list[tuple[int, Floats, Floats]], Floats]:
    """For each component that the network is asked about, the question and the true answer; and
    the meter's sigmas."""
    (factors, asked), sigmas = meter.run(example.records, example.black, Topic.FACTOR, Topic.SPECTRUM)
    rows = []
    for question in asked:
        c = int(question[0])
        own = factors[factors[:, 0] == c]
        rows.append((c, question[2:], true_spectrum(example.truths[c], own[:, 1].astype(int), own[:, 2], example)))
    return rows, sigmas


def log_variance(logs: Floats) -> Floats:
    return np.log(np.exp(logs) @ KNOT_AREAS)


def teach_spectrum(meter: Meter, examples: Sequence[Example], effort: float) -> list[StoredLayer]:
    rows = [(question, answer, example.is_white, 1 if c == 0 else 0.5)
            for example in examples for c, question, answer in spectrum_rows(meter, example)[0]]
    questions, answers, is_white, importance = (np.float32(column) for column in zip(*rows))
    inputs, bases, white = questions[:, : -KNOTS - 1], questions[:, -KNOTS - 1 : -1], questions[:, -1]
    answers = np.maximum(answers, bases - 6)
    totals = log_variance(answers)
    # A knot counts by its share of the noise, and each a little.
    shares = 2 * np.exp(answers - totals[:, None]) * KNOT_AREAS + np.float32(0.15)

    def gradient(outputs: Floats, rows: NDArray[np.intp]) -> Floats:
        slopes = np.zeros_like(outputs)
        coloured = bases[rows] + outputs[:, :KNOTS]
        plain = white[rows] + outputs[:, WHITE_CORRECTION]
        slopes[:, :KNOTS] = np.clip(10 * (coloured - answers[rows]), -1, 1) * shares[rows] * (1 - 0.7 * is_white[rows, None])
        slopes[:, WHITE_CORRECTION] = np.clip(50 * (plain - totals[rows]), -1, 1) * 1.5 * is_white[rows]
        slopes[:, WHITENESS] = 0.5 * (0.5 + 0.5 * np.tanh(outputs[:, WHITENESS] / 2) - is_white[rows])
        whiteness = np.clip(0.5 + outputs[:, WHITENESS, None] / 3, 0, 1)
        found = log_variance(np.minimum(coloured + whiteness * (plain[:, None] - coloured), 80))
        slopes[:, DOUBT] = 0.1 * laplace(found - totals[rows], outputs[:, DOUBT])[1]
        return slopes * importance[rows, None]

    return perceptron.fit(inputs, (128, 64), gradient, int(70000 * effort), 0.25)


def teach_all(meter: Meter, examples: Sequence[Example], effort: float) -> list[list[StoredLayer]]:
    networks: list[list[StoredLayer]] = []
    for teach in (teach_sites, teach_trust, teach_spectrum):
        meter.use(networks)
        networks.append(teach(meter, examples, effort))
    meter.use(networks)
    return networks
