"""DNG files in lossless JPEG, and files that are joined end to end."""

import numpy as np
import raw_files as raw
import tifffile
from command import HEIGHT, WIDTH, codes
from lossless_jpeg import encode
from raw_files import LONG, SHORT, RawTest, dng, mosaic


def tiles(samples: np.ndarray, height: int, width: int) -> list[np.ndarray]:
    whole = np.pad(samples, ((0, -HEIGHT % height), (0, -WIDTH % width)), "edge")
    places = np.ndindex(len(whole) // height, whole.shape[1] // width)
    return [whole[y * height:, x * width:][:height, :width] for y, x in places]


def forms(samples: np.ndarray, bits: int) -> dict[str, tuple[raw.Tags, list[bytes]]]:
    return {
        "tiles of two components, as Adobe writes": (
            {raw.TILE_WIDTH: (LONG, 32), raw.TILE_HEIGHT: (LONG, 48)},
            [encode(tile, bits, (48, 16, 2)) for tile in tiles(samples, 48, 32)],
        ),
        "tiles with rows in pairs": (
            {raw.TILE_WIDTH: (LONG, 48), raw.TILE_HEIGHT: (LONG, HEIGHT)},
            [encode(tile, bits, (HEIGHT // 2, 96, 1), 7) for tile in tiles(samples, HEIGHT, 48)],
        ),
        "one strip with rows in pairs, as picamera2 writes": (
            {},
            [encode(samples, bits, (HEIGHT // 2, 2 * WIDTH, 1), 6)],
        ),
        "short strips": (
            {raw.ROWS_PER_STRIP: (SHORT, 16)},
            [encode(s, bits, (len(s), WIDTH, 1)) for s in np.split(samples, range(16, HEIGHT, 16))],
        ),
    }


class CompressionTest(RawTest):
    def test_each_form_gives_what_the_plain_file_does(self) -> None:
        for bits, order, thumbnail in ((12, ">", False), (10, "<", True), (16, "<", False)):
            samples = codes(mosaic()[1] * 2 ** (bits - 8), "u2")
            plain = self.write(dng(samples, bits, {}, order, thumbnail))
            wanted = self.unpacked(self.denoise(plain, "--preset", "fast"))
            self.assertFalse(np.array_equal(wanted, samples))
            for name, (tags, blocks) in forms(samples, bits).items():
                with self.subTest(name, bits=bits):
                    source = self.write(dng(samples, bits, tags, order, thumbnail, blocks))
                    self.assert_copies(source)
                    result = self.denoise(source, "--preset", "fast", warns="written uncompressed")
                    np.testing.assert_array_equal(self.unpacked(result), wanted)
                    self.assert_copies(result.rename(self.folder / "again.dng"))

    def test_damage_is_named(self) -> None:
        samples = codes(mosaic()[1] * 16, "u2")
        whole = encode(samples, 12, (HEIGHT, WIDTH, 1))
        cases = (
            ("truncated", 12, whole[: len(whole) // 2]),
            ("truncated", 12, whole[:20]),
            ("truncated", 12, whole[:4000] + b"\xff\xd9" + whole[4002:]),
            ("for a block of 90x70", 12, encode(samples[:-2], 12, (HEIGHT - 2, WIDTH, 1))),
            ("lossy JPEG", 12, whole.replace(b"\xff\xc3", b"\xff\xc1", 1)),
            ("exceeds its BitsPerSample", 10, whole),
        )
        for words, bits, block in cases:
            with self.subTest(words):
                padded = dng(samples, bits, {}, blocks=[block]) + bytes(1000)
                self.assert_refused(self.write(padded), words)

    def test_joined_files(self) -> None:
        one = dng(codes(mosaic()[1]), 8, {}, thumbnail=True)
        for padding in (b"", bytes(700)):
            self.assert_refused(self.write(one + padding + one), "several DNG files are joined")
            self.assert_copies(self.write(one + padding))
        tifffile.imwrite(self.folder / "in.tif", codes(mosaic()[1]))
        (self.folder / "in.tif").write_bytes(2 * (self.folder / "in.tif").read_bytes())
        self.denoise(self.folder / "in.tif", warns="another file is joined")
