/* A program as a user of release 1.RELEASE_MINOR wrote it: that release's headers, structs and
 * memory macros, with today's library. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sureband/sureband.h>

#if SUREBAND_VERSION != 10000 + 100 * RELEASE_MINOR
#error "This program must be built against the kept headers."
#endif

enum { WIDTH = 64, HEIGHT = 48, MOST_PIXEL_BYTES = 6, GUARD_BYTES = 64, DIRT = 0xA5 };

/* Flat bytes with noise on them are a flat, noisy picture in each of these. A history is kept for
 * `whole` components of the frame's size, and for `small` ones that are `across` and `down` times
 * smaller. */
static const struct {
  const char* name;
  unsigned components, whole, small, across, down;
} formats[] = {
    {"gray", 1, 1, 0, 1, 1},    {"gray16le", 1, 1, 0, 1, 1},      {"yuv420p", 3, 1, 2, 2, 2},
    {"yuv444p", 3, 3, 0, 1, 1}, {"nv12", 3, 1, 2, 2, 2},          {"p016le", 3, 1, 2, 2, 2},
    {"yuyv422", 3, 1, 2, 2, 1}, {"rgb24", 3, 3, 0, 1, 1},         {"bgra", 4, 3, 0, 1, 1},
    {"SRGGB8", 4, 0, 4, 2, 2},  {"SBGGR16", 4, 0, 4, 2, 2},       {"SGRBG10_CSI2P", 4, 0, 4, 2, 2},
    {"yuv411p", 3, 1, 2, 4, 1}, {"SGBRG12_CSI2P", 4, 0, 4, 2, 2},
#if RELEASE_MINOR >= 1
    {"rgb48le", 3, 3, 0, 1, 1}, {"nv16", 3, 1, 2, 2, 1},          {"nv24", 3, 3, 0, 1, 1},
    {"Y10P", 1, 1, 0, 1, 1},
#endif
};
enum { FORMATS = sizeof formats / sizeof formats[0] };

/* What a config asks for beyond its preset and format. Release 1.0 had neither. */
enum { VIDEO = 1, DEFECTS = 2 };

#if RELEASE_MINOR >= 1
enum {
  PRESETS = 5,
  MOST_WORKSPACE = SUREBAND_VIDEO_WORKSPACE_BOUND(SUREBAND_PRESET_BEST, WIDTH, 4) +
                   SUREBAND_REMOVE_WORKSPACE_BOUND(WIDTH, 4, 16),
  MOST_HISTORY = 3 * SUREBAND_HISTORY_BOUND(SUREBAND_PRESET_BEST, WIDTH, HEIGHT, 16)
};
#else
enum {
  PRESETS = 4,
  MOST_WORKSPACE = SUREBAND_WORKSPACE_BOUND(SUREBAND_PRESET_BEST, WIDTH, 4),
  MOST_HISTORY = 0
};
#endif

typedef unsigned char frame[SUREBAND_MAX_PLANES][HEIGHT][WIDTH * MOST_PIXEL_BYTES];

/* On the heap, since QEMU cannot load a Cortex-M image with over 4 MiB of static data. */
static unsigned char* workspace;
static unsigned char history[MOST_HISTORY + GUARD_BYTES];
static frame input, whole, streamed;
static char subject[64];
static int failures;

static int expect(int holds, const char* what) {
  if (!holds) printf("%s: %s\n", subject, what);
  failures += !holds;
  return holds;
}

static int succeeds(sureband_status status) {
  return expect(status.code == SUREBAND_OK, status.message);
}

static int untouched(const unsigned char* guard) {
  for (int i = 0; i < GUARD_BYTES; ++i) {
    if (guard[i] != DIRT) return 0;
  }
  return 1;
}

static sureband_config config_of(unsigned preset, int format, unsigned extras) {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = WIDTH;
  config.height = HEIGHT;
  config.preset = preset;
  succeeds(sureband_parse_format(formats[format].name, &config.format));
#if RELEASE_MINOR >= 1
  config.temporal = extras & VIDEO;
  if (extras & DEFECTS) config.remove = SUREBAND_REMOVE_HOT_PIXELS | SUREBAND_REMOVE_BANDING;
#else
  (void)extras;
#endif
  return config;
}

