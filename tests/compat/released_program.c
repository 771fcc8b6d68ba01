/* A program as a user of release 1.0 wrote it: that release's headers, structs and workspace
 * macro, with today's library. */
#include <stdio.h>
#include <string.h>
#include <sureband/sureband.h>

#if SUREBAND_VERSION != 10000 || defined(SUREBAND_HISTORY_BOUND)
#error "This program must be built against the kept headers."
#endif

enum { WIDTH = 64, HEIGHT = 48, MOST_PIXEL_BYTES = 4, PRESETS = 4, GUARD_BYTES = 64, DIRT = 0xA5 };

/* Flat bytes with noise on them are a flat, noisy picture in each of these. */
static const struct {
  const char* name;
  unsigned components;
} formats[] = {{"gray", 1},    {"gray16le", 1},     {"yuv420p", 3}, {"yuv444p", 3},
               {"nv12", 3},    {"p016le", 3},       {"yuyv422", 3}, {"rgb24", 3},
               {"bgra", 4},    {"SRGGB8", 4},       {"SBGGR16", 4}, {"SGRBG10_CSI2P", 4},
               {"yuv411p", 3}, {"SGBRG12_CSI2P", 4}};
enum { FORMATS = sizeof formats / sizeof formats[0] };

typedef unsigned char frame[SUREBAND_MAX_PLANES][HEIGHT][WIDTH * MOST_PIXEL_BYTES];

static unsigned char
    workspace[SUREBAND_WORKSPACE_BOUND(SUREBAND_PRESET_BEST, WIDTH, 4) + GUARD_BYTES];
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

static sureband_config config_of(unsigned preset, int format, uint32_t width) {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = width;
  config.height = HEIGHT;
  config.preset = preset;
  succeeds(sureband_parse_format(formats[format].name, &config.format));
  return config;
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

static void denoise(unsigned preset, int format) {
  const sureband_config config = config_of(preset, format, WIDTH);
  const size_t bytes = SUREBAND_WORKSPACE_BOUND(preset, WIDTH, formats[format].components);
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
  memset(workspace, DIRT, bytes + GUARD_BYTES);
  memcpy(whole, input, sizeof input);
  memcpy(streamed, input, sizeof input);

  point_at(input, whole, &source, &destination);
  if (!succeeds(sureband_query(&config, &out.needs)) ||
      !succeeds(sureband_init(&denoiser, &config, workspace, bytes)) ||
      !succeeds(sureband_process(&denoiser, &source, &destination)) ||
      !succeeds(sureband_get_report(&denoiser, &out.report)))
    return;
  expect(2 * roughness(whole) < roughness(input), "the noise is still there");
  expect(out.report.components[0].sigma > 0, "the report has no noise level");

  sureband_reset(&denoiser);
  stream(&denoiser, &out.needs);
  expect(memcmp(whole, streamed, sizeof whole) == 0, "streaming gives other bytes");
  expect(untouched(workspace + bytes), "written past the workspace");
  expect(untouched(out.after_needs) && untouched(out.after_report), "written past a struct");
}

/* The macro rises in steps of 64 columns, so both ends of a step are tried. */
static void check_macro(unsigned preset, int format) {
  for (uint32_t end = 64; end <= SUREBAND_MAX_WIDTH; end += end < 4096 ? 64 : end) {
    for (uint32_t width = end - 60; width <= end; width += 60) {
      const sureband_config config = config_of(preset, format, width);
      sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
      const size_t bound = SUREBAND_WORKSPACE_BOUND(preset, width, formats[format].components);
      if (!succeeds(sureband_query(&config, &needs))) return;
      if (!expect(needs.workspace_bytes <= bound, "the workspace has outgrown the macro")) {
        printf("  %lu bytes for %lu at width %lu\n", (unsigned long)needs.workspace_bytes,
               (unsigned long)bound, (unsigned long)width);
        return;
      }
    }
  }
}

int main(void) {
  fill_with_noise();
  for (unsigned preset = 0; preset < PRESETS; ++preset) {
    for (int format = 0; format < FORMATS; ++format) {
      (void)snprintf(subject, sizeof subject, "preset %u, %s", preset, formats[format].name);
      denoise(preset, format);
      check_macro(preset, format);
    }
  }
  printf("%d failures\n", failures);
  return failures > 0;
}
