"""TIFF files from tifffile and Pillow come back to them with only their samples changed."""

import itertools
import struct
from pathlib import Path

import numpy as np
import tifffile
from command import HEIGHT, SIGMA, WIDTH, CommandTest, codes, scene
from PIL import Image

BLOCK_TAGS = {273, 279, 324, 325}
GREEN = np.outer([0, 1, 0], np.arange(256)).astype("u1")
NO_DATA = 42113
PROFILE = 34675


def tags_of(path: Path, skipped: set[int] = BLOCK_TAGS) -> list[dict[int, str]]:
    with tifffile.TiffFile(path) as file:
        return [
            {t.code: repr(t.value) for t in page.tags if t.code not in skipped}
            for page in file.pages
        ]


class TiffTest(CommandTest):
    def write(self, samples: np.ndarray, **options: object) -> Path:
        tifffile.imwrite(self.folder / "in.tif", samples, **options)
        return self.folder / "in.tif"

    def round_trip(self, source: Path, *options: object) -> np.ndarray:
        self.assert_copies(source)
        result = self.denoise(source, *options)
        self.assertEqual(tags_of(result), tags_of(source))
        self.assertEqual(result.read_bytes()[:4], source.read_bytes()[:4])
        return tifffile.imread(result)

    def test_layouts(self) -> None:
        forms = itertools.product((False, True), (None, (32, 48)), (None, "zlib", "lzma"), "<>")
        for index, (planar, tile, compression, order) in enumerate(forms):
            with self.subTest(planar=planar, tile=tile, compression=compression, order=order):
                clean, noisy = scene(2, 3) if planar else scene(2, channels=3)
                source = self.write(
                    codes(200 * noisy, "u2"),
                    photometric="rgb",
                    planarconfig=1 + planar,
                    tile=tile,
                    rowsperstrip=16,
                    compression=compression,
                    predictor=compression == "zlib",
                    byteorder=order,
                    bigtiff=index % 3 == 0,
                )
                self.assert_denoised(self.round_trip(source) / 200, clean)
                self.assertLessEqual(
                    (self.folder / "out.tif").stat().st_size, source.stat().st_size
                )

    def test_each_band_is_denoised(self) -> None:
        for planar, bands, dtype in (
            (False, 5, "u2"),
            (True, 3, "i4"),
            (True, 2, "u1"),
            (False, 3, "i4"),
        ):
            clean, noisy = scene(bands) if planar else scene(channels=bands)
            source = self.write(
                codes(noisy, dtype),
                photometric="minisblack",
                planarconfig=1 + planar,
                tile=(32, 48),
                compression="zlib",
            )
            self.assert_denoised(self.round_trip(source), clean)
        source = self.write(
            codes(noisy), photometric="minisblack", planarconfig=1, extrasamples=(0, 2)
        )
        result = self.round_trip(source)
        self.assert_denoised(result[..., :2], clean[..., :2])
        np.testing.assert_array_equal(result[..., 2], codes(noisy)[..., 2])

    def test_imagej_stack(self) -> None:
        clean, noisy = scene(3, 2)
        metadata = {
            "axes": "ZCYX",
            "Labels": list("abcdef"),
            "LUTs": [GREEN, GREEN],
            "Ranges": (1, 2, 3, 4),
        }
        source = self.write(codes(noisy, "u2"), imagej=True, byteorder=">", metadata=metadata)
        self.assert_denoised(self.round_trip(source), clean)

    def test_stacks_that_list_one_page(self) -> None:
        clean, noisy = scene(2, 2)
        for imagej in (False, True):
            source = self.write(
                codes(noisy), imagej=imagej, truncate=True, photometric="minisblack"
            )
            self.assertEqual(len(tags_of(source)), 1)
            self.assert_denoised(self.round_trip(source), clean)
            source.write_bytes(source.read_bytes()[:-1])
            self.assert_refused(source, "states 4 pages")

    def test_exif_gps_geotiff_and_private_pointers(self) -> None:
        clean, noisy = scene()
        tags = {
            34665: {36867: "2020:01:02 03:04:05"},
            34853: {1: "N"},
            700: b"<x/>",
            33922: (0.0, 0.0, 0.0, 5e5, 4e6, 0.0),
            65000: 0x11223344,
        }
        source = self.folder / "in.tif"
        Image.fromarray(codes(noisy)).save(source, tiffinfo=tags)
        size = source.stat().st_size
        source.write_bytes(
            source.read_bytes().replace(b"\x44\x33\x22\x11", struct.pack("<I", size)) + b"private"
        )
        self.assertLessEqual({34665, 34853, 700, 33922}, set(tags_of(source)[0]))
        self.assert_denoised(self.round_trip(source), clean)
        self.assertEqual((self.folder / "out.tif").read_bytes()[size:], b"private")
        for name in ("Exif", "GPS", "XMP", "GeoTIFF"):
            self.denoise(source, suffix=".png", warns=f"cannot keep the {name}")

    def test_subifds_and_masks_are_copied(self) -> None:
        clean, noisy = scene()
        source = self.folder / "in.tif"
        with tifffile.TiffWriter(source) as file:
            file.write(codes(noisy), subifds=1, compression="zlib", metadata=None)
            file.write(codes(noisy)[::2, ::2], subfiletype=1, compression="zlib", metadata=None)
            file.write(noisy > 100, subfiletype=4, photometric=4, metadata=None)
        with tifffile.TiffFile(self.denoise(source, warns="SubIFDs are copied")) as file:
            self.assert_denoised(file.pages[0].asarray(), clean)
            np.testing.assert_array_equal(file.pages[0].pages[0].asarray(), codes(noisy)[::2, ::2])
            np.testing.assert_array_equal(file.pages[1].asarray(), noisy > 100)

    def test_compressions_of_pillow(self) -> None:
        source = self.folder / "in.tif"
        for compression, mode in (
            ("tiff_lzw", "RGB"),
            ("packbits", "L"),
            ("jpeg", "RGB"),
            ("jpeg", "YCbCr"),
            ("jpeg", "L"),
        ):
            with self.subTest(compression=compression, mode=mode):
                clean, noisy = scene(channels=0 if mode == "L" else 3)
                quality = {"quality": 90} if compression == "jpeg" else {}
                Image.fromarray(codes(noisy)).convert(mode).save(
                    source, compression=compression, **quality
                )
                self.assert_copies(source)
                result = self.denoise(source, "--sigma", SIGMA, "--jpeg-quality", 100)
                self.assertEqual(
                    tags_of(result, BLOCK_TAGS | {347}), tags_of(source, BLOCK_TAGS | {347})
                )
                with Image.open(result) as picture:
                    self.assert_denoised(
                        np.asarray(picture.convert("L" if mode == "L" else "RGB")), clean
                    )

    def test_blocks_that_outgrow_their_room(self) -> None:
        clean, noisy = scene(3)
        coarse = codes(noisy, "u2") * 256  # Its low bytes cost nothing until it is denoised.
        source = self.write(coarse, compression="zlib", rowsperstrip=8, photometric="minisblack")
        self.assert_denoised(self.round_trip(source) / 256, clean)
        self.assertGreater((self.folder / "out.tif").stat().st_size, source.stat().st_size)

    def test_colour_table_over_levels(self) -> None:
        clean, noisy = scene()
        for table in (GREEN, GREEN // 64 * 85):
            source = self.write(codes(noisy), colormap=table.astype("u2") * 257)
            levels = self.round_trip(source)
            self.assert_denoised(levels, clean)
            with Image.open(self.denoise(source, suffix=".png")) as picture:
                np.testing.assert_array_equal(np.asarray(picture), table.T[levels])

    def test_palette_becomes_rgb(self) -> None:
        clean, noisy = scene(2)
        order = np.random.default_rng(2).permutation(256)
        table = np.tile(np.argsort(order) * 257, (3, 1)).astype("u2")
        for tile in (None, (32, 32)):
            source = self.write(
                codes(order[codes(noisy)]), colormap=table, tile=tile, software="kept"
            )
            result = self.denoise(source, warns="cannot keep the palette")
            self.assert_denoised(tifffile.imread(result), np.stack([clean] * 3, -1))
            self.assertEqual(tags_of(result)[0][305], "'kept'")

    def test_white_is_zero(self) -> None:
        clean, noisy = scene()
        self.assert_denoised(
            self.round_trip(self.write(codes(noisy), photometric="miniswhite")), clean
        )

    def test_signed_and_wide_samples(self) -> None:
        clean, noisy = scene()
        cases = (
            ("i1", 1, -128),
            ("i2", 100, -15000),
            ("i4", 1, -2_000_000_000),
            ("i4", 1e6, -1e8),
            ("u4", 1, 4_000_000_000),
            ("f8", 1e-9, 300),
            ("f8", 1 / 3, -30),
        )
        for (dtype, scale, offset), order in itertools.product(cases, "<>"):
            with self.subTest(dtype=dtype, scale=scale, order=order):
                samples = noisy * scale + offset
                source = self.write(
                    samples if dtype == "f8" else codes(samples, dtype),
                    byteorder=order,
                    compression="zlib",
                )
                result = self.round_trip(source)
                self.assertEqual(result.dtype, np.dtype(dtype))
                self.assert_denoised((result.astype(float) - offset) / scale, clean)
                self.assertAlmostEqual(self.report(source)["sigma"] / scale, SIGMA, delta=1.5)
                self.assert_refused(source, "use .tif", ".png")

    def test_range_beyond_floats_is_named(self) -> None:
        noisy = scene()[1]
        noisy[:, : WIDTH // 3] += 1e12
        noisy[0, 0] = 1e300
        self.assertEqual(
            tifffile.imread(self.denoise(self.write(noisy), warns="32-bit floats"))[0, 0], 1e300
        )

    def test_no_data_stays(self) -> None:
        clean, noisy = scene()
        missing = np.random.default_rng(3).random((HEIGHT, WIDTH)) < 0.01
        for dtype, mark in (("i4", -(2**31)), ("f4", np.nan), ("f8", -9999), ("u1", 60)):
            with self.subTest(dtype=dtype):
                samples = np.where(missing, mark, np.rint(noisy)).astype(dtype)
                result = self.round_trip(
                    self.write(samples, extratags=[(NO_DATA, "s", 0, str(mark), True)])
                )
                marked = np.isclose(samples, mark, equal_nan=True)
                np.testing.assert_array_equal(np.isclose(result, mark, equal_nan=True), marked)
                self.assert_denoised(result[~marked], clean[~marked])

    def point_profile_at(self, source, offset):
        with tifffile.TiffFile(source) as file:
            entry = file.pages[0].tags[PROFILE].offset
        content = bytearray(source.read_bytes())
        struct.pack_into("<I", content, entry + 8, offset)
        source.write_bytes(content)

    def test_an_edit_never_writes_over_a_tag(self):
        profile = [(PROFILE, 7, 16, bytes(16), True)]
        noisy = codes(scene(2)[1])
        source = self.write(noisy, truncate=True, photometric="minisblack", extratags=profile)
        with tifffile.TiffFile(source) as file:
            second_page = file.pages[0].dataoffsets[0] + HEIGHT * WIDTH
        self.point_profile_at(source, second_page)
        self.assert_refused(source, "the stack overlaps other data")

        # A palette becomes RGB, for which this directory must grow, and so move.
        picture = Image.fromarray(noisy[0], "P")
        picture.putpalette(bytes(range(256)) * 3)
        picture.save(source, icc_profile=bytes(8))
        content = source.read_bytes()
        planar, unknown = (struct.pack("<HHI", tag, 3, 1) for tag in (284, 285))
        source.write_bytes(content.replace(planar, unknown))
        self.point_profile_at(source, 0)
        self.assert_refused(source, "a link to a directory overlaps other data")

    def test_other_files_are_refused_by_name(self) -> None:
        noisy = scene()[1]
        self.assert_refused(self.write(noisy.astype("i8")), "integers of 64 bits")
        (self.folder / "in.fits").write_bytes(b"SIMPLE  =                    T".ljust(2880))
        self.assert_refused(self.folder / "in.fits", "FITS is not supported")