/* The sizes that the release's macros give a config. */
typedef struct {
  size_t workspace;
  size_t history;
} bounds;

static bounds bounds_of(const sureband_config* config, int format) {
  const unsigned preset = config->preset;
  const uint32_t width = config->width;
  const unsigned components = formats[format].components;
  bounds bytes = {SUREBAND_WORKSPACE_BOUND(preset, width, components), 0};
#if RELEASE_MINOR >= 1
  const uint32_t bits = config->format.bits;
  if (config->temporal) {
    const uint32_t small_width = (width + formats[format].across - 1) / formats[format].across;
    const uint32_t small_height = config->height / formats[format].down;
    bytes.workspace = SUREBAND_VIDEO_WORKSPACE_BOUND(preset, width, components);
    bytes.history =
        formats[format].whole * SUREBAND_HISTORY_BOUND(preset, width, config->height, bits) +
        formats[format].small * SUREBAND_HISTORY_BOUND(preset, small_width, small_height, bits);
  }
  if (config->remove) bytes.workspace += SUREBAND_REMOVE_WORKSPACE_BOUND(width, components, bits);
#endif
  return bytes;
}

static sureband_status start(sureband_denoiser* denoiser, const sureband_config* config,
                             bounds bytes) {
#if RELEASE_MINOR >= 1
  if (config->temporal)
    return sureband_init_video(denoiser, config, workspace, bytes.workspace, history,
                               bytes.history);
#endif
  return sureband_init(denoiser, config, workspace, bytes.workspace);
}

static void fill_with_noise(void) {
  uint32_t state = 1;
  unsigned char* const bytes = (unsigned char*)input;
  for (size_t i = 0; i < sizeof input; ++i) {
    unsigned sum = 0;
    for (int term = 0; term < 4; ++term) sum += (state = state * 1664525U + 1013904223U) >> 28;
    bytes[i] = (unsigned char)(98 + sum);
  }
}

/* Of every 30th byte from the second, which holds a sample's high bits in all of the formats. */
static long roughness(frame picture) {
  long sum = 0;
  for (int y = 2; y < HEIGHT; ++y) {
    for (int x = 1; x < WIDTH; x += 30) {
      const long step = picture[0][y][x] - picture[0][y - 2][x];
      sum += step * step;
    }
  }
  return sum;
}

static void point_at(frame from, frame to, sureband_source* source,
                     sureband_destination* destination) {
  for (int plane = 0; plane < SUREBAND_MAX_PLANES; ++plane) {
    source->data[plane] = from[plane];
    destination->data[plane] = to[plane];
    source->stride[plane] = destination->stride[plane] = sizeof from[plane][0];
  }
}

/* In place, with each pointer at the row that its call starts from. */
static void stream(sureband_denoiser* denoiser, const sureband_requirements* needs) {
  sureband_source source = SUREBAND_SOURCE_INIT;
  sureband_destination destination = SUREBAND_DESTINATION_INIT;
  point_at(streamed, streamed, &source, &destination);
  if (!succeeds(sureband_prepare(denoiser, &source))) return;
  while (destination.first_row < HEIGHT) {
    const uint32_t wanted = sureband_rows_wanted(denoiser);
    const uint32_t ready = sureband_rows_ready(denoiser);
    for (uint32_t plane = 0; plane < needs->planes; ++plane) {
      const uint32_t scale = HEIGHT / needs->rows[plane];
      if (wanted > 0) source.data[plane] = streamed[plane][source.first_row / scale];
      destination.data[plane] = streamed[plane][destination.first_row / scale];
    }
    if (!succeeds(wanted > 0 ? sureband_push(denoiser, &source, wanted)
                             : sureband_pull(denoiser, &destination, ready)))
      return;
    source.first_row += wanted;
    destination.first_row += ready;
  }
}

