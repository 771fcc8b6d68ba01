"""BMP and WebP files come back to Pillow and FFmpeg with only their samples changed."""

import struct
import subprocess

import numpy as np
from command import HEIGHT, SIGMA, WIDTH, CommandTest, codes, scene
from PIL import Image


def pixels(path, mode):
    with Image.open(path) as picture:
        return np.asarray(picture.convert(mode))


def bitmap(bits, samples, height=HEIGHT, compression=0, palette=b""):
    header = struct.pack("<IiiHHI20x", 40, WIDTH, height, 1, bits, compression) + palette
    return b"BM" + struct.pack("<I4xI", 0, 14 + len(header)) + header + samples


class BmpTest(CommandTest):
    def test_each_depth_keeps_its_header(self):
        clean, noisy = scene(channels=3)
        Image.fromarray(codes(noisy)).save(self.folder / "in.png")
        source = self.folder / "in.bmp"
        for name in ("bgr24", "bgra", "rgb565le", "rgb555le"):
            with self.subTest(name):
                line = f"ffmpeg -v error -y -i in.png -sws_dither 0 -pix_fmt {name} in.bmp"
                subprocess.run(line.split(), cwd=self.folder, check=True)
                self.assert_copies(source)
                result = self.denoise(source)
                self.assertEqual(result.read_bytes()[:54], source.read_bytes()[:54])
                rounding = 3 if name.endswith("le") else 0  # To five bits, going in and coming out.
                self.assert_denoised(pixels(result, "RGB"), clean, SIGMA + rounding)

    def test_a_camera_s_grey_in_either_order_of_rows(self):
        clean, noisy = scene()
        source = self.folder / "in.bmp"
        greys = np.repeat(np.arange(256, dtype="u1"), 4).tobytes()
        for height, rows in ((HEIGHT, codes(noisy)[::-1]), (-HEIGHT, codes(noisy))):
            padded = np.pad(rows, ((0, 0), (0, 2)), constant_values=7)
            source.write_bytes(bitmap(8, padded.tobytes(), height, palette=greys) + b"serial 12")
            self.assert_copies(source)
            self.assert_denoised(pixels(self.denoise(source), "L"), clean)
            with Image.open(self.denoise(source, suffix=".png")) as picture:
                self.assertEqual(picture.mode, "L")
        source.write_bytes(source.read_bytes()[:-100])
        self.assert_refused(source, "truncated")

    def test_palettes_and_runs_are_expanded(self):
        source = self.folder / "in.bmp"
        Image.fromarray(codes(scene(channels=3)[1])).quantize().save(source, dpi=(300, 150))
        result = self.denoise(source, "--sigma", 0, warns="cannot keep the palette")
        np.testing.assert_array_equal(pixels(result, "RGB"), pixels(source, "RGB"))
        self.assertEqual(result.read_bytes()[38:46], source.read_bytes()[38:46])

        row = bytes([WIDTH - 3, 200, 0, 3, 1, 2, 3, 0, 0, 0])  # A run, three literals, the end.
        greys = np.repeat(np.arange(256, dtype="u1"), 4).tobytes()
        source.write_bytes(bitmap(8, row * HEIGHT + b"\0\1", compression=1, palette=greys))
        result = self.denoise(source, "--sigma", 0, warns="run-length")
        np.testing.assert_array_equal(
            pixels(result, "L"), [[200] * (WIDTH - 3) + [1, 2, 3]] * HEIGHT
        )

    def test_new_files_of_both_types_lose_nothing(self):
        for mode in ("L", "LA", "RGB", "RGBA"):
            samples = codes(scene(channels=len(mode))[1]).squeeze()
            Image.fromarray(samples, mode).save(self.folder / "in.png")
            for suffix in (".bmp", ".webp"):
                with self.subTest(mode=mode, suffix=suffix):
                    result = self.denoise(self.folder / "in.png", "--sigma", 0, suffix=suffix)
                    wanted = pixels(self.folder / "in.png", "RGBA")
                    np.testing.assert_array_equal(pixels(result, "RGBA"), wanted)


class WebpTest(CommandTest):
    def test_coding_alpha_and_metadata_stay(self):
        clean, noisy = scene()
        alpha = np.tile(np.arange(WIDTH) + 100, (HEIGHT, 1))
        exif = Image.Exif()
        exif[0x112] = 6
        tags = {"icc_profile": b"profile", "xmp": b"<x/>", "exif": exif.tobytes()}
        source = self.folder / "in.webp"
        for lossless, chunk in ((True, b"VP8L"), (False, b"VP8 ")):
            picture = Image.fromarray(codes(np.dstack([noisy, noisy, noisy, alpha])))
            picture.save(source, lossless=lossless, quality=95, **tags)
            result = self.denoise(source, "--sigma", 2 * SIGMA)
            self.assertIn(chunk, result.read_bytes())
            with Image.open(source) as before, Image.open(result) as after:
                self.assertEqual(after.info, before.info)
                self.assertEqual(after.info["xmp"], b"<x/>")
            self.assert_denoised(pixels(result, "L"), clean)
            np.testing.assert_array_equal(pixels(result, "RGBA")[..., 3], alpha)
        with Image.open(self.denoise(source, suffix=".png", warns="XMP")) as after:
            self.assertEqual((after.getexif()[0x112], after.info["icc_profile"]), (6, b"profile"))

    def test_animations_and_cut_files_are_refused(self):
        first, second = (Image.fromarray(codes(page)) for page in scene(2)[1])
        source = self.folder / "in.webp"
        first.save(source, save_all=True, append_images=[second])
        self.assert_refused(source, "animated")
        first.save(source)
        source.write_bytes(source.read_bytes()[:-50])
        self.assert_refused(source, "truncated")
