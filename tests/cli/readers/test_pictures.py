"""JPEG and PNG files come back to Pillow with only their samples changed."""

import numpy as np
from command import SIGMA, CommandTest, codes, scene
from PIL import Image, JpegImagePlugin


class PictureTest(CommandTest):
    def test_jpeg_segments_coding_and_trailer(self) -> None:
        grey, noisy = scene()
        source = self.folder / "in.jpg"
        for progressive, subsampling in ((False, 2), (True, 1), (False, 0)):
            Image.fromarray(codes(noisy)).convert("RGB").save(
                source,
                quality=95,
                progressive=progressive,
                subsampling=subsampling,
                dpi=(300, 150),
                icc_profile=b"p" * 70000,
            )
            data = source.read_bytes()
            segments = b"".join(bytes([0xFF, 0xE0 + n, 0, 8]) + b"maker%x" % n for n in range(16))
            source.write_bytes(data[:20] + segments + data[20:] + b"a video clip")
            result = self.denoise(source, "--sigma", 2 * SIGMA)
            with Image.open(source) as before, Image.open(result) as after:
                self.assertEqual((after.applist, after.info), (before.applist, before.info))
                self.assertEqual(JpegImagePlugin.get_sampling(after), subsampling)
                self.assert_denoised(np.asarray(after.convert("L")), grey)
            self.assertTrue(result.read_bytes().endswith(b"\xff\xd9a video clip"))
        self.denoise(source, suffix=".png", warns="cannot keep the APP3 segment")

    def test_appended_pictures_are_still_found(self) -> None:
        first, second = (Image.fromarray(codes(page)) for page in scene(2)[1])
        source = self.folder / "in.jpg"
        first.save(source, "MPO", save_all=True, append_images=[second], quality=90)
        with Image.open(source) as before, Image.open(self.denoise(source)) as after:
            self.assertNotEqual(after.tobytes(), before.tobytes())
            before.seek(1)
            after.seek(1)
            self.assertEqual(after.tobytes(), before.tobytes())

    def test_png_colour_table_over_levels(self) -> None:
        clean, noisy = scene()
        picture = Image.fromarray(codes(noisy))
        picture.putpalette([channel for level in range(256) for channel in (level, 0, 255 - level)])
        picture.save(self.folder / "in.png")
        with Image.open(self.denoise(self.folder / "in.png")) as after:
            self.assertEqual((after.mode, after.getpalette()), ("P", picture.getpalette()))
            self.assert_denoised(np.asarray(after), clean)

    def test_png_palette_becomes_rgb(self) -> None:
        Image.fromarray(codes(scene(channels=3)[1])).quantize().save(self.folder / "in.png")
        with Image.open(
            self.denoise(self.folder / "in.png", warns="cannot keep the palette")
        ) as after:
            self.assertEqual(after.mode, "RGB")

    def test_png_transparent_colour(self) -> None:
        clean, noisy = scene()
        Image.fromarray(codes(noisy)).save(self.folder / "in.png", transparency=60)
        with Image.open(self.denoise(self.folder / "in.png")) as after:
            self.assertEqual((after.mode, after.info["transparency"]), ("L", 60))
            np.testing.assert_array_equal(np.asarray(after) == 60, codes(noisy) == 60)
            self.assert_denoised(np.asarray(after), clean)
