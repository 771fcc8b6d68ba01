"""A plain encoder of lossless JPEG (ITU T.81, annex H), to make the files that cameras write."""

import struct

import numpy as np


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def differences(samples: np.ndarray, bits: int, predictor: int) -> np.ndarray:
    left, above, corner = (np.roll(samples, shift, (0, 1)) for shift in ((0, 1), (1, 0), (1, 1)))
    predicted = {1: left, 6: above + (left - corner >> 1), 7: left + above >> 1}[predictor].copy()
    predicted[0], predicted[:, 0] = left[0], above[:, 0]
    predicted[0, 0] = 1 << bits - 1
    return (samples - predicted + 32767) % 65536 - 32767


def encode(block: np.ndarray, bits: int, shape: tuple[int, int, int], predictor: int = 1) -> bytes:
    """`shape` is the stream's own rows, columns and components, which need not be the block's."""
    code = ""
    for difference in differences(block.astype(int).reshape(shape), bits, predictor).flat:
        size = int(abs(difference)).bit_length()
        code += f"{size:05b}"  # The Huffman table gives every size a code of five bits.
        if 0 < size < 16:
            code += f"{difference if difference > 0 else difference + (1 << size) - 1:0{size}b}"
    code += "1" * (-len(code) % 8)
    rows, columns, count = shape
    frame = struct.pack(">BHHB", bits, rows, columns, count)
    frame += b"".join(bytes((i, 0x11, 0)) for i in range(count))
    scan = bytes((count, *(n for i in range(count) for n in (i, 0)), predictor, 0, 0))
    table = bytes((0, 0, 0, 0, 0, 17, *[0] * 11, *range(17)))
    data = int(code, 2).to_bytes(len(code) // 8, "big").replace(b"\xff", b"\xff\0")
    headers = segment(0xC3, frame) + segment(0xC4, table) + segment(0xDA, scan)
    return b"\xff\xd8" + headers + data + b"\xff\xd9"
