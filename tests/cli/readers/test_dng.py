"""DNG files in the forms that cameras write, developed by LibRaw before and after."""

import numpy as np
import tifffile
from command import HEIGHT, SIGMA, WIDTH, codes, scene
from raw_files import (
    ACTIVE_AREA,
    BLACK,
    BYTE,
    CELL,
    COMPRESSION,
    DIGEST,
    DOUBLE,
    LINEAR_RAW,
    LONG,
    NOISE_REDUCTION,
    PATTERN,
    PATTERNS,
    PHOTOMETRIC,
    PROFILE,
    RATIONAL,
    SAMPLES,
    SHORT,
    TABLE,
    WHITE,
    RawTest,
    dng,
    mosaic,
    packed,
)


class DngTest(RawTest):
    def test_depths_patterns_and_places(self) -> None:
        cases = (
            (16, 10, "BGGR", "<", True),
            (10, 10, "RGGB", "<", False),
            (12, 12, "GRBG", ">", True),
            (14, 14, "GBRG", "<", False),
            (16, 16, "RGGB", ">", False),
            (8, 8, "GRBG", "<", True),
        )
        for bits, depth, pattern, order, thumbnail in cases:
            with self.subTest(bits=bits, depth=depth):
                scale = 1 << depth - 8
                clean, noisy = mosaic(pattern)
                tags = {
                    PATTERN: (BYTE, PATTERNS[pattern]),
                    WHITE: (LONG, 256 * scale - 1),
                    50713: (SHORT, (2, 2)),
                    BLACK: (RATIONAL, (32 * scale, 2) * 4),
                }
                truth = self.developed(
                    self.write(dng(codes(clean * scale, "u2"), bits, tags, order, thumbnail))
                )
                source = self.write(dng(codes(noisy * scale, "u2"), bits, tags, order, thumbnail))
                self.assert_copies(source)
                report = self.report(source)
                self.assertEqual((report["bits"], report["black_level"]), (depth, 16 * scale))
                result = self.folder / "out.dng"
                self.assert_denoised(self.unpacked(result) / scale, clean)
                self.assert_denoised(
                    self.developed(result), truth, np.std(self.developed(source) - truth) * 1.2
                )
                end = 8 + len(packed(codes(noisy, "u2"), bits, order))
                # The first directory, which is last in these files, moves to make room for a tag.
                before, after = source.read_bytes(), result.read_bytes()
                first = int.from_bytes(before[4:8], "little" if order == "<" else "big")
                self.assertEqual(after[end:first], before[end:first])
                self.assertEqual(
                    self.entries(result), self.entries(source) | {NOISE_REDUCTION: (100, 100)}
                )

                codes(noisy * scale, "u1" if depth == 8 else "<u2").tofile(self.folder / "in.raw")
                plain = self.denoise(
                    self.folder / "in.raw",
                    "--format",
                    f"S{pattern}{depth}",
                    "--size",
                    f"{WIDTH}x{HEIGHT}",
                    "--black-level",
                    16 * scale,
                    suffix=".raw",
                )
                wanted = np.fromfile(plain, "u1" if depth == 8 else "<u2")
                np.testing.assert_array_equal(self.unpacked(result).ravel(), wanted)

    def test_options_win_over_tags(self) -> None:
        profile = (1e-3, 1e-5, 2e-3, 2e-5, 5e-3, 5e-5)
        source = self.write(
            dng(
                codes(4 * mosaic()[1], "u2"),
                16,
                {BLACK: (SHORT, 23), WHITE: (SHORT, 1023), PROFILE: (DOUBLE, profile)},
            )
        )
        for options, model, black in (
            ((), (2.5, 25), 23),
            (("--black-level", 0), (2.5, 25), 0),
            (("--noise-model", "3,4"), (3, 4), 23),
        ):
            report = self.report(source, *options)
            np.testing.assert_allclose(report["noise_model"], model, 1e-4)
            self.assertEqual(report["black_level"], black)
        report = self.report(source, "--sigma", 7)
        self.assertEqual((report["sigma"], report.get("noise_model")), (7, None))
        measured = float(self.run_command(source, "--estimate").stdout.split()[3].rstrip(","))
        self.assertAlmostEqual(measured, 4 * SIGMA, delta=6)

    def test_masked_border_and_clipped_highlights_stay(self) -> None:
        clean, noisy = (levels[:-1, :-1] * 8 for levels in mosaic())
        noisy[:16, :16] = 4090
        samples = np.pad(codes(noisy, "u2"), ((3, 2), (5, 2)), constant_values=7)
        area = (3, 5, 3 + HEIGHT - 1, 5 + WIDTH - 1)
        source = self.write(dng(samples, 16, {ACTIVE_AREA: (SHORT, area), WHITE: (SHORT, 4000)}))
        self.assert_copies(source)
        result = tifffile.imread(self.denoise(source, "--sigma", 8 * SIGMA))
        inside = result[3:-2, 5:-2]
        self.assertTrue((inside[:16, :16] == 4090).all())
        for part in (np.s_[20:], np.s_[-1:], np.s_[:, -1:]):
            self.assert_denoised(inside[part] / 8, clean[part] / 8)
        inside[:] = 7
        self.assertTrue((result == 7).all())

    def test_linearization_table(self) -> None:
        clean, noisy = mosaic()
        table = np.arange(256) ** 2 // 4
        stored = codes(np.sqrt(noisy * 64 * 4))
        source = self.write(dng(stored, 8, {TABLE: (SHORT, table), WHITE: (SHORT, table[-1])}))
        self.assert_copies(source)
        self.assertEqual(self.report(source)["bits"], 14)
        self.assert_denoised(self.unpacked(self.folder / "out.dng") / 64, clean)

    def test_a_table_with_a_dip_and_a_zero_tail(self) -> None:
        clean, noisy = mosaic()
        table = np.where(np.arange(1024) < 600, 8 * np.arange(1024), 0)
        table[[150, 151]] = table[[151, 150]]
        source = self.write(dng(codes(2 * noisy, "u2"), 16, {TABLE: (SHORT, table)}))
        self.assert_copies(source)
        self.assert_denoised(self.unpacked(self.denoise(source)) / 16, clean)

    def test_frame_rate_and_unique_id(self) -> None:
        tags = {51044: (10, (24000, 1001)), 50781: (BYTE, range(16))}
        source = self.write(dng(codes(mosaic()[1]), 8, tags))
        self.assert_copies(source)
        unique_id = bytes(self.entries(self.denoise(source))[50781])
        self.assertEqual(len(unique_id), 16)
        self.assertNotEqual(unique_id, bytes(range(16)))
        source.rename(self.folder / "in1.dng")
        video = self.denoise(self.folder / "in%d.dng", suffix=".y4m", warns="becomes grey")
        self.assertIn(b" F24000:1001 ", video.read_bytes()[:80])

    def test_an_enhanced_picture_is_named(self) -> None:
        content = dng(codes(mosaic()[1]), 8, {}, thumbnail=True)
        preview, enhanced = (b"\xfe\0\4\0\1\0\0\0" + kind for kind in (b"\1", b"\x10"))
        self.denoise(self.write(content.replace(preview, enhanced)), warns="enhanced picture")

    def test_mono(self) -> None:
        clean, noisy = scene()
        source = self.write(
            dng(
                codes(16 * noisy, "u2"),
                12,
                {PHOTOMETRIC: (SHORT, LINEAR_RAW), BLACK: (SHORT, 64)},
                thumbnail=True,
            )
        )
        self.assertEqual(self.report(source)["black_level"], 64)
        self.assert_denoised(
            self.developed(self.folder / "out.dng") * (4095 - 64) / 65535 / 16 + 4, clean
        )

    def test_stale_digest_goes(self) -> None:
        clean, noisy = mosaic()
        for thumbnail in (False, True):
            source = self.write(
                dng(codes(noisy), 8, {DIGEST: (BYTE, range(16))}, thumbnail=thumbnail)
            )
            self.assert_copies(source)
            result = self.denoise(source, warns="digest")
            with tifffile.TiffFile(source) as before, tifffile.TiffFile(result) as after:
                self.assertEqual(
                    set(before.pages[0].tags.keys()) - set(after.pages[0].tags.keys()), {DIGEST}
                )
            self.assert_denoised(self.unpacked(result), clean)

    def test_new_dng_from_headerless_frames(self) -> None:
        clean, noisy = mosaic("GBRG")
        codes(4 * noisy, "<u2").tofile(self.folder / "in.raw")
        result = self.denoise(
            self.folder / "in.raw",
            "--format",
            "SGBRG10",
            "--size",
            f"{WIDTH}x{HEIGHT}",
            "--black-level",
            40,
            suffix=".dng",
        )
        self.assert_denoised(self.unpacked(result) / 4, clean)
        tags = self.entries(result)
        self.assertEqual((tags[274], tags[50728]), (1, (1, 1) * 3))  # Orientation, AsShotNeutral.
        self.assertEqual(tags[NOISE_REDUCTION], (1, 1))
        levels = self.developed(result).mean((0, 1)) * (1023 - 40) / 65535 / 4 + 10
        np.testing.assert_allclose(levels, scene()[0].mean() + np.array([0, 20, 40]), atol=2)

    def test_others_are_refused_by_name(self) -> None:
        cases = {
            "JPEG marker": {COMPRESSION: (SHORT, 7)},
            "JPEG XL": {COMPRESSION: (SHORT, 52546)},
            "linear DNG": {PHOTOMETRIC: (SHORT, LINEAR_RAW), SAMPLES: (SHORT, 3)},
            "floats": {339: (SHORT, 3)},
            "X-Trans": {CELL: (SHORT, (6, 6)), PATTERN: (BYTE, (0, 1, 2) * 12)},
            "4x4": {CELL: (SHORT, (4, 4)), PATTERN: (BYTE, (0, 0, 1, 1) * 2 + (1, 1, 2, 2) * 2)},
            "not a Bayer pattern": {PATTERN: (BYTE, (0, 1, 2, 3))},
            "black level": {BLACK: (SHORT, 300)},
            "active area": {ACTIVE_AREA: (SHORT, (0, 0, 999, 8))},
        }
        for words, tags in cases.items():
            self.assert_refused(self.write(dng(codes(mosaic()[1]), 8, tags, thumbnail=True)), words)
