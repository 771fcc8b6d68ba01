"""What each of the meter's three networks is taught. Each is fitted with the earlier ones in place."""

from collections.abc import Iterator, Sequence

import numpy as np
import perceptron
from bridge import TRAIT_CODES, Meter, Topic, unpack
from cameras import HARD_KINDS, KINDS, SUBJECT_KINDS
from corpus import SHELL_SIZES, Example, Truth, site_energy
from numpy.typing import NDArray
from perceptron import Floats, StoredLayer

KNOTS = 8
# The share of all frequencies that lies around each knot.
KNOT_AREAS = np.float32([0.3, 0.7, 3, 4, 7, 13, 21, 15]) / 64
WHITE_CORRECTION, WHITENESS, MARGIN, TONE_CURVE, FEW_PHOTONS = range(KNOTS, KNOTS + 5)
WIDEST_MARGIN = 2
# Errors in the log of the variance, at which an example's cost is known.
ERRORS = np.linspace(-3, 6, 46, dtype=np.float32)
# A dB under the input counts this many times as much as one that was merely not gained.
HARM = 3
# The presets' thresholds lose more to too high a level than the Wiener filter that stands in for them.
TOO_HIGH = 2
# Enlarged noise is the hardest to tell from a soft picture, and patchy noise from texture, so their shots count for more.
# So do those of faint noise, or the lesson of the patches would make texture read as noise.
EMPHASIS = {"resized": 2.5, "inter-coded": 5, "faint": 1.5, "faint on fine texture": 1.5}
# Within one site these kinds cannot be told from noise, or from texture. They would only teach the first two networks
# to distrust every rise or fall of the noise. It takes the whole frame, and chroma beside luma, to judge them.
WHOLE_FRAME_KINDS = ("fabric", "inter-coded", "deep sky", *SUBJECT_KINDS)


def laplace(error: Floats, log_scale: Floats) -> tuple[Floats, Floats]:
    """The gradients of |error| / scale + log(scale). The first is tempered, lest sure rows rule."""
    scale = np.exp(np.clip(log_scale, -4, 3))
    return np.sign(error) / np.sqrt(scale), np.maximum(1 - np.abs(error) / scale, -5)


