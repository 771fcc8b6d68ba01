"""A self-tuning denoiser for pictures, video and raw sensor frames in NumPy arrays.

    clean = sureband.denoise(image)
    video = sureband.Denoiser(preset="live", format="YUV420", size=(1920, 1080))
    video(frame, out=frame)

`Settings` lists the keywords.
"""

from ._c_api import version as _version
from ._denoiser import Denoiser
from ._pictures import denoise, estimate_noise
from ._report import ComponentReport, NoiseEstimate, Report
from ._settings import Settings

__all__ = [
    "ComponentReport",
    "Denoiser",
    "NoiseEstimate",
    "Report",
    "Settings",
    "denoise",
    "estimate_noise",
]
__version__ = _version()