static void denoise(sureband_config config, int format) {
  const bounds bytes = bounds_of(&config, format);
  sureband_denoiser denoiser = SUREBAND_DENOISER_INIT;
  sureband_source source = SUREBAND_SOURCE_INIT;
  sureband_destination destination = SUREBAND_DESTINATION_INIT;
  /* Today's structs are longer, and the library must not write their new fields. */
  struct {
    sureband_requirements needs;
    unsigned char after_needs[GUARD_BYTES];
    sureband_report report;
    unsigned char after_report[GUARD_BYTES];
  } out = {SUREBAND_REQUIREMENTS_INIT, {0}, SUREBAND_REPORT_INIT, {0}};
  memset(out.after_needs, DIRT, GUARD_BYTES);
  memset(out.after_report, DIRT, GUARD_BYTES);
  memset(workspace, DIRT, bytes.workspace + GUARD_BYTES);
  memset(history, DIRT, bytes.history + GUARD_BYTES);
  memcpy(whole, input, sizeof input);
  memcpy(streamed, input, sizeof input);

  point_at(input, whole, &source, &destination);
  if (!succeeds(sureband_query(&config, &out.needs)) ||
      !succeeds(start(&denoiser, &config, bytes)) ||
      !succeeds(sureband_process(&denoiser, &source, &destination)) ||
      !succeeds(sureband_get_report(&denoiser, &out.report)))
    return;
  expect(2 * roughness(whole) < roughness(input), "the noise is still there");
  expect(out.report.components[0].sigma > 0, "the report has no noise level");

  sureband_reset(&denoiser);
  stream(&denoiser, &out.needs);
  expect(memcmp(whole, streamed, sizeof whole) == 0, "streaming gives other bytes");
  expect(untouched(workspace + bytes.workspace), "written past the workspace");
  expect(untouched(history + bytes.history), "written past the history");
  expect(untouched(out.after_needs) && untouched(out.after_report), "written past a struct");
}

static int within(size_t needed, size_t bound, const char* what, uint32_t width) {
  if (expect(needed <= bound, what)) return 1;
  printf("  %lu bytes for %lu at width %lu\n", (unsigned long)needed, (unsigned long)bound,
         (unsigned long)width);
  return 0;
}

/* The macros rise in steps of 64 columns and 16 rows, so both ends of a step are tried. */
static void check_macros(sureband_config config, int format) {
  for (uint32_t end = 64; end <= SUREBAND_MAX_WIDTH; end += end < 4096 ? 64 : end) {
    for (config.width = end - 60; config.width <= end; config.width += 60) {
      config.height = 32 * (1 + end / 64 % 35) - (config.width == end ? 0 : 30);
      const bounds bytes = bounds_of(&config, format);
      sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
      if (!succeeds(sureband_query(&config, &needs)) ||
          !within(needs.workspace_bytes, bytes.workspace, "the workspace has outgrown its macro",
                  config.width))
        return;
#if RELEASE_MINOR >= 1
      if (!within(needs.history_bytes, bytes.history, "the history has outgrown its macro",
                  config.width))
        return;
#endif
    }
  }
}

static int is_offered(unsigned preset, int format, unsigned extras) {
  if (RELEASE_MINOR == 0) return extras == 0;
  const int is_grey_or_bayer = formats[format].components == 1 || formats[format].whole == 0;
  return !((extras & VIDEO) && preset == SUREBAND_PRESET_PAPER) &&
         (!(extras & DEFECTS) || is_grey_or_bayer);
}

int main(void) {
  workspace = malloc(MOST_WORKSPACE + GUARD_BYTES);
  if (workspace == NULL) return 1;
  fill_with_noise();
  for (unsigned preset = 0; preset < PRESETS; ++preset) {
    for (int format = 0; format < FORMATS; ++format) {
      for (unsigned extras = 0; extras <= (VIDEO | DEFECTS); ++extras) {
        if (!is_offered(preset, format, extras)) continue;
        (void)snprintf(subject, sizeof subject, "preset %u, %s%s%s", preset, formats[format].name,
                       extras & VIDEO ? ", video" : "", extras & DEFECTS ? ", defects" : "");
        const sureband_config config = config_of(preset, format, extras);
        check_macros(config, format);
        /* Layouts and presets reach the library in the same way in every release, so beyond 1.0
         * a sample of their pairs is enough. */
        if (RELEASE_MINOR == 0 || (unsigned)format % PRESETS == preset) denoise(config, format);
      }
    }
  }
  free(workspace);
  printf("%d failures\n", failures);
  return failures > 0;
}
