/* Denoises a frame that arrives a band of rows at a time, and never exists whole. */
#include <stdio.h>
#include <stdlib.h>
#include <sureband/sureband.h>

enum { WIDTH = 160, HEIGHT = 120, BAND_ROWS = 8 };

static uint8_t workspace[SUREBAND_WORKSPACE_BOUND(SUREBAND_PRESET_FAST, WIDTH, 1)];
static uint8_t band_in[BAND_ROWS][WIDTH];
static uint8_t band_out[BAND_ROWS][WIDTH];

static void check(sureband_status status) {
  if (status.code == SUREBAND_OK) return;
  fprintf(stderr, "%s\n", status.message);
  exit(1);
}

static uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }

static int squares(uint32_t x, uint32_t y) { return (x / 40 + y / 40) % 2 ? 170 : 85; }

/* Stands in for a camera. */
static void capture(uint32_t first_row, uint32_t rows) {
  for (uint32_t y = 0; y < rows; ++y) {
    for (uint32_t x = 0; x < WIDTH; ++x) {
      const int noise = rand() % 25 + rand() % 25 + rand() % 25 - 36;
      band_in[y][x] = (uint8_t)(squares(x, first_row + y) + noise);
    }
  }
}

static long absolute_error(const uint8_t* band, uint32_t first_row, uint32_t rows) {
  long sum = 0;
  for (uint32_t i = 0; i < rows * WIDTH; ++i) {
    sum += abs(band[i] - squares(i % WIDTH, first_row + i / WIDTH));
  }
  return sum;
}

int main(void) {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = WIDTH;
  config.height = HEIGHT;
  config.preset = SUREBAND_PRESET_FAST;
  sureband_denoiser denoiser = SUREBAND_DENOISER_INIT;
  check(sureband_init(&denoiser, &config, workspace, sizeof workspace));

  /* first_row says which row of the frame each band starts at. */
  sureband_source source = SUREBAND_SOURCE_INIT;
  source.data[0] = band_in;
  source.stride[0] = WIDTH;
  sureband_destination destination = SUREBAND_DESTINATION_INIT;
  destination.data[0] = band_out;
  destination.stride[0] = WIDTH;

  long before = 0;
  long after = 0;
  while (destination.first_row < HEIGHT) {
    uint32_t rows = least(sureband_rows_wanted(&denoiser), BAND_ROWS);
    if (rows > 0) {
      capture(source.first_row, rows);
      check(sureband_push(&denoiser, &source, rows));
      before += absolute_error((const uint8_t*)band_in, source.first_row, rows);
      source.first_row += rows;
    } else {
      rows = least(sureband_rows_ready(&denoiser), BAND_ROWS);
      check(sureband_pull(&denoiser, &destination, rows));
      after += absolute_error((const uint8_t*)band_out, destination.first_row, rows);
      destination.first_row += rows;
    }
  }

  printf("Mean error: %.1f before, %.1f after\n", (double)before / (WIDTH * HEIGHT),
         (double)after / (WIDTH * HEIGHT));
  return after < before / 2 ? 0 : 1;
}
