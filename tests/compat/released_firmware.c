/* Firmware that sized its workspace by release 1.1's smallest macro must still start with today's
 * cut-down library. */
#include <stdio.h>
#include <sureband/sureband.h>

static int fits(uint32_t width, uint32_t temporal) {
  enum { HEIGHT = 240 };
  sureband_noise noise = SUREBAND_NOISE_INIT;
  sureband_config config = SUREBAND_CONFIG_INIT;
  sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
  noise.kind = SUREBAND_NOISE_GIVEN;
  noise.sigma = 8;
  config.width = width;
  config.height = HEIGHT;
  config.preset = SUREBAND_PRESET_LIVE;
  config.noise = &noise;
  config.temporal = temporal;
  const sureband_status status = sureband_query(&config, &needs);
  if (status.code == SUREBAND_OK &&
      needs.workspace_bytes <= SUREBAND_SMALL_WORKSPACE_BOUND(width, temporal) &&
      needs.history_bytes <= SUREBAND_HISTORY_BOUND(SUREBAND_PRESET_LIVE, width, HEIGHT, 8))
    return 1;
  printf("width %lu: %s, with %lu bytes of workspace and %lu of history\n", (unsigned long)width,
         status.message, (unsigned long)needs.workspace_bytes, (unsigned long)needs.history_bytes);
  return 0;
}

int main(void) {
  for (uint32_t width = 1; width <= SUREBAND_MAX_WIDTH; width += width < 1024 ? 1 : width) {
    if (!fits(width, 0) || !fits(width, 1)) return 1;
  }
  return 0;
}
