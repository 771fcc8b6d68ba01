"""Frames in numbered files, with FFmpeg as the other program."""

import json
import subprocess

import numpy as np
import raw_files as raw
import tifffile
from command import HEIGHT, SIGMA, WIDTH, codes, scene
from PIL import Image, PngImagePlugin
from raw_files import ASCII, DOUBLE, RawTest, dng

CLEAN = scene()[0]
FRAMES = codes(CLEAN + np.random.default_rng(6).normal(0, SIGMA, (5, HEIGHT, WIDTH)))
FAST = ("--preset", "fast")


class SequenceTest(RawTest):
    def save(self, name: str, numbers: object = range(1, 6), frames: object = FRAMES) -> None:
        for number, frame in zip(numbers, frames):
            Image.fromarray(frame).save(self.folder / (name % number))

    def pixels(self, name: str, numbers: object = range(1, 6)) -> np.ndarray:
        return np.array([np.asarray(Image.open(self.folder / (name % n))) for n in numbers])

    def succeed(self, *arguments: object) -> str:
        done = self.run_command(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stderr

    def fail_with(self, status: int, words: str, *arguments: object) -> str:
        done = self.run_command(*arguments)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(words, done.stderr)
        return done.stderr

    def shell(self, line: str) -> bytes:
        done = subprocess.run(
            line, shell=True, cwd=self.folder, capture_output=True, stdin=subprocess.DEVNULL
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def names(self) -> set[str]:
        return {path.name for path in self.folder.iterdir()}

    def as_video(self, frames: np.ndarray) -> np.ndarray:
        frames.tofile(self.folder / "video.raw")
        size = f"{frames.shape[2]}x{frames.shape[1]}"
        self.succeed("video.raw", "video.raw", "--format", "gray", "--size", size, *FAST)
        return np.fromfile(self.folder / "video.raw", "u1").reshape(frames.shape)


class NumberedTest(SequenceTest):
    def test_every_type_is_one_video_and_keeps_its_numbers(self) -> None:
        wanted = self.as_video(FRAMES)
        numbers = range(98, 103)
        for kind, place in (("png", "%02d"), ("tif", "%d"), ("pgm", "%06d")):
            self.save(f"a{place}.{kind}", numbers)
            self.assertEqual(self.succeed(f"a{place}.{kind}", f"b%04d.{kind}", *FAST), "")
            np.testing.assert_array_equal(self.pixels(f"b%04d.{kind}", numbers), wanted)
        for number, frame in enumerate(FRAMES):
            frame.tofile(self.folder / f"c{number}.raw")
        self.succeed("c%d.raw", "d%d.png", "--format", "gray", "--size", f"{WIDTH}x{HEIGHT}", *FAST)
        np.testing.assert_array_equal(self.pixels("d%d.png", range(5)), wanted)

    def test_without_a_history_each_is_as_it_would_be_alone(self) -> None:
        self.save("a%d.png")
        self.succeed("a%d.png", "b%d.png", "--temporal", "off", *FAST)
        self.succeed("a5.png", "alone5.png", *FAST)
        np.testing.assert_array_equal(self.pixels("b%d.png", [5]), self.pixels("alone%d.png", [5]))

    def test_each_file_keeps_its_metadata_and_has_its_own_profile(self) -> None:
        for number, frame in enumerate(FRAMES[:3]):
            text = PngImagePlugin.PngInfo()
            text.add_text("Title", f"frame {number}")
            Image.fromarray(frame).save(self.folder / f"a{number}.png", pnginfo=text)
            variance = (SIGMA**2 + number) / 255**2
            tags = {306: (ASCII, b"time %d\0" % number), raw.PROFILE: (DOUBLE, (1e-6, variance))}
            (self.folder / f"a{number}.dng").write_bytes(dng(frame, 8, tags))
        self.succeed("a%d.png", "b%d.png", *FAST)
        self.assertEqual(self.succeed("a%d.dng", "b%d.dng", "--report", "report", *FAST), "")
        for number, line in enumerate((self.folder / "report").read_text().splitlines()):
            with Image.open(self.folder / f"b{number}.png") as picture:
                self.assertEqual(picture.text, {"Title": f"frame {number}"})
            self.assertEqual(self.entries(self.folder / f"b{number}.dng")[306], f"time {number}")
            report = json.loads(line)
            self.assertEqual(report["input"], f"a{number}.dng")
            self.assertEqual(report["output"], f"b{number}.dng")
            self.assertGreater(report["history_bytes"], 0)
            if number == 0:
                self.assertAlmostEqual(report["noise_model"][1], SIGMA**2, 2)
        self.assertEqual(number, 2)

    def test_gaps_are_named_and_other_files_left_out(self) -> None:
        numbers = (3, 4, 6, 10, 11)
        self.save("a%03d.png", numbers)
        self.save("a%d.png", (5, 7))
        said = self.succeed("a%03d.png", "b%03d.png", *FAST)
        self.assertIn("a005.png is missing", said)
        self.assertIn("a007.png to a009.png are missing", said)
        written = {name for name in self.names() if name.startswith("b")}
        self.assertEqual(written, {f"b{number:03}.png" for number in numbers})
        self.fail_with(1, "no file with a name such as a0001.png", "a%04d.png", "b%d.png")

    def test_a_new_size_starts_afresh(self) -> None:
        smaller = FRAMES[2:, :48, :64].copy()
        self.save("a%d.png", frames=[*FRAMES[:2], *smaller])
        self.succeed("a%d.png", "b%d.png", *FAST)
        np.testing.assert_array_equal(self.pixels("b%d.png", (3, 4, 5)), self.as_video(smaller))
        self.fail_with(1, "64x48 8-bit grey follows 90x70", "a%d.png", "b.y4m", *FAST)

    def test_stacks_and_grey_y4m_on_either_side(self) -> None:
        wanted = self.as_video(FRAMES)
        self.save("a%d.tif")
        self.succeed("a%d.tif", "stack.tif", *FAST)
        np.testing.assert_array_equal(tifffile.imread(self.folder / "stack.tif"), wanted)
        self.succeed("stack.tif", "page%d.tif", "--sigma", 0)
        np.testing.assert_array_equal(self.pixels("page%d.tif"), wanted)
        self.succeed("a%d.tif", "b.y4m", *FAST)
        self.succeed("b.y4m", "c%d.png", "--sigma", 0)
        np.testing.assert_array_equal(self.pixels("c%d.png"), wanted)

    def test_colour_goes_to_and_from_y4m_as_ffmpeg_has_it(self) -> None:
        colours = codes(scene(2, channels=3)[0] * (1.4, 0.5, 1))
        self.save("a%d.png", frames=colours)
        self.assertIn("RGB becomes YUV", self.succeed("a%d.png", "b.y4m", "--sigma", 0))
        seen = self.shell("ffmpeg -i b.y4m -f rawvideo -pix_fmt rgb24 -")
        np.testing.assert_allclose(np.frombuffer(seen, "u1"), colours.ravel().astype(int), atol=2)
        for form in ("yuv444p", "yuvj444p"):
            self.shell(f"ffmpeg -y -i a%d.png -pix_fmt {form} c.y4m")
            self.assertIn("YUV becomes RGB", self.succeed("c.y4m", "d%d.png", "--sigma", 0))
            np.testing.assert_allclose(self.pixels("d%d.png", (1, 2)), colours.astype(int), atol=2)

    def test_a_percent_sign_in_a_real_name(self) -> None:
        Image.fromarray(FRAMES[0]).save(self.folder / "a%04d.png")
        Image.fromarray(FRAMES[0]).save(self.folder / "plain.png")
        self.save("a%04d.png")
        self.succeed("a%04d.png", "b%04d.png", *FAST)
        self.assertIn("b%04d.png", self.names())
        (self.folder / "%d").mkdir()
        for name in ("50%done.png", "my%20dog.png", "100%.png", "%d/out.png"):
            self.succeed("plain.png", name, *FAST)
            self.assertTrue((self.folder / name).is_file(), name)
        self.succeed("plain.png", "5%%_%02d.png", *FAST)
        self.assertIn("5%_01.png", self.names())
        self.fail_with(2, "only one place for a number", "plain.png", "%d_%d.png")

    def test_in_place_and_a_damaged_file(self) -> None:
        wanted = self.as_video(FRAMES)
        self.save("a%d.png")
        (self.folder / "a4.png").write_bytes(b"\x89PNG damaged")
        self.fail_with(1, "kept 3 whole frames in b%d.png", "a%d.png", "b%d.png", *FAST)
        np.testing.assert_array_equal(self.pixels("b%d.png", (1, 2, 3)), wanted[:3])
        self.assertIn("a3.png.partial", self.fail_with(1, "a4.png: ", "a%d.png", "a%d.png", *FAST))
        np.testing.assert_array_equal(self.pixels("a%d.png", (1, 2, 3)), FRAMES[:3])
        self.save("a%d.png")
        self.succeed("a%d.png", "a%d.png", *FAST)
        np.testing.assert_array_equal(self.pixels("a%d.png"), wanted)
        self.assertFalse([name for name in self.names() if name.startswith(".")])

    def test_no_frame_is_written_over_or_dropped(self) -> None:
        self.save("a%d.tif", (1, 2, 10))
        tifffile.imwrite(self.folder / "s1.tif", FRAMES)
        tifffile.imwrite(self.folder / "signed.tif", FRAMES.astype("i2"))
        before = self.names()
        self.fail_with(1, "number both INPUT and OUTPUT, or neither", "signed.tif", "b%d.tif")
        self.fail_with(2, "a10.tif would replace another frame", "a%d.tif", "a%d0.tif")
        self.fail_with(2, "same file", "a%d.tif", "a2.tif")
        self.fail_with(2, "same file", "s1.tif", "s%d.tif")
        self.fail_with(2, "same file", "a%d.tif", "b%d.tif", "--report", "./b2.tif")
        self.fail_with(2, "same file", "s1.tif", "./a%d.tif", "--reference", "a%d.tif")
        self.fail_with(1, "must hold one frame", "s%d.tif", "b%d.tif")
        self.fail_with(1, "more than one frame", "a%d.tif", "b.png")
        self.assertEqual(self.names(), before)
