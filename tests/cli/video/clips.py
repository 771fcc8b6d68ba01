"""Makes small video files with FFmpeg, runs the command on them, and reads them with ffprobe."""

import json
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

WIDTH, HEIGHT, FRAMES = 96, 64, 12
BARS = f"-f lavfi -i smptebars=size={WIDTH}x{HEIGHT}:rate=25:duration=0.48"
SOUND = "-f lavfi -i sine=duration=0.48"
NOISE = "-vf noise=alls=16:allf=t"
X265 = "-c:v libx265 -x265-params log-level=none"
TAGS = (
    "codec_name codec_tag_string width height pix_fmt color_range color_space color_transfer "
    "color_primaries field_order sample_aspect_ratio side_data_list disposition"
).split()


class VideoTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def shell(self, line):
        return subprocess.run(
            ["bash", "-o", "pipefail", "-c", line],
            cwd=self.folder,
            capture_output=True,
            timeout=120,
        )

    def succeed(self, line):
        done = self.shell(line)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def ffmpeg(self, words):
        return self.succeed(f"ffmpeg -nostdin -y -v error {words}")

    def make(self, name, options="", sound=False):
        """Still bars with noise. `options` may go on with the list of filters."""
        self.ffmpeg(f"{BARS} {SOUND if sound else ''} {NOISE}{options} {name}")

    def denoise(self, words, *warnings):
        """Requires success, with one warning for each of these phrases and no others."""
        done = self.shell(f"sureband -q --threads 1 --preset fast {words}")
        lines = done.stderr.decode().splitlines()
        self.assertEqual((done.returncode, len(lines)), (0, len(warnings)), lines)
        for phrase in warnings:
            self.assertIn(phrase, done.stderr.decode())

    def refuse(self, words, phrase, status=1):
        done = self.shell(f"sureband -q --threads 1 --preset fast {words}")
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(phrase, done.stderr.decode())

    def probe(self, name, what="-show_streams -show_format -show_chapters -show_packets"):
        return json.loads(self.succeed(f"ffprobe -v error -of json {what} {shlex.quote(name)}"))

    def stream(self, name):
        return self.probe(name, "-show_streams")["streams"][0]

    def described(self, name):
        """All that must stay as it was."""
        found = self.probe(name, "-show_streams -show_format -show_packets -show_data_hash md5")
        packets = [[] for _ in found["streams"]]
        for packet in found["packets"]:
            time = round(float(packet.get("pts_time", packet.get("dts_time", 0))), 3)
            index = packet["stream_index"]
            packets[index].append((time, packet["data_hash"] if index else None))
        return {
            "streams": [{tag: stream.get(tag) for tag in TAGS} for stream in found["streams"]],
            "packets": [sorted(stream) for stream in packets],
            "format": found["format"]["format_name"],
        }

    def samples(self, name, options=""):
        return self.ffmpeg(f"-i {name} -map 0:v:0 -vsync 0 {options} -f rawvideo -")

    def greys(self, name):
        frames = np.frombuffer(self.samples(name, "-pix_fmt gray"), "u1")
        return frames.reshape(-1, WIDTH * HEIGHT).astype(float)

    def assert_denoised(self, source, result):
        before, after = self.greys(source), self.greys(result)
        self.assertEqual(len(after), len(before))
        self.assertLess(after[4:].std(0).mean(), 0.5 * before[4:].std(0).mean())
        self.assertLess(np.abs(after.mean(0) - before.mean(0)).mean(), 4)
