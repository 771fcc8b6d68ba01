"""Between containers, codecs, Y4M and numbered pictures."""

import numpy as np
from clips import FRAMES, VideoTest
from PIL import Image

GREEN = (29, 188, 59)  # BT.601 in place of BT.709 would make it (42, 214, 63).


class OtherTypeTest(VideoTest):
    def assert_green(self, pixels):
        self.assertLessEqual(np.abs(np.reshape(pixels, (-1, 3)) - np.array(GREEN)).max(), 5)

    def shown(self, name):
        return np.frombuffer(self.samples(name, "-sws_flags accurate_rnd -pix_fmt rgb24"), "u1")

    def test_colours_survive_pictures_and_y4m(self):
        for index in (1, 2):
            Image.new("RGB", (96, 64), GREEN).save(self.folder / f"in{index}.png")
        self.denoise("in%d.png a.mp4 --frame-rate 12", "becomes yuv420p")
        stream = self.stream("a.mp4")
        found = [stream[tag] for tag in ("codec_name", "pix_fmt", "color_space", "r_frame_rate")]
        self.assertEqual(found, ["h264", "yuv420p", "bt709", "12/1"])
        self.assert_green(self.shown("a.mp4"))

        self.denoise("a.mp4 out%d.png", "by BT.709")
        self.assert_green(np.asarray(Image.open(self.folder / "out2.png")))
        self.denoise("a.mp4 a.y4m", "not BT.601")
        self.assertEqual(self.stream("a.y4m")["r_frame_rate"], "12/1")
        self.denoise("a.y4m b.mkv")
        self.assertEqual(self.stream("b.mkv")["color_space"], "bt709")
        self.assert_green(self.shown("b.mkv"))
        self.denoise("a.mp4 c.avi --codec mjpeg")
        self.assert_green(self.shown("c.avi"))

    def test_y4m_keeps_depth_range_fields_and_aspect(self):
        shape = ",setfield=bff,setsar=4/3 -pix_fmt yuv422p10le -color_range pc -field_order bb"
        self.make("in.y4m", f"{shape} -strict -1")
        self.denoise("in.y4m mid.mkv --lossless --sigma 0")
        self.denoise("mid.mkv out.y4m --sigma 0")
        self.assertEqual(self.described("out.y4m"), self.described("in.y4m"))
        self.assertTrue(self.samples("out.y4m") == self.samples("in.y4m"))

    def test_headerless_layouts_and_odd_sizes(self):
        for name, size in (("nv12", "95x63"), ("uyvy422", "96x64"), ("p010le", "96x64")):
            with self.subTest(name):
                options = f"-frames:v 2 -s {size} -pix_fmt {name} -f rawvideo"
                self.make("in.raw", f",format=yuv420p10le {options}")
                self.denoise(f"in.raw out.mkv --format {name} --size {size} --sigma 0 --lossless")
                wanted = (self.folder / "in.raw").read_bytes()
                self.assertTrue(self.samples("out.mkv", f"-pix_fmt {name}") == wanted)

    def test_rotation_goes_to_pictures(self):
        self.make("flat.mp4", " -frames:v 1")
        self.ffmpeg("-i flat.mp4 -c copy -metadata:s:v rotate=270 in.mp4")  # An upright phone.
        self.denoise("in.mp4 out%d.png", "YUV becomes RGB")
        with Image.open(self.folder / "out1.png") as picture:
            self.assertEqual(picture.getexif()[0x112], 6)
        self.denoise("in.mp4 out.avi", "rotation")

    def test_sound_that_does_not_fit_is_converted(self):
        self.make(
            "in.avi", " -pix_fmt yuvj420p -c:v mjpeg -q:v 2 -c:a pcm_u8 -ar 22050", sound=True
        )
        for result, warnings in (("out.mp4", ["aac"]), ("out.webm", ["opus", "becomes vp9"])):
            with self.subTest(result):
                self.denoise(f"in.avi {result}", *warnings)
                self.assert_denoised("in.avi", result)
                before, after = (
                    np.frombuffer(self.ffmpeg(f"-i {name} -ar 8000 -f s16le -"), "i2")[:3700]
                    for name in ("in.avi", result)
                )
                self.assertGreater(np.corrcoef(before[200:], after[200:])[0, 1], 0.9)

    def test_what_cannot_be_kept_is_named(self):
        (self.folder / "words.srt").write_text("1\n00:00:00,100 --> 00:00:00,300\nHello\n")
        self.make("bare.mkv", " -c:v ffv1")
        self.ffmpeg("-i bare.mkv -i words.srt -c copy -metadata:s:v note=kept in.mkv")
        self.denoise("in.mkv out.mp4 --sigma 0", "subtitle, subrip", "becomes h264", "'NOTE'")
        self.assertTrue(self.samples("out.mp4") == self.samples("in.mkv"))

    def test_codec_and_quality_options(self):
        self.make("in.mp4", " -crf 8")
        sizes = []
        for options in ("--lossless", "", "--crf 35"):
            self.denoise(f"in.mp4 out.mp4 {options} --codec h264 --codec-option preset=veryfast")
            sizes.append((self.folder / "out.mp4").stat().st_size)
        self.assertTrue(sizes[0] > 1.3 * sizes[1] > 1.7 * sizes[2], sizes)
        self.denoise("in.mp4 out.mp4 --bitrate 50k --codec-option x264-params=keyint=3")
        self.assertIn(b"bitrate=50 ", (self.folder / "out.mp4").read_bytes())
        self.assertIn(b"keyint=3 ", (self.folder / "out.mp4").read_bytes())
        self.denoise("in.mp4 out --output-type webm --codec vp8")
        self.assertEqual(
            (self.stream("out")["codec_name"], len(self.greys("out"))), ("vp8", FRAMES)
        )
        for words, phrase, status in (
            ("new.mp4 --codec abacus", "not a video encoder", 2),
            ("new.mp4 --codec-option abacus=1", "does not take", 2),
            ("new.mp4 --crf 3 --lossless", "cannot be used together", 2),
            ("new.y4m --crf 3", "is for a video file", 2),
            ("new.mp4 --frame-rate 30", "no times of its own", 2),
            ("new.webm --codec h264", "cannot encode yuv420p with h264 into webm", 1),
            ("new.avi --codec mpeg4 --lossless", "without loss", 1),
        ):
            self.refuse(f"in.mp4 {words}", phrase, status)
        self.assertEqual(list(self.folder.glob("new*")), [])
