"""Records denoised video on a Raspberry Pi: python3 picamera2_record.py OUT.h264 SECONDS

This has only been run against a stand-in for picamera2, and not with a camera.
"""

import sys
import time

from libcamera import controls
from picamera2 import CompletedRequest, MappedArray, Picamera2
from picamera2.encoders import H264Encoder

import sureband


def record(path: str, seconds: float) -> None:
    with Picamera2() as camera:
        # A video configuration turns the camera's own denoiser on, which smears the noise.
        off = {"NoiseReductionMode": controls.draft.NoiseReductionModeEnum.Off}
        camera.configure(camera.create_video_configuration({"format": "YUV420"}, controls=off))
        stream = camera.camera_configuration()["main"]
        video = sureband.Denoiser(
            preset="live", format=stream["format"], size=stream["size"], threads=2
        )

        # picamera2 calls this for each frame in order, before any encoder sees it.
        def denoise(request: CompletedRequest) -> None:
            with MappedArray(request, "main") as mapped:
                video(mapped.array, out=mapped.array)

        camera.pre_callback = denoise
        camera.start_recording(H264Encoder(), path)
        time.sleep(seconds)
        camera.stop_recording()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    record(sys.argv[1], float(sys.argv[2]))
