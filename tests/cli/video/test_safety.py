"""Damage, interruption, and names that FFmpeg would take for something else."""

import os
import signal
import subprocess

from clips import FRAMES, VideoTest


class SafetyTest(VideoTest):
    def test_a_cut_file_keeps_its_frames_and_replaces_nothing(self):
        for name, options in (
            ("in.mkv", "-c:v ffv1"),
            ("in.avi", "-c:v mjpeg -q:v 2"),
            ("in.mp4", "-crf 8 -bf 0 -movflags faststart"),
        ):
            with self.subTest(name):
                self.make(name, f" {options}")
                whole = (self.folder / name).read_bytes()
                (self.folder / name).write_bytes(whole[: len(whole) * 2 // 3])
                (self.folder / f"out-{name}").write_text("precious")
                self.refuse(f"{name} out-{name}", f"whole frames in out-{name}.partial")
                self.assertEqual((self.folder / f"out-{name}").read_text(), "precious")
                self.assertIn(len(self.greys(f"out-{name}.partial")), range(6, FRAMES))

    def test_damage_midway_is_reported_and_the_rest_is_kept(self):
        self.make("in.mkv", " -c:v mjpeg -q:v 2")
        place = int(self.probe("in.mkv")["packets"][5]["pos"])
        with open(self.folder / "in.mkv", "r+b") as file:
            file.seek(place + 8)
            file.write(bytes(700))
        self.refuse("in.mkv out.mkv", "damaged")
        self.assertEqual(len(self.greys("out.mkv")), FRAMES - 1)

    def test_files_with_no_usable_video_are_refused(self):
        self.make("whole.mp4")
        self.succeed("head -c 2000 whole.mp4 >cut.mp4; head -c 9000 /dev/zero >zeros.mp4")
        self.ffmpeg("-f lavfi -i sine=duration=0.1 sound.m4a")
        self.refuse("cut.mp4 out.mp4", "moov atom not found")
        self.refuse("zeros.mp4 out.mp4", "headerless frames need --format")
        self.refuse("sound.m4a out.mp4", "there is no video")
        self.assertFalse((self.folder / "out.mp4").exists())

    def test_a_name_is_only_a_name(self):
        self.make("real.mkv")
        for name in ("file:real.mkv", "concat:real.mkv|real.mkv", "pipe:0"):
            self.refuse(f"'{name}' out.mkv", "No such file")
            os.link(self.folder / "real.mkv", self.folder / name)
            self.denoise(f"'{name}' 'file:out.mkv'")
            self.assertEqual(len(self.greys("./file:out.mkv")), FRAMES)
        self.assertFalse((self.folder / "out.mkv").exists())

    def test_a_playlist_opens_nothing(self):
        os.mkfifo(self.folder / "other.ts")  # Opening it would wait for ever.
        for name, text in {
            "list.mp4": "ffconcat version 1.0\nfile other.ts\n",
            "list.m3u8": "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.ts\n#EXT-X-ENDLIST\n",
        }.items():
            (self.folder / name).write_text(text)
            self.refuse(f"{name} out.mp4", "playlist" if name == "list.mp4" else name)

    def test_ctrl_c_ends_a_recording_in_good_order(self):
        self.make("in.y4m")
        line = "sureband - out.mp4 --threads 2 --report -".split()
        pipes = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")}
        with subprocess.Popen(line, cwd=self.folder, **pipes) as recorder:
            recorder.stdin.write((self.folder / "in.y4m").read_bytes() + b"FRAME\nhalf")
            recorder.stdin.flush()
            for _ in range(FRAMES):
                recorder.stdout.readline()
            recorder.send_signal(signal.SIGINT)
            self.assertEqual(recorder.wait(60), -signal.SIGINT)
            self.assertIn(b"interrupted; kept 12 whole frames", recorder.stderr.read())
        self.assert_denoised("in.y4m", "out.mp4")

    def test_ctrl_c_keeps_what_ffmpeg_was_still_probing(self):
        self.make("in.ts", " -c:v mpeg2video -q:v 1 -muxrate 4M")  # More than a pipe holds.
        line = ["sureband", "-q", "-", "out.mkv"]
        pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(line, cwd=self.folder, **pipes) as recorder:
            recorder.stdin.write((self.folder / "in.ts").read_bytes())
            recorder.stdin.flush()
            recorder.send_signal(signal.SIGINT)
            self.assertEqual(recorder.wait(60), -signal.SIGINT)
        self.assertGreater(len(self.greys("out.mkv")), FRAMES // 3)

    def test_progress_gives_the_share_and_the_time_left(self):
        self.make("in.mp4")
        self.assertRegex(
            self.succeed("script -qec 'sureband in.mp4 out.mp4' /dev/null"), rb"\b8%, \d+:\d\d left"
        )
