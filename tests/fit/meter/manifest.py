"""The pictures that the meter is fitted on, as a manifest such as pictures.toml names them."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

# Where the red sample lies in each pattern: its row and its column.
RED_AT = {"RGGB": (0, 0), "GRBG": (0, 1), "GBRG": (1, 0), "BGGR": (1, 1)}


def read_picture(path: Path) -> NDArray:
    """Grey or RGB, with the file's own 8-bit or 16-bit samples."""
    picture = cv2.imread(str(path), cv2.IMREAD_UNCHANGED) if path.is_file() else None
    if picture is None or picture.dtype not in (np.uint8, np.uint16):
        raise SystemExit(f"{path}: missing, or not a picture of 8 or 16 bits that OpenCV can read")
    if picture.ndim == 2:
        return picture
    return picture[..., 0] if (picture[..., :3] == picture[..., :1]).all() else picture[..., 2::-1]


@dataclass
class PictureSet:
    """One table of the manifest. pictures.toml says what each key means."""

    folder: Path
    credit: str
    source: str
    conversion: str
    noisy: str | None = None
    clean: str = "{}"
    fitted: list[str] = field(default_factory=list)
    kept_out: list[str] = field(default_factory=list)
    bits: int | None = None
    bayer: str | None = None
    black: float | None = None
    has_own_gain: bool = False
    are_textures: bool = False
    has_tone_curve: bool | None = None

    def read_scenes(self, names: list[str]) -> list[NDArray[np.uint8]]:
        """As 8-bit RGB."""
        pictures = [read_picture(self.folder / self.clean.format(name)) for name in names]
        pictures = [(p >> 8 * (p.itemsize - 1)).astype(np.uint8) for p in pictures]
        return [picture if picture.ndim == 3 else np.dstack([picture] * 3) for picture in pictures]

    def read_pair(self, name: str) -> tuple[NDArray[np.float32], NDArray[np.float32], int]:
        """The shot, its reference and their depth. A mosaic is trimmed to start on red."""
        assert self.noisy is not None
        noisy = read_picture(self.folder / self.noisy.format(name))
        clean = read_picture(self.folder / self.clean.format(name))
        if noisy.shape != clean.shape:
            raise SystemExit(f"{self.folder / name}: the shot and its reference differ in shape")
        if self.bayer and noisy.ndim != 2:
            raise SystemExit(f"{self.folder / name}: a mosaic must have one channel")
        bits = self.bits or 8 * noisy.itemsize
        if self.has_own_gain:
            line = np.polyfit(clean.ravel().astype(float), noisy.ravel().astype(float), 1)
            clean = np.polyval(line, clean)
        top, left = RED_AT[self.bayer or "RGGB"]
        return noisy[top:, left:].astype(np.float32), clean[top:, left:].astype(np.float32), bits


def read_manifest(manifest: Path, root: Path) -> list[PictureSet]:
    """Each table names a folder under `root`."""
    try:
        tables = tomllib.loads(manifest.read_text(encoding="utf-8"))
        return [PictureSet(root / name, **table) for name, table in tables.items()]
    except (OSError, TypeError, tomllib.TOMLDecodeError) as error:
        raise SystemExit(f"{manifest}: {error}") from error
