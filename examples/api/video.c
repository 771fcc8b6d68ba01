/* Denoises a video in place, with a history of the frames before. */
#include <stdio.h>
#include <stdlib.h>
#include <sureband/sureband.h>

enum { WIDTH = 160, HEIGHT = 120, FRAMES = 10 };

static uint8_t workspace[SUREBAND_VIDEO_WORKSPACE_BOUND(SUREBAND_PRESET_FAST, WIDTH, 1)];
static uint8_t history[SUREBAND_HISTORY_BOUND(SUREBAND_PRESET_FAST, WIDTH, HEIGHT, 8)];
static uint8_t frame[HEIGHT][WIDTH];

static void check(sureband_status status) {
  if (status.code == SUREBAND_OK) return;
  fprintf(stderr, "%s\n", status.message);
  exit(1);
}

/* Squares that move two pixels a frame. */
static int scene(int x, int y, int time) { return ((x + 2 * time) / 11 + y / 11) % 2 ? 150 : 100; }

/* Stands in for a camera. */
static void capture(int time) {
  for (int y = 0; y < HEIGHT; ++y) {
    for (int x = 0; x < WIDTH; ++x)
      frame[y][x] = (uint8_t)(scene(x, y, time) + rand() % 25 + rand() % 25 + rand() % 25 - 36);
  }
}

static double mean_error(int time) {
  long sum = 0;
  for (int y = 0; y < HEIGHT; ++y) {
    for (int x = 0; x < WIDTH; ++x) sum += abs(frame[y][x] - scene(x, y, time));
  }
  return (double)sum / (WIDTH * HEIGHT);
}

int main(void) {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = WIDTH;
  config.height = HEIGHT;
  config.preset = SUREBAND_PRESET_FAST;
  config.temporal = 1;
  sureband_denoiser denoiser = SUREBAND_DENOISER_INIT;
  check(sureband_init_video(&denoiser, &config, workspace, sizeof workspace, history,
                            sizeof history));

  sureband_source source = SUREBAND_SOURCE_INIT;
  sureband_destination destination = SUREBAND_DESTINATION_INIT;
  source.data[0] = destination.data[0] = frame;
  source.stride[0] = destination.stride[0] = WIDTH;

  double errors[FRAMES];
  for (int time = 0; time < FRAMES; ++time) {
    capture(time);
    check(sureband_process(&denoiser, &source, &destination));
    errors[time] = mean_error(time);
  }
  printf("Mean error: %.1f in the first frame, %.1f in the last\n", errors[0], errors[FRAMES - 1]);
  return errors[FRAMES - 1] < 0.7 * errors[0] ? 0 : 1;
}
