"""Settings, state, threads and processes."""

import copy
import multiprocessing
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from frames import HEIGHT, WIDTH, clip, noisy, scene
from numpy.testing import assert_array_equal

import sureband


class SettingsTest(unittest.TestCase):
    def test_bad_ones_are_refused_at_once_and_by_name(self):
        for error, words, settings in (
            (TypeError, "'sigam'", {"sigam": 1}),
            (ValueError, "preset: must be one of", {"preset": "quick"}),
            (TypeError, "preset: must be a string", {"preset": 1}),
            (ValueError, "sigma: must be from 0", {"sigma": -1}),
            (ValueError, "sigma: must be from 0", {"sigma": float("nan")}),
            (TypeError, "sigma: must be a number", {"sigma": "10"}),
            (ValueError, "1 to 4 levels", {"sigma": [1] * 5}),
            (ValueError, "together", {"sigma": 1, "noise_model": (1, 2)}),
            (ValueError, "noise_model: must be", {"noise_model": (1, 2, 3)}),
            (ValueError, "strength", {"strength": 5}),
            (ValueError, "threads", {"threads": 0}),
            (ValueError, "threads", {"threads": 2**32 + 1}),
            (TypeError, "threads", {"threads": 1.5}),
            (TypeError, "temporal", {"temporal": "off"}),
            (ValueError, "remove", {"remove": "dust"}),
            (ValueError, "PISP_COMP is compressed", {"format": "BGGR_PISP_COMP1"}),
            (ValueError, "null character", {"format": "gray\0x"}),
            (ValueError, "size", {"size": (0, 8)}),
            (ValueError, "size", {"size": (-8, 8)}),
            (TypeError, "size", {"size": "8x8"}),
            (ValueError, "paper preset", {"preset": "fast", "tune": True}),
            (ValueError, "simd", {"simd": "abacus"}),
            (ValueError, "shading", {"sigma": 1, "shading": [1, 2]}),
        ):
            with self.subTest(settings), self.assertRaisesRegex(error, words):
                sureband.Denoiser(**settings)
        with self.assertRaisesRegex(ValueError, "use a Denoiser"):
            sureband.denoise(noisy(), temporal=True)

    def test_levels_by_component_and_shading(self):
        video = sureband.Denoiser(sigma=np.array([9, 5, 3], "f4"))
        video(noisy(HEIGHT, WIDTH, 3))
        self.assertEqual([part.sigma for part in video.report().components], [9, 5, 3])
        errors = [
            np.std(sureband.denoise(noisy(), sigma=2.5, shading=gains) - scene())
            for gains in (None, np.full((2, 3), 4))
        ]
        self.assertLess(errors[1], 0.6 * errors[0])

    def test_a_wrong_depth_draws_a_warning(self):
        with self.assertWarnsRegex(RuntimeWarning, "likely has 16") as caught:
            sureband.denoise(noisy(dtype="u2", scale=256), format="SRGGB12")
        self.assertEqual(caught.filename, __file__)


