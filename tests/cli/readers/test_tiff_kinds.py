"""Half floats, YCbCr, volumes and hyperstacks."""

import itertools
import subprocess

import numpy as np
import tifffile
from command import HEIGHT, SIGMA, WIDTH, CommandTest, codes, scene
from PIL import Image

FAST = ("--preset", "fast")


class KindsTest(CommandTest):
    def write(self, samples, **options):
        tifffile.imwrite(self.folder / "in.tif", samples, **options)
        return self.folder / "in.tif"

    def ffmpeg(self, words):
        return subprocess.check_output(f"ffmpeg -v error -y {words}".split(), cwd=self.folder)

    def test_half_floats_are_rounded_as_numpy_rounds_them(self):
        for scale, order in ((1 / 255, "<"), (-300, ">"), (1e-6, "<")):  # The last are subnormal.
            halves = (scale * scene()[1]).astype("f2")
            wanted = tifffile.imread(self.denoise(self.write(halves.astype("f4")))).astype("f2")
            source = self.write(halves, byteorder=order)
            self.assert_copies(source)
            np.testing.assert_array_equal(
                tifffile.imread(self.denoise(source)), wanted, strict=True
            )

    def test_ycbcr_gets_what_the_same_planes_get_as_video(self):
        planes = codes(scene(3)[1])
        planes.tofile(self.folder / "in.raw")
        video = ("--format", "yuv444p", "--size", f"{WIDTH}x{HEIGHT}", "--temporal", "off")
        wanted = np.fromfile(self.denoise(self.folder / "in.raw", *video), "u1").reshape(
            planes.shape
        )
        for planar, tile in itertools.product((False, True), (None, (32, 48))):
            order = (0, 1, 2) if planar else (1, 2, 0)
            source = self.write(
                planes.transpose(order),
                photometric="ycbcr",
                planarconfig=1 + planar,
                tile=tile,
                compression="zlib",
            )
            result = tifffile.imread(self.denoise(source))
            np.testing.assert_array_equal(result, wanted.transpose(order))

        Image.fromarray(codes(scene(channels=3)[1])).convert("YCbCr").save(
            source, compression="tiff_lzw"
        )
        with Image.open(self.denoise(source, suffix=".png", warns="YUV becomes RGB")) as picture:
            self.assert_denoised(np.asarray(picture), scene(channels=3)[0])

    def test_subsampled_ycbcr(self):
        Image.fromarray(codes(scene(channels=3)[1])).save(self.folder / "in.png")
        cases = (
            ("yuv420p", "raw", "89x69"),
            ("yuv422p", "lzw", "90x70"),
            ("yuv411p", "raw", "90x70"),
        )
        for name, compression, size in cases:
            with self.subTest(name):
                coding = f"-pix_fmt {name} -compression_algo {compression}"
                self.ffmpeg(f"-i in.png -s {size} {coding} in.tif")
                self.assert_copies(self.folder / "in.tif")
                self.denoise(self.folder / "in.tif")
                self.ffmpeg("-i in.tif -f rawvideo in.raw")
                video = ("--format", name, "--size", size, "--temporal", "off")
                wanted = np.fromfile(self.denoise(self.folder / "in.raw", *video), "u1")
                found = np.frombuffer(self.ffmpeg("-i out.tif -f rawvideo -"), "u1")
                # FFmpeg shows the padding of a part unit in place of the last row and column.
                width, height = map(int, size.split("x"))
                y, x = np.divmod(np.flatnonzero(found != wanted), width)
                self.assertTrue(((y == height - 1) | (x == width - 1)).all() and (y < height).all())

    def test_every_slice_of_a_volume(self):
        for tile, compression, planar in itertools.product(
            (None, (2, 32, 48)), (None, "zlib"), (False, True)
        ):
            with self.subTest(tile=tile, compression=compression, planar=planar):
                clean, noisy = scene(2, 5) if planar else scene(5)
                source = self.write(
                    codes(200 * noisy, "u2"),
                    volumetric=True,
                    photometric="minisblack",
                    planarconfig=2 if planar else None,
                    tile=tile,
                    rowsperstrip=16,
                    compression=compression,
                    byteorder=">",
                )
                self.assert_copies(source)
                self.assert_denoised(tifffile.imread(self.denoise(source, *FAST)) / 200, clean)

    def test_each_channel_and_slice_has_a_history_of_its_own(self):
        clean = np.broadcast_to(scene(2, 2)[0], (4, 2, 2, HEIGHT, WIDTH))  # T, Z and C.
        noisy = codes(clean + np.random.default_rng(3).normal(0, SIGMA, clean.shape))

        def through(samples, **options):
            source = self.write(samples, photometric="minisblack", **options)
            return tifffile.imread(self.denoise(source, "--temporal", "on", *FAST))

        wanted = np.empty_like(noisy)
        for z, c in np.ndindex(2, 2):
            wanted[:, z, c] = through(noisy[:, z, c], metadata=None)
        self.assertLess(np.std(wanted[-1] - clean[-1]), 0.9 * np.std(wanted[0] - clean[0]))
        for axes, options in (
            ("TZC", {"imagej": True}),
            ("TZC", {"imagej": True, "truncate": True}),
            ("TZC", {"ome": True}),
            ("CTZ", {"ome": True}),
            ("ZCT", {}),
        ):
            with self.subTest(axes=axes, **options):
                order = ["TZC".index(axis) for axis in axes] + [3, 4]
                result = through(noisy.transpose(order), metadata={"axes": axes + "YX"}, **options)
                np.testing.assert_array_equal(result, wanted.transpose(order))
        # With one time, the slices take its place.
        result = through(noisy[:, 0], imagej=True, metadata={"axes": "ZCYX"})
        np.testing.assert_array_equal(result, wanted[:, 0])
        # So do the many "channels" that tifffile makes of a plain series.
        series = np.concatenate([noisy[:, 0, 0], noisy[:, 0, 1]] * 2)
        np.testing.assert_array_equal(through(series, imagej=True), through(series, metadata=None))

        with tifffile.TiffWriter(self.folder / "wells.tif", ome=True) as file:
            for z in range(2):
                file.write(noisy[:, z], photometric="minisblack", metadata={"axes": "TCYX"})
        result = self.denoise(self.folder / "wells.tif", "--temporal", "on", *FAST)
        np.testing.assert_array_equal(tifffile.imread(result, series=1), wanted[:, 1])
