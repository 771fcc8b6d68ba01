"""Denoises a camera or a video file: python3 opencv_capture.py CAMERA_NUMBER|FILE OUT.avi

Ctrl-C ends a camera's recording.
"""

import contextlib
import sys

import cv2

import sureband


def convert(source: str, path: str) -> None:
    capture = cv2.VideoCapture(int(source) if source.isdecimal() else source)
    found, frame = capture.read()
    if not found:
        sys.exit(f"cannot read a frame from {source}")
    size = (frame.shape[1], frame.shape[0])
    rate = capture.get(cv2.CAP_PROP_FPS)
    writer = cv2.VideoWriter(path, cv2.VideoWriter_fourcc(*"FFV1"), rate if rate > 0 else 30, size)
    if not writer.isOpened():
        sys.exit(f"cannot write {path}")

    video = sureband.Denoiser(preset="fast", format="bgr24")  # OpenCV puts blue first.
    with contextlib.suppress(KeyboardInterrupt):
        while found:
            writer.write(video(frame, out=frame))
            found, frame = capture.read()
    writer.release()
    capture.release()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    convert(sys.argv[1], sys.argv[2])
