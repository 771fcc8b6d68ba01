"""Writes DNG files in the forms that cameras do, and has LibRaw read them."""

import struct
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import tifffile
from command import HEIGHT, WIDTH, CommandTest, scene

BYTE, ASCII, SHORT, LONG, RATIONAL, SIGNED_RATIONAL, DOUBLE = 1, 2, 3, 4, 5, 10, 12
PACKING = {
    BYTE: "B",
    ASCII: "B",
    SHORT: "H",
    LONG: "I",
    RATIONAL: "I",
    SIGNED_RATIONAL: "i",
    DOUBLE: "d",
}
COMPRESSION, PHOTOMETRIC, SAMPLES, CELL, PATTERN, TABLE = 259, 262, 277, 33421, 33422, 50712
BLACK, WHITE, ACTIVE_AREA, PROFILE, DIGEST, LINEAR_RAW = 50714, 50717, 50829, 51041, 51111, 34892
ROWS_PER_STRIP, TILE_WIDTH, TILE_HEIGHT, NOISE_REDUCTION, OPCODES = 278, 322, 323, 50935, 51008
BLACK_CELL, BLACK_BY_COLUMN, BLACK_BY_ROW = 50713, 50715, 50716
PATTERNS = {"RGGB": (0, 1, 1, 2), "GRBG": (1, 0, 2, 1), "GBRG": (1, 2, 0, 1), "BGGR": (2, 1, 1, 0)}
CAMERA = {
    271: (ASCII, b"Test\0"),
    272: (ASCII, b"Camera\0"),
    50706: (BYTE, (1, 4, 0, 0)),
    50708: (ASCII, b"Test Camera\0"),
    50721: (SIGNED_RATIONAL, [n for v in np.eye(3, dtype=int).flat for n in (v, 1)]),
}
Tags = dict[int, tuple[int, object]]


def mosaic(pattern: str = "RGGB") -> tuple[np.ndarray, np.ndarray]:
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    colour = np.reshape(PATTERNS[pattern], (2, 2))[y % 2, x % 2]
    clean, noisy = scene()
    return clean + 20 * colour, noisy + 20 * colour


def packed(samples: np.ndarray, bits: int, order: str) -> bytes:
    if bits in (8, 16):
        return samples.astype(f"{order}u{bits // 8}").tobytes()
    return np.packbits(
        (samples[..., None] >> np.arange(bits)[::-1] & 1).reshape(len(samples), -1), 1
    ).tobytes()


def dng(
    samples: np.ndarray,
    bits: int,
    tags: Tags,
    order: str = "<",
    thumbnail: bool = False,
    blocks: Sequence[bytes] = (),
) -> bytes:
    """With a thumbnail, the raw picture is in a SubIFD, as a Raspberry Pi has it.

    `blocks` are lossless JPEG in place of the samples: tiles if the tags give their size.
    """
    file = bytearray(8)

    def add(data: bytes) -> int:
        file.extend(data + bytes(len(data) % 2))
        return len(file) - len(data) - len(data) % 2

    def directory(entries: Tags) -> int:
        table = struct.pack(order + "H", len(entries))
        for tag, (kind, values) in sorted(entries.items()):
            numbers = list(values) if hasattr(values, "__len__") else [values]
            data = struct.pack(f"{order}{len(numbers)}{PACKING[kind]}", *numbers)
            field = data.ljust(4, b"\0") if len(data) <= 4 else struct.pack(order + "I", add(data))
            table += (
                struct.pack(
                    order + "HHI",
                    tag,
                    kind,
                    len(numbers) // (1 + (kind in (RATIONAL, SIGNED_RATIONAL))),
                )
                + field
            )
        return add(table + bytes(4))

    def picture(shape: tuple[int, ...], data: bytes) -> Tags:
        return {
            256: (LONG, shape[1]),
            257: (LONG, shape[0]),
            COMPRESSION: (SHORT, 1),
            273: (LONG, add(data)),
            278: (LONG, shape[0]),
            279: (LONG, len(data)),
        }

    stored = picture(samples.shape, b"" if blocks else packed(samples, bits, order))
    if blocks:
        offsets, sizes = (324, 325) if TILE_WIDTH in tags else (273, 279)
        del stored[273], stored[278], stored[279]
        stored[COMPRESSION] = (SHORT, 7)
        stored[offsets] = (LONG, [add(block) for block in blocks])
        stored[sizes] = (LONG, [len(block) for block in blocks])
    raw = (
        stored
        | {
            254: (LONG, 0),
            258: (SHORT, bits),
            PHOTOMETRIC: (SHORT, 32803),
            SAMPLES: (SHORT, 1),
            CELL: (SHORT, (2, 2)),
            PATTERN: (BYTE, PATTERNS["RGGB"]),
        }
        | tags
    )
    if raw[PHOTOMETRIC][1] == LINEAR_RAW:
        del raw[CELL], raw[PATTERN]
    first = CAMERA | {tag: raw.pop(tag) for tag in (DIGEST,) if tag in raw}
    if thumbnail:
        first |= picture((4, 4), bytes(range(48))) | {
            254: (LONG, 1),
            258: (SHORT, (8, 8, 8)),
            PHOTOMETRIC: (SHORT, 2),
            SAMPLES: (SHORT, 3),
            330: (LONG, directory(raw)),
        }
    else:
        first |= raw
    file[:8] = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, directory(first))
    return bytes(file)


class RawTest(CommandTest):
    def write(self, content: bytes) -> Path:
        (self.folder / "in.dng").write_bytes(content)
        return self.folder / "in.dng"

    def entries(self, path: Path) -> dict[int, object]:
        """The values in the first directory."""
        with tifffile.TiffFile(path) as file:
            return {tag.code: tag.value for tag in file.pages[0].tags}

    def libraw(self, path: Path, *program: str) -> np.ndarray:
        subprocess.run([*program, "-T", path], check=True, capture_output=True)
        return tifffile.imread(f"{path}.tiff").astype(float)

    def unpacked(self, path: Path) -> np.ndarray:
        return self.libraw(path, "unprocessed_raw")

    def developed(self, path: Path) -> np.ndarray:
        return self.libraw(
            path, "dcraw_emu", "-4", "-o", "0", "-c", "0", "-q", "0", "-r", "1", "1", "1", "1"
        )
