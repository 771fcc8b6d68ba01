"""What a DNG says about its sensor: black levels, dead pixels and the noise profile."""

import struct
from pathlib import Path

import numpy as np
import raw_files as raw
import tifffile
from command import HEIGHT, WIDTH, codes, scene
from raw_files import BYTE, DOUBLE, RATIONAL, SHORT, SIGNED_RATIONAL, RawTest, dng

BLACK, WHITE, SHOT, READ = 256, 4095, 2.0, 36.0
LIGHT = 3 * (scene()[0] - 40)
NOISE = np.random.default_rng(2).normal(size=LIGHT.shape) * np.sqrt(SHOT * LIGHT + READ)
COLOUR = np.add.outer(np.arange(HEIGHT) % 2, np.arange(WIDTH) % 2)


def profile(*gains: float, factor: float = 1) -> raw.Tags:
    span = WHITE - BLACK
    lines = [(SHOT * gain / span, READ * gain**2 / span**2) for gain in gains]
    return {raw.PROFILE: (DOUBLE, factor * np.ravel(lines))}


def error(result: np.ndarray, light: np.ndarray = LIGHT) -> float:
    return float(np.sqrt(np.mean((result - BLACK - light) ** 2)))


class LevelsTest(RawTest):
    def file(self, samples: np.ndarray, tags: raw.Tags, **options: object) -> Path:
        levels = {raw.BLACK: (SHORT, BLACK), raw.WHITE: (SHORT, WHITE)}
        return self.write(dng(codes(samples, "u2"), 16, levels | tags, **options))

    def through(self, samples: np.ndarray, tags: raw.Tags, *options: object, **how) -> np.ndarray:
        return tifffile.imread(self.denoise(self.file(samples, tags), *options, **how)).astype(int)

    def test_black_by_row_column_and_colour(self) -> None:
        plain = error(self.through(BLACK + LIGHT + NOISE, {}))
        quarters = np.random.default_rng(3).integers(-40, 41, WIDTH)
        rows, columns = quarters[:HEIGHT, None] / 4, quarters / 4
        ratios = [n for quarter in quarters for n in (quarter, 4)]
        cell = np.array([[0, 30, -20, 5], [9, -14, 25, 0]])
        cases = (
            (rows, {raw.BLACK_BY_ROW: (SIGNED_RATIONAL, ratios[: 2 * HEIGHT])}),
            (columns, {raw.BLACK_BY_COLUMN: (SIGNED_RATIONAL, ratios)}),
            (
                np.tile(cell, (HEIGHT // 2, WIDTH))[:, :WIDTH],
                {raw.BLACK_CELL: (SHORT, (2, 4)), raw.BLACK: (SHORT, BLACK + cell.ravel())},
            ),
        )
        for offsets, tags in cases:
            with self.subTest(tags=list(tags)):
                samples = BLACK + LIGHT + NOISE + offsets
                self.assertLess(error(self.through(samples, tags) - offsets), 1.05 * plain)
                self.assert_copies(self.file(samples, tags))
                # Levels stay in the file's units.
                report = self.report(self.file(samples, tags), "--noise-model", "3,40")
                np.testing.assert_allclose(report["noise_model"], (3, 40), 1e-5)
                self.assertAlmostEqual(report["black_level"], BLACK + offsets.mean(), delta=1)

    def test_dead_pixels_stay_marked_and_harm_no_others(self) -> None:
        samples = BLACK + LIGHT + NOISE
        plain = self.through(samples, {})
        dead = np.random.default_rng(4).random(samples.shape) < 0.01
        dead[0, 0] = dead[-1, -1] = True
        # One mark is far from the picture, one is beyond white, and one is among its levels.
        for mark in (0, 65535, BLACK + 60):
            with self.subTest(mark=mark):
                other = struct.pack(">6I", 99, 0x01030000, 1, 8, 7, 7)
                opcodes = struct.pack(">I", 2) + other + struct.pack(">6I", 4, 0, 0, 8, mark, 0)
                marked = codes(np.where(dead, mark, samples), "u2")
                result = self.through(marked, {raw.OPCODES: (BYTE, opcodes)})
                np.testing.assert_array_equal(result == mark, marked == mark)
                self.assertLess(error(np.where(marked == mark, plain, result)), 1.1 * error(plain))

    def test_listed_pixels_stay_and_harm_no_others(self) -> None:
        samples = BLACK + LIGHT + NOISE
        plain = self.through(samples, {})
        points = np.argwhere(np.random.default_rng(4).random(samples.shape) < 0.01)
        bad = np.zeros(samples.shape, bool)
        bad[tuple(points.T)] = bad[:, 41] = True
        # The list counts from the corner of the masked border, and may reach into it.
        words = [0, len(points), 1, *(points + (2, 4)).ravel(), 0, 45, HEIGHT + 2, 46]
        opcodes = struct.pack(f">{5 + len(words)}I", 1, 5, 0, 0, 4 * len(words), *words)
        tags = {
            raw.OPCODES: (BYTE, opcodes),
            raw.ACTIVE_AREA: (SHORT, (2, 4, HEIGHT + 2, WIDTH + 4)),
        }
        result = self.through(np.pad(np.where(bad, 3000, samples), ((2, 0), (4, 0))), tags)[2:, 4:]
        np.testing.assert_array_equal(result[bad], 3000)
        self.assertLess(error(np.where(bad, plain, result)), 1.1 * error(plain))

    def test_a_profile_is_used_unless_the_picture_contradicts_it(self) -> None:
        samples = BLACK + LIGHT + NOISE
        measured = self.through(samples, {})
        for factor in (0.8, 1, 1.25):
            report = self.report(self.file(samples, profile(1, factor=factor)))
            np.testing.assert_allclose(report["noise_model"], (factor * SHOT, factor * READ), 1e-4)
        for factor in (0.05, 0.25, 3, 30):
            result = self.through(samples, profile(1, factor=factor), warns="NoiseProfile")
            np.testing.assert_array_equal(result, measured)

    def test_fine_texture_does_not_discredit_a_true_profile(self) -> None:
        texture = np.random.default_rng(5).uniform(0, 200, LIGHT.shape) * (np.arange(WIDTH) >= 24)
        report = self.report(self.file(BLACK + LIGHT + NOISE + texture, profile(1)))
        np.testing.assert_allclose(report["noise_model"], (SHOT, READ), 1e-4)

    def test_a_profile_for_each_colour(self) -> None:
        gains = np.array([1.9, 1, 1.6])
        light = LIGHT * np.array([0.5, 1, 0.6])[COLOUR]  # A sensor is most sensitive to green.
        variance = SHOT * gains[COLOUR] * light + READ * gains[COLOUR] ** 2
        samples = BLACK + light + NOISE * np.sqrt(variance / (SHOT * LIGHT + READ))
        model = f"{SHOT * gains[COLOUR].mean()},{READ * (gains[COLOUR] ** 2).mean()}"
        averaged = error(self.through(samples, {}, "--noise-model", model), light)
        self.assertLess(error(self.through(samples, profile(*gains)), light), 0.97 * averaged)

    def test_noise_reduction_is_noted_and_heeded(self) -> None:
        samples = BLACK + LIGHT + NOISE
        applied = profile(1) | {raw.NOISE_REDUCTION: (RATIONAL, (1, 2))}
        np.testing.assert_array_equal(self.through(samples, applied), self.through(samples, {}))
        for tags, options, amount in (
            ({}, (), (100, 100)),
            ({}, ("--strength", 0.3), (30, 100)),
            (applied, ("--strength", 0.3), (1, 2)),
            ({}, ("--sigma", 0, "--remove", "hot-pixels"), None),
        ):
            hot = samples + 2000 * (np.arange(WIDTH) == 9) * (np.arange(HEIGHT)[:, None] == 9)
            result = self.denoise(self.file(hot, tags), *options)
            self.assertEqual(self.entries(result).get(raw.NOISE_REDUCTION), amount)

        unapplied = profile(1) | {raw.NOISE_REDUCTION: (RATIONAL, (0, 1))}
        result = self.denoise(self.file(samples, unapplied, thumbnail=True))
        with tifffile.TiffFile(result) as file:
            for page in (file.pages[0], file.pages[0].pages[0]):
                self.assertEqual(page.tags[raw.NOISE_REDUCTION].value, (100, 100))