class StateTest(unittest.TestCase):
    def test_estimates(self):
        estimate = sureband.estimate_noise(noisy(192, 192, 3)[::-1, ::-1])
        np.testing.assert_allclose(estimate.component_sigmas, [10] * 3, 0.1)
        self.assertIsNone(estimate.noise_model)
        self.assertIsNotNone(sureband.estimate_noise(noisy(), format="SRGGB8").noise_model)
        plain, interrupted = sureband.Denoiser(), sureband.Denoiser()
        for frame in clip():
            self.assertLess(interrupted.estimate_noise(frame // 4).sigma, 4)
            assert_array_equal(interrupted(frame), plain(frame))

    def test_reset_and_a_new_size_start_afresh(self):
        first, second, _ = clip()
        video = sureband.Denoiser()
        with self.assertRaisesRegex(ValueError, "before the first frame"):
            video.report()
        alone = video(second)
        self.assertFalse(np.array_equal(video(first), sureband.Denoiser()(first)))
        video.reset()
        assert_array_equal(video(second), alone)
        video(first[:32])
        assert_array_equal(video(second), alone)

    def test_changes_apply_to_the_next_frame_and_outlast_a_new_size(self):
        image = noisy()
        video = sureband.Denoiser(temporal=False)
        for sigma, frame in ((4, image), (6, image), (7, image[:32])):
            video.set_noise(sigma=sigma)
            video.set_strength(sigma / 8)
            for refused in (lambda: video.set_noise(sigma=-1), lambda: video.set_strength(9)):
                self.assertRaises(ValueError, refused)
            video.reset()
            wanted = sureband.denoise(frame, sigma=sigma, strength=sigma / 8)
            assert_array_equal(video(frame), wanted)

    def test_the_temporal_strength_changes_between_frames_and_outlasts_set_strength(self):
        first, second = np.random.default_rng(1).normal(100, 8, (2, 48, 64)).astype(np.uint8)
        averaged, changed = (sureband.Denoiser(preset="live", sigma=8) for _ in range(2))
        given = sureband.Denoiser(preset="live", sigma=8, temporal_strength=0)
        for video in (averaged, changed, given):
            self.assertRaises(ValueError, video.set_temporal_strength, 1.5)
            video(first)
        changed.set_temporal_strength(0)
        changed.set_strength(1)
        alone = sureband.denoise(second, preset="live", sigma=8)
        assert_array_equal(changed(second), alone)
        assert_array_equal(given(second), alone)
        self.assertTrue((averaged(second) != alone).any())

    def test_it_cannot_be_copied(self):
        self.assertRaisesRegex(TypeError, "cannot be copied", copy.copy, sureband.Denoiser())


class ConcurrencyTest(unittest.TestCase):
    def test_the_gil_is_released(self):
        """With switching all but off, this thread runs again only if the other lets go."""
        image, video = noisy(256, 256), sureband.Denoiser(preset="best")
        frame = video(image)
        seen, done = [], threading.Event()
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)

        def work():
            for _ in range(1000):
                if not done.is_set():
                    video(image, out=frame)
            seen.append("finished")

        worker = threading.Thread(target=work)
        worker.start()
        seen.append("interrupted")
        done.set()
        worker.join()
        self.assertEqual(seen, ["interrupted", "finished"])

    def test_threads_take_turns(self):
        image = noisy()
        shared, alone = sureband.Denoiser(threads=2), sureband.Denoiser()
        with ThreadPoolExecutor(4) as pool:
            results = sorted(result.tobytes() for result in pool.map(shared, [image] * 12))
        self.assertEqual(results, sorted(alone(image).tobytes() for _ in range(12)))

    def in_a_child(self, work):
        child = multiprocessing.get_context("fork").Process(target=work)
        child.start()
        child.join(300)  # Turns a hang into a failure.
        child.kill()
        self.assertEqual(child.exitcode, 0)

    def test_a_child_goes_on_with_the_history_and_frees_the_threads(self):
        first, second, _ = clip()
        videos = [sureband.Denoiser(threads=3), sureband.Denoiser()]
        for video in videos:
            video(first)
        del video
        wanted = videos.pop()(second)

        def work():
            assert_array_equal(videos.pop()(second), wanted)
            assert_array_equal(sureband.denoise(first, threads=2), sureband.denoise(first))

        self.in_a_child(work)
        assert_array_equal(videos[0](second), wanted)

    def test_a_fork_while_another_thread_is_in_a_frame(self):
        image, settings = noisy(128, 128), {"temporal": False, "sigma": 10, "threads": 2}
        video, done = sureband.Denoiser(**settings), threading.Event()
        wanted = video(image)

        def keep_busy():
            while not done.is_set():
                video(image)

        def work():
            video.reset()
            assert_array_equal(video(image), wanted)

        worker = threading.Thread(target=keep_busy)
        worker.start()
        self.addCleanup(worker.join)
        self.addCleanup(done.set)
        for _ in range(5):
            self.in_a_child(work)
