"""A small perceptron, fitted by Adam."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
# From the outputs for some rows and their indices, to the loss's gradient by those outputs.
Gradient = Callable[[Floats, NDArray[np.intp]], Floats]

OUTPUTS = 16
BATCH = 256
RATE = 0.004
# From a fitted start. It is low enough that the answers to rare inputs mostly stay as they were.
REFINING_RATE = 0.0006


@dataclass
class StoredLayer:
    weights: NDArray[np.int8]
    units: Floats  # Of each input's weights.
    biases: Floats


def forward(layers: Sequence[tuple[Floats, Floats]], inputs: Floats) -> list[Floats]:
    values = [inputs]
    for i, (weights, biases) in enumerate(layers):
        sums = values[-1] @ weights + biases
        values.append(sums if i == len(layers) - 1 else np.maximum(sums, 0))
    return values


def store(weights: Floats, biases: Floats, mean: Floats | float = 0, spread: Floats | float = 1) -> StoredLayer:
    """For a layer that was fitted on (inputs - mean) / spread."""
    units = np.float32(np.abs(weights).max(1) / spread / 127 + 1e-12)
    codes = np.ascontiguousarray(np.rint(weights / (spread * units)[:, None]), np.int8)
    return StoredLayer(codes, units, np.float32(biases - (mean * units) @ codes))


def restore(layer: StoredLayer, mean: Floats | float = 0, spread: Floats | float = 1) -> tuple[Floats, Floats]:
    """The weights and biases that store() was given, apart from its rounding."""
    return layer.weights * (layer.units * spread)[:, None], layer.biases + (mean * layer.units) @ layer.weights


def fit(inputs: Floats, hidden: Sequence[int], gradient: Gradient, steps: int, decay: float,
        start: Sequence[StoredLayer] = ()) -> list[StoredLayer]:
    rng = np.random.default_rng(0)
    mean, spread = inputs.mean(0), inputs.std(0) + np.float32(0.05)
    inputs = (inputs - mean) / spread
    sizes = [inputs.shape[1], *hidden, OUTPUTS]
    ends = np.cumsum([(a + 1) * b for a, b in zip(sizes, sizes[1:])])

    def as_layers(flat: Floats) -> list[tuple[Floats, Floats]]:
        parts = [part.reshape(-1, width) for part, width in zip(np.split(flat, ends[:-1]), sizes[1:])]
        return [(part[:-1], part[-1]) for part in parts]

    parameters, slopes, first, second = np.zeros((4, ends[-1]), np.float32)
    layers, layer_slopes = as_layers(parameters), as_layers(slopes)
    for weights, _ in layers[:-1]:
        weights[:] = rng.normal(0, (1 / len(weights)) ** 0.5, weights.shape)
    for i, (stored, (weights, biases)) in enumerate(zip(start, layers)):
        weights[:], biases[:] = restore(stored, mean, spread) if i == 0 else restore(stored)
    for step in range(steps):
        rows = rng.integers(len(inputs), size=BATCH)
        values = forward(layers, inputs[rows])
        back = gradient(values[-1], rows) / np.float32(BATCH)
        for i in reversed(range(len(layers))):
            np.matmul(values[i].T, back, out=layer_slopes[i][0])
            back.sum(0, out=layer_slopes[i][1])
            back = back @ layers[i][0].T * (values[i] > 0) if i else back
        first += 0.1 * (slopes - first)
        second += 0.005 * (slopes**2 + 1e-20 - second)
        rate = np.float32((REFINING_RATE if start else RATE) * min(step / 300, 1) * (1 - step / steps))
        parameters -= rate * (first / np.sqrt(second) + decay * parameters)
        first[np.abs(first) < 1e-20] = 0  # Denormals would slow every later step.
    return [store(*layers[0], mean, spread), *(store(*layer) for layer in layers[1:])]
