"""Views, copies, and arrays that do not fit."""

import itertools
import tracemalloc
import unittest

import numpy as np
from frames import HEIGHT, WIDTH, noisy
from numpy.testing import assert_array_equal

import sureband

FAST = {"preset": "fast", "sigma": 10}
VIEWS = {
    "flipped": lambda a: a[::-1],
    "mirrored": lambda a: a[:, ::-1],
    "cropped": lambda a: a[3:40, 5:60],
    "every other row": lambda a: a[::2],
    "every other column": lambda a: a[:, ::2],
    "one channel": lambda a: a[..., 1],
    "without alpha": lambda a: a[..., :3],
    "channels reversed": lambda a: a[..., ::-1],
    "transposed": lambda a: a.transpose(1, 0, 2),
    "one row": lambda a: a[5:6],
    "one column": lambda a: a[:, 5:6],
}


def unaligned(image):
    result = np.empty(image.nbytes + 1, "u1")[1:].view(image.dtype).reshape(image.shape)
    result[...] = image
    return result


class ViewTest(unittest.TestCase):
    def test_any_view_gives_what_its_copy_does_and_writes_nowhere_else(self):
        for (name, view), dtype in itertools.product(VIEWS.items(), ("u1", "u2", ">u2", "f4")):
            with self.subTest(name, dtype=dtype):
                whole = unaligned(noisy(HEIGHT, WIDTH, 4, dtype=dtype))
                native = np.array(view(whole), whole.dtype.newbyteorder("="), order="C")
                wanted = whole.copy()
                view(wanted)[...] = sureband.denoise(native, **FAST)
                assert_array_equal(sureband.denoise(view(whole), **FAST), view(wanted), strict=True)
                other = whole.copy()
                sureband.denoise(view(whole), out=view(other), **FAST)
                assert_array_equal(other, wanted)
                sureband.denoise(view(whole), out=view(whole), **FAST)
                assert_array_equal(whole, wanted)

    def test_broadcast_and_read_only_input(self):
        image = np.broadcast_to(noisy()[0], (HEIGHT, WIDTH))
        assert_array_equal(sureband.denoise(image, **FAST), sureband.denoise(image.copy(), **FAST))
        with self.assertRaisesRegex(ValueError, "read-only"):
            sureband.denoise(image, out=image)

    def test_out_may_overlap_the_frame(self):
        for source, target in ((np.s_[:-3], np.s_[3:]), (np.s_[:], np.s_[::-1])):
            image = noisy()
            wanted = sureband.denoise(image[source], **FAST)
            sureband.denoise(image[source], out=image[target], **FAST)
            assert_array_equal(image[target], wanted)

    def test_planar_views(self):
        for name in ("yuv420p", "nv12"):
            view = noisy(72, 100)[::-1, 4:68]
            wanted = sureband.denoise(view.copy(), format=name, **FAST)
            assert_array_equal(sureband.denoise(view, out=view, format=name, **FAST), wanted)

    def test_rows_that_are_whole_are_not_copied(self):
        whole = noisy(600, 640)
        for name, frame, copies in (
            ("gray", whole[::-1, 8:600], False),
            ("nv12", whole[:, :512], False),
            ("yuv420p", whole, False),
            ("gray", whole[:, ::2], True),
        ):
            video = sureband.Denoiser(preset="live", format=name)
            video(frame, out=frame)
            tracemalloc.start()
            video(frame, out=frame)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            self.assertEqual(peak > frame.nbytes / 2, copies, name)


class MisfitTest(unittest.TestCase):
    def test_the_cause_is_named(self):
        grey, yuv = noisy(), {"format": "YUV420", "size": (WIDTH, HEIGHT)}
        for error, words, image, settings in (
            (TypeError, "not complex128", grey * 1j, {}),
            (TypeError, "not bool", grey > 0, {}),
            (TypeError, "integers or floats", None, {}),
            (ValueError, r"not \(height, width\)", grey.ravel(), {}),
            (ValueError, "cannot hold a frame", grey[:0], {}),
            (ValueError, "name its other axes", grey[None, None], {}),
            (ValueError, "may be a stack", grey[None], {}),
            (ValueError, "has no axis 2", grey, {"time_axis": 2}),
            (ValueError, "different axes", grey[None], {"time_axis": 0, "stack_axis": -3}),
            (ValueError, "width", np.zeros((1, 70000), "u1"), {}),
            (ValueError, "too large", np.broadcast_to(np.uint8(0), (1, 2**32 + 8)), {}),
            (ValueError, "72 rows of at least 72 bytes", grey, yuv),
            (ValueError, "72 rows of at least 72 bytes", noisy(72, 70), yuv),
            (ValueError, "72 rows of at least 72 bytes", noisy(73, 72), yuv),
            (TypeError, "needs an array of uint8, not uint16", noisy(72, 72, dtype="u2"), yuv),
            (ValueError, "3 bytes a pixel", noisy(8, 8, 4), {"format": "rgb24"}),
            (ValueError, "size: is needed", grey, {"format": "SRGGB10_CSI2P"}),
            (ValueError, "size: is needed", grey, {"format": "SRGGB10"}),
            (ValueError, "no whole frame", grey[1:], {"format": "nv12"}),
            (ValueError, "out: has the shape", grey, {"out": grey[1:]}),
            (TypeError, "out: has the type", grey, {"out": grey.astype("u2")}),
            (TypeError, "out: must be", grey, {"out": []}),
        ):
            with self.subTest(words), self.assertRaisesRegex(error, words):
                sureband.denoise(image, **settings)

    def test_no_shape_reaches_outside_its_array(self):
        """Each array lies amid bytes that must not change, and must not affect the result."""
        accepted = 0
        names = ("gray16", "yuv420p", "yuv411p", "nv12", "nv24", "YUYV", "rgb24", "SRGGB10_CSI2P")
        shapes = [(rows, n) for rows in range(9, 32) for n in (10, 11, 12, 13, 15, 16, 23, 24, 36)]
        shapes += [(n,) for n in range(100, 400)]
        for name, size in itertools.product(names, ((12, 10), (11, 9))):
            try:
                video = sureband.Denoiser(format=name, size=size, temporal=False, **FAST)
            except ValueError:  # The format has no odd sizes.
                continue
            for shape in shapes:
                results = []
                for guard in (0, 255):
                    memory = np.full(1024 + np.prod(shape), guard, "u1")
                    frame = memory[512:-512].reshape(shape)
                    frame.flat = np.arange(frame.size) * 37 % 23 + 100
                    try:
                        video.reset()
                        results.append(video(frame, out=frame))
                    except ValueError:
                        break
                    self.assertTrue((np.r_[memory[:512], memory[-512:]] == guard).all())
                if results:
                    assert_array_equal(*results)
                    accepted += 1
        self.assertGreater(accepted, 100)