def chance(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def shows_noise(picture: Floats) -> Floats:
    """How much a site matters: in one that is nearly all picture, there is little to remove."""
    return np.minimum(4 * np.exp(-picture), 1)


def teach_sites(meter: Meter, examples: Sequence[Example], effort: float) -> list[StoredLayer]:
    rng = np.random.default_rng(0)
    inputs, pictures = [], []
    for example in examples:
        own, shared = meter.ask(example.records, example.black, Topic.SITE)
        if len(own):
            own = own[rng.integers(len(own), size=32)]
            inputs.append(np.hstack([own[:, 2:], shared[np.searchsorted(shared[:, 0], own[:, 0]), 2:]]))
            pictures += [example.truths[int(c)].picture[int(site)] for c, site in own[:, :2]]
    picture = np.clip(np.float32(pictures), -0.3, 7)

    def gradient(outputs: Floats, rows: NDArray[np.intp]) -> Floats:
        slopes = np.zeros_like(outputs)
        slopes[:, 0], slopes[:, 1] = laplace(outputs[:, 0] - picture[rows], outputs[:, 1])
        return slopes

    return perceptron.fit(np.concatenate(inputs), (48, 16), gradient, int(40000 * effort), 0.03)


def teach_trust(meter: Meter, examples: Sequence[Example], effort: float) -> list[StoredLayer]:
    rng = np.random.default_rng(0)
    rows: list[tuple[Floats, Floats, Floats]] = []
    for example in examples:
        asked, terms = meter.ask(example.records, example.black, Topic.TRUST)
        if not len(asked):
            continue
        terms = terms[rng.integers(len(terms), size=64)]
        sites, picture = terms[:, 1].astype(int), example.truths[0].picture
        level = (unpack(example.records)["sites"]["energy"][0, sites] - picture[sites]) * (not example.is_even)
        weights = shows_noise(picture[sites]) + 0.01
        weights /= weights.sum()
        rows.append((asked[0, 2:], terms[:, 2:] - weights @ terms[:, 2:], level - weights @ level))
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


def true_spectrum(truth: Truth, sites: NDArray[np.intp], energies: Floats, example: Example) -> Floats:
    """The logs at the knots, for sites whose evened energies have these logs."""
    shells = truth.shape[sites] * np.exp(energies - truth.picture[sites])[:, None]
    weights = np.ones(len(sites)) if example.is_even else shows_noise(truth.picture[sites]) + 0.01
    # What unevenness is left is averaged in the deviation, which suits a single threshold best.
    energy = site_energy(shells)
    shape = np.average(shells / np.sqrt(energy)[:, None], 0, weights)
    shells = shape * np.average(np.sqrt(energy), 0, weights)
    if example.is_white:
        return np.full(KNOTS, np.log(site_energy(shells)))
    logs = np.log([*shells[:4], (8 * shells[4] + 13 * shells[5]) / 21, shells[6]])
    return np.concatenate([logs[0] + truth.coarse, logs])


def costs(truth: Truth, sites: NDArray[np.intp], records: NDArray) -> Floats:
    """The log of the squared error that is left, over the input's, for a variance that is off by each of ERRORS.

    The filter is modelled as Wiener's on each shell of each site, and as leaving a tenth of the noise at best."""
    energy = np.exp(records["energy"][sites] - records["energy"][sites].max())[:, None]
    seen = np.float32(energy * np.exp(records["traits"][sites, : len(SHELL_SIZES)] / TRAIT_CODES))
    noise = np.minimum(np.float32(energy * np.exp(-truth.picture[sites, None]) * truth.shape[sites]), seen)
    removed = np.minimum(np.exp(ERRORS)[:, None, None] * (noise / seen), 1)
    left = (removed**2 * (seen - noise) + (1 - removed) ** 2 * noise).sum(1) @ SHELL_SIZES
    logs = np.log(0.1 + 0.9 * left / (noise.sum(0) @ SHELL_SIZES))
    return np.maximum(logs, HARM * logs)


def spectrum_rows(meter: Meter, example: Example) -> Iterator[tuple[int, Floats, Floats, Floats]]:
    """For each component that the network is asked about: the question, the true answer and the costs of an error."""
    asked, expected = meter.ask(example.records, example.black, Topic.SPECTRUM)
    records = unpack(example.records)["sites"]
    for question in asked:
        c = int(question[0])
        own = expected[expected[:, 0] == c]
        sites, truth = own[:, 1].astype(int), example.truths[c]
        answer = true_spectrum(truth, sites, records["energy"][c, sites] - own[:, 2], example)
        yield c, question[2:], answer, costs(truth, sites[:: len(sites) // 32 + 1], records[c])


def has_few_photons(example: Example) -> float:
    """NaN where it may be either."""
    is_known = example.kind in KINDS and example.kind != "linear grey" or example.kind in HARD_KINDS or example.kind in SUBJECT_KINDS
    return float(example.kind == "few photons") if is_known else np.nan


def log_variance(logs: Floats) -> Floats:
    return np.log(np.exp(logs) @ KNOT_AREAS)


def teach_spectrum(meter: Meter, examples: Sequence[Example], effort: float, start: Sequence[StoredLayer] = ()) -> list[StoredLayer]:
    rows = [(question, answer, np.diff(cost) / np.diff(ERRORS), example.is_white, (1 if c == 0 else 0.5) * EMPHASIS.get(example.kind, 1),
             np.nan if example.has_tone_curve is None or c > 0 else example.has_tone_curve, has_few_photons(example))
            for example in examples for c, question, answer, cost in spectrum_rows(meter, example)]
    questions, answers, cost_slopes, is_white, importance, has_tone_curve, few_photons = (np.float32(column) for column in zip(*rows))
    inputs, bases, white = questions[:, : -KNOTS - 1], questions[:, -KNOTS - 1 : -1], questions[:, -1]
    answers = np.maximum(answers, bases - 6)
    cost_slopes = np.maximum(cost_slopes, TOO_HIGH * cost_slopes)
    totals = log_variance(answers)
    # A knot counts by its share of the noise, and each a little.
    shares = 2 * np.exp(answers - totals[:, None]) * KNOT_AREAS + np.float32(0.15)

    def gradient(outputs: Floats, rows: NDArray[np.intp]) -> Floats:
        slopes = np.zeros_like(outputs)
        coloured = bases[rows] + outputs[:, :KNOTS]
        plain = white[rows] + outputs[:, WHITE_CORRECTION]
        slopes[:, :KNOTS] = np.clip(10 * (coloured - answers[rows]), -1, 1) * shares[rows] * (1 - 0.7 * is_white[rows, None])
        slopes[:, WHITE_CORRECTION] = np.clip(50 * (plain - totals[rows]), -1, 1) * 1.5 * is_white[rows]
        slopes[:, WHITENESS] = 0.5 * (chance(outputs[:, WHITENESS]) - is_white[rows])
        slopes[:, TONE_CURVE] = 0.5 * np.nan_to_num(chance(outputs[:, TONE_CURVE]) - has_tone_curve[rows])
        slopes[:, FEW_PHOTONS] = 0.3 * np.nan_to_num(chance(outputs[:, FEW_PHOTONS]) - few_photons[rows])
        whiteness = np.clip(0.5 + outputs[:, WHITENESS, None] / 3, 0, 1)
        found = log_variance(np.minimum(coloured + whiteness * (plain[:, None] - coloured), 80))
        margin = np.clip(outputs[:, MARGIN], 0, WIDEST_MARGIN)
        step = np.clip(np.searchsorted(ERRORS, found - margin - totals[rows]) - 1, 0, len(ERRORS) - 2)
        # Beyond its bounds the margin has no effect, and is only kept from straying.
        slopes[:, MARGIN] = 0.3 * (outputs[:, MARGIN] - margin - cost_slopes[rows, step])
        return slopes * importance[rows, None]

    return perceptron.fit(inputs, (112, 48), gradient, int((36000 if start else 120000) * effort), 0.25, start)


def teach_sites_and_trust(meter: Meter, examples: Sequence[Example], effort: float) -> list[list[StoredLayer]]:
    networks: list[list[StoredLayer]] = []
    plain = [example for example in examples if example.kind not in WHOLE_FRAME_KINDS]
    for teach in (teach_sites, teach_trust):
        meter.use(networks)
        networks.append(teach(meter, plain, effort))
    return networks
