/* What the C and C++ interfaces share. Valid C99. */
#ifndef SUREBAND_COMMON_H_
#define SUREBAND_COMMON_H_

#include <stddef.h>
#include <stdint.h>

#define SUREBAND_VERSION_MAJOR 1
#define SUREBAND_VERSION_MINOR 3
#define SUREBAND_VERSION_PATCH 0
#define SUREBAND_VERSION \
  (SUREBAND_VERSION_MAJOR * 10000 + SUREBAND_VERSION_MINOR * 100 + SUREBAND_VERSION_PATCH)

#if defined(__GNUC__)
#define SUREBAND_API __attribute__((visibility("default")))
#else
#define SUREBAND_API
#endif

/* Past these limits a config is refused. */
#define SUREBAND_MAX_WIDTH 65536
#define SUREBAND_MAX_HEIGHT 1048576
#define SUREBAND_MAX_SIGMA_S 64
#define SUREBAND_MAX_BOX 16
#define SUREBAND_MAX_THREADS 64
#define SUREBAND_MAX_STRENGTH 4

/* Array lengths: pointers in an image, components of a pixel, weights in a report. */
#define SUREBAND_MAX_PLANES 3
#define SUREBAND_MAX_COMPONENTS 4
#define SUREBAND_MAX_WEIGHTS 8

/* The presets, as C names them. The macros below take these or a sureband::Preset. */
enum {
  SUREBAND_PRESET_PAPER,
  SUREBAND_PRESET_FAST,
  SUREBAND_PRESET_BALANCED,
  SUREBAND_PRESET_BEST,
  SUREBAND_PRESET_LIVE
};

/* Parts of the macros below, and not for programs to use. */
#define SUREBAND_DETAIL_IS(preset, NAME) ((int)(preset) == (int)SUREBAND_PRESET_##NAME)
#define SUREBAND_DETAIL_PADDED(width) (((size_t)(width) + 63) / 64 * 64)

/* A constant expression that is never less than the workspace of a one-thread config whose
 * `weights` and `paper` settings are the defaults. `components` is 1 for grey, 3 for YUV and RGB,
 * and 4 for Bayer and for RGB with alpha. */
#define SUREBAND_WORKSPACE_BOUND(preset, width, components)                               \
  ((size_t)(components) *                                                                 \
   (SUREBAND_DETAIL_IS(preset, LIVE)       ? 38912 + 68 * SUREBAND_DETAIL_PADDED(width)   \
    : SUREBAND_DETAIL_IS(preset, FAST)     ? 57344 + 116 * SUREBAND_DETAIL_PADDED(width)  \
    : SUREBAND_DETAIL_IS(preset, BALANCED) ? 167936 + 412 * SUREBAND_DETAIL_PADDED(width) \
    : SUREBAND_DETAIL_IS(preset, PAPER)    ? 819200 + 496 * SUREBAND_DETAIL_PADDED(width) \
                                           : 819200 + 1184 * SUREBAND_DETAIL_PADDED(width)))

/* As SUREBAND_WORKSPACE_BOUND, for a config that is `temporal`. */
#define SUREBAND_VIDEO_WORKSPACE_BOUND(preset, width, components) \
  (SUREBAND_WORKSPACE_BOUND(preset, width, components) + 65536 +  \
   (size_t)(components) * (SUREBAND_DETAIL_IS(preset, LIVE)       \
                               ? 45056 + 124 * (size_t)(width)    \
                               : 180224 + 888 * SUREBAND_DETAIL_PADDED(width)))

/* The much smaller bound of the live preset, in a build with only 8-bit grey, no meter and no
 * motion search. */
#define SUREBAND_SMALL_WORKSPACE_BOUND(width, temporal) \
  (((temporal) ? 9216 : 8192) + ((temporal) ? 36 : 27) * SUREBAND_DETAIL_PADDED(width))

/* A constant expression that is never less than the history of one component of that size and
 * depth. Add one for each: NV12 has a whole one and two of half the width and height, rounded up,
 * RGB has three whole ones, and Bayer has four of the halves. */
#define SUREBAND_HISTORY_BOUND(preset, width, height, bits)                                      \
  (SUREBAND_DETAIL_IS(preset, LIVE)                                                              \
       ? 128 + (((size_t)(width) + 1) / 2) * (((size_t)(height) + 1) / 2) * ((bits) > 8 ? 9 : 5) \
       : 512 + (((size_t)(width) + 15) / 16 * 1088 + 128) * (((size_t)(height) + 15) / 16))

/* The most that removing both hot pixels and banding adds to a workspace. */
#define SUREBAND_REMOVE_WORKSPACE_BOUND(width, components, bits) \
  ((size_t)8192 +                                                \
   ((size_t)(width) + 64) *                                      \
       (size_t)((components) == 1 ? 96 + 13 * (((bits) + 7) / 8) : 320 + 72 * (((bits) + 7) / 8)))

/* Lends the caller's threads to the library. `run` calls task(work, i) once for each i below
 * `count`, in any order and on any threads, and returns when all of them have finished. */
typedef struct sureband_executor {
  void (*run)(void* context, void (*task)(void* work, uint32_t index), void* work, uint32_t count);
  void* context;
} sureband_executor;

#endif /* SUREBAND_COMMON_H_ */
