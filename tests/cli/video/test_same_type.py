"""From a video file to one of its own kind, only the pictures change."""

from clips import BARS, FRAMES, NOISE, SOUND, X265, VideoTest

BT709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709"
HDR = "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084"
DISPLAY = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)"


class SameTypeTest(VideoTest):
    def test_streams_times_and_tags_stay(self):
        for name, options in {
            "hd.mp4": f",format=yuv420p -c:v libx264 -crf 8 {BT709}",
            "hdr.mov": f",format=yuv420p10le {X265} -crf 8 -tag:v hvc1 {HDR}",
            "uneven.mkv": ",'select=mod(n\\,5)',format=yuv420p -vsync vfr -crf 8 -color_range pc",
            "webcam.avi": ",format=yuvj422p -c:v mjpeg -q:v 2 -c:a pcm_s16le",
            "xvid.avi": " -c:v mpeg4 -q:v 1 -tag:v XVID -c:a mp3",
            "tape.mkv": ",setfield=tff,setsar=8/9 -c:v ffv1 -field_order tt -c:a flac",
            "web.webm": " -pix_fmt yuv420p -crf 4 -b:v 0 -cpu-used 8",
            "edit.mov": " -c:v prores -profile:v 3 -c:a pcm_s24le -timecode 01:02:03:04",
            "air.ts": ",setfield=tff -c:v mpeg2video -q:v 1 -flags +ildct+ilme",
        }.items():
            with self.subTest(name):
                self.make(name, options, sound=True)
                self.denoise(f"{name} out-{name}")
                self.maxDiff = None
                self.assertEqual(self.described(f"out-{name}"), self.described(name))
                self.assert_denoised(name, f"out-{name}")

    def test_lossless_stays_lossless_in_its_own_pixel_format(self):
        formats = "gray gray12le ya8 yuv411p yuva420p yuv444p16le bgr0 bgra gbrp10le gbrap12le"
        cases = [("mkv", f"-c:v ffv1 -pix_fmt {name}") for name in formats.split()]
        formats = "yuyv422 nv21 rgb48be"
        cases += [("nut", f"-c:v rawvideo -pix_fmt {name}") for name in formats.split()]
        cases += [
            ("avi", "-c:v rawvideo -pix_fmt bgr24"),
            ("mov", "-c:v png -pix_fmt rgb24"),
            ("mp4", "-c:v libx264 -qp 0"),
            ("mkv", "-c:v libx264rgb -qp 0"),
            ("mp4", f"{X265}:lossless=1"),
            ("webm", "-lossless 1 -cpu-used 8"),
        ]
        for extension, options in cases:
            with self.subTest(options):
                source, result = f"in.{extension}", f"out.{extension}"
                self.make(source, f" -frames:v 2 {options}")
                self.denoise(f"{source} {result} --sigma 0")
                before, after = self.stream(source), self.stream(result)
                for tag in ("codec_name", "pix_fmt"):
                    self.assertEqual(after[tag], before[tag])
                self.assertTrue(self.samples(result) == self.samples(source))

    def test_the_samples_are_those_that_headerless_frames_get(self):
        for name, plain in (("yuv422p10le", "yuv422p10le"), ("bgr0", "rgb24")):
            self.make("in.mkv", f" -c:v ffv1 -pix_fmt {name}")
            self.denoise("in.mkv out.mkv")
            (self.folder / "in.raw").write_bytes(self.samples("in.mkv", f"-pix_fmt {plain}"))
            self.denoise(f"in.raw out.raw --format {plain} --size 96x64")
            wanted = (self.folder / "out.raw").read_bytes()
            self.assertTrue(self.samples("out.mkv", f"-pix_fmt {plain}") == wanted)

    def test_subtitles_chapters_covers_and_metadata(self):
        (self.folder / "words.srt").write_text("1\n00:00:00,100 --> 00:00:00,300\nHéllo\n")
        (self.folder / "tags.txt").write_text(
            ";FFMETADATA1\ntitle=Été\ncreation_time=2020-02-02T02:02:02.000000Z\n"
            "[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=200\ntitle=One\n"
            "[CHAPTER]\nTIMEBASE=1/1000\nSTART=200\nEND=480\ntitle=Two\n"
        )
        self.ffmpeg(f"{BARS} -frames:v 1 cover.png")
        inputs = f"{BARS} {SOUND} -i words.srt -i tags.txt"
        common = "-map 0 -map 1 -map 2 -map_metadata 3 -metadata:s:a language=fra"
        for name, options in {
            "in.mp4": f"-i cover.png {common} -map 4 -c:s mov_text -c:v:1 copy "
            "-disposition:v:1 attached_pic",
            "in.mkv": f"{common} -attach cover.png -metadata:s:t mimetype=image/png -metadata x=y",
            "in.mov": f"{common} -c:s mov_text -metadata com.apple.quicktime.model=Phone "
            "-movflags use_metadata_tags",
        }.items():
            with self.subTest(name):
                self.ffmpeg(f"{inputs} {options} {name}")
                self.denoise(f"{name} out-{name}")
                self.assertEqual(self.described(f"out-{name}"), self.described(name))
                before, after = self.probe(name), self.probe(f"out-{name}")
                self.assertEqual(after["chapters"], before["chapters"])
                self.assertEqual(after["streams"][1]["tags"]["language"], "fra")
                for tag in ("title", "X", "com.apple.quicktime.model"):
                    self.assertEqual(*(file["format"]["tags"].get(tag) for file in (before, after)))
                self.assertIn("2020-02-02T02:02:02", after["format"]["tags"]["creation_time"])

    def test_rotation_and_the_light_of_hdr(self):
        light = f"'{X265.split()[-1]}:master-display={DISPLAY}:max-cll=900,300'"
        self.make("hdr.mp4", f",format=yuv420p10le -c:v libx265 -x265-params {light} {HDR}")
        self.ffmpeg("-i hdr.mp4 -c copy -metadata:s:v rotate=90 in.mp4")
        self.denoise("in.mp4 out.mp4")
        self.assertEqual(self.stream("out.mp4")["side_data_list"][0]["rotation"], 90)

        def lights(name):
            sides = self.probe(name, "-show_frames")["frames"][0]["side_data_list"]
            return [side for side in sides if "max_luminance" in side or "max_content" in side]

        self.assertEqual(len(lights("in.mp4")), 2)
        self.assertEqual(lights("out.mp4"), lights("in.mp4"))

    def test_a_change_of_size_midway(self):
        sizes = ((96, 64), (128, 80))
        for index, (width, height) in enumerate(sizes):
            self.make(f"{index}.ts", f" -s {width}x{height} -c:v libx264 -crf 8", sound=True)
        self.succeed("cat 0.ts 1.ts >in.ts")
        for result in ("out.ts", "out.mp4", "out.mkv"):
            with self.subTest(result):
                self.denoise(f"in.ts {result}")
                frames = self.probe(result, "-select_streams v -show_frames")["frames"]
                found = [(frame["width"], frame["height"]) for frame in frames]
                self.assertEqual(found, [size for size in sizes for _ in range(FRAMES)])
                times = [float(frame["pts_time"]) for frame in frames]
                self.assertEqual({round(b - a, 3) for a, b in zip(times, times[1:])}, {0.04})
        self.denoise("in.ts out.mkv --codec ffv1", "all frames become 96x64")
        self.denoise("in.ts out.y4m", "all frames become 96x64", "sound")
        self.assertEqual([len(self.greys(name)) for name in ("out.mkv", "out.y4m")], [24, 24])

    def test_pipes_and_bare_streams(self):
        self.make("in.mp4", " -crf 8 -movflags faststart", sound=True)
        self.denoise("- - <in.mp4 | cat >piped.mp4")
        self.assert_denoised("in.mp4", "piped.mp4")
        self.ffmpeg(f"{BARS} {NOISE} -c:v ffv1 -f nut - | tee in.nut | sureband - o")
        self.assert_denoised("in.nut", "o")
        for name, options in (("in.jpg", "-f mjpeg -q:v 2"), ("in.mjpg", "-f mpjpeg -q:v 2")):
            self.make(name, f" {options}")
            self.denoise(f"{name} out.avi --frame-rate 29.97")
            self.assertEqual(self.stream("out.avi")["r_frame_rate"], "30000/1001")
            self.assertEqual(len(self.greys("out.avi")), FRAMES)
        self.make("in.h264", " -crf 8")
        self.denoise("in.h264 out.h264")
        self.assert_denoised("in.h264", "out.h264")
