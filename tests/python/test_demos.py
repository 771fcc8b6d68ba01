"""The demos: with OpenCV on a file, and with a stand-in for picamera2."""

import contextlib
import runpy
import sys
import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import cv2
import numpy as np
from frames import HEIGHT, WIDTH, clip
from numpy.testing import assert_array_equal

import sureband

DEMOS = Path(__file__).resolve().parents[2] / "examples/python/demos"


def run_demo(name, *arguments):
    with mock.patch.object(sys, "argv", [name, *arguments]):
        runpy.run_path(str(DEMOS / name), run_name="__main__")


class Camera(contextlib.AbstractContextManager):
    """Hands padded YUV420 to the callback, and then to the encoder, as picamera2 does."""

    frames = clip(HEIGHT * 3 // 2, 128)

    def __exit__(self, *error):
        pass

    def create_video_configuration(self, main, controls):
        assert controls == {"NoiseReductionMode": "off"}
        return {"main": {"size": (WIDTH, HEIGHT), "stride": 128, **main}}

    def configure(self, config):
        self.camera_configuration = lambda: config

    def start_recording(self, encoder, path):
        for frame in self.frames.copy():
            self.pre_callback({"main": frame})
            encoder.append(frame)

    def stop_recording(self):
        pass


class DemoTest(unittest.TestCase):
    def test_picamera2(self):
        def mapped_array(request, stream):
            return contextlib.nullcontext(SimpleNamespace(array=request[stream]))

        encoded = []
        draft = SimpleNamespace(NoiseReductionModeEnum=SimpleNamespace(Off="off"))
        modules = {
            "libcamera": SimpleNamespace(controls=SimpleNamespace(draft=draft)),
            "picamera2": SimpleNamespace(
                Picamera2=Camera, MappedArray=mapped_array, CompletedRequest=dict
            ),
            "picamera2.encoders": SimpleNamespace(H264Encoder=lambda: encoded),
        }
        with mock.patch.dict(sys.modules, modules):
            run_demo("picamera2_record.py", "unused.h264", "0")
        video = sureband.Denoiser(preset="live", format="YUV420", size=(WIDTH, HEIGHT))
        assert_array_equal(encoded, [video(frame) for frame in Camera.frames])

    def test_opencv(self):
        frames = clip(HEIGHT, WIDTH, 3)
        with tempfile.TemporaryDirectory() as folder:
            source, result = f"{folder}/in.avi", f"{folder}/out.avi"
            writer = cv2.VideoWriter(source, cv2.VideoWriter_fourcc(*"FFV1"), 25, (WIDTH, HEIGHT))
            for frame in frames:
                writer.write(frame)
            writer.release()
            run_demo("opencv_capture.py", source, result)
            capture = cv2.VideoCapture(result)
            written = np.array([capture.read()[1] for _ in frames])
        video = sureband.Denoiser(preset="fast", format="bgr24")
        assert_array_equal(written, [video(frame) for frame in frames])
