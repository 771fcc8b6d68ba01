/* Links the thread pool from C. A flat frame must come out flat. */
#include <stdlib.h>
#include <string.h>
#include <sureband/sureband.h>
#include <sureband/thread_pool.h>

enum { WIDTH = 256, HEIGHT = 16 };
static uint8_t input[WIDTH * HEIGHT];
static uint8_t output[WIDTH * HEIGHT];

int main(void) {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = WIDTH;
  config.height = HEIGHT;
  config.threads = 2;
  sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
  if (sureband_query(&config, &needs).code != SUREBAND_OK) return 1;

  void* workspace = malloc(needs.workspace_bytes);
  sureband_thread_pool* pool = sureband_thread_pool_create(config.threads);
  config.executor = sureband_thread_pool_executor(pool);
  memset(input, 90, sizeof input);
  const sureband_source source = {sizeof source, 0, {input}, {WIDTH}};
  const sureband_destination destination = {sizeof destination, 0, {output}, {WIDTH}};
  sureband_denoiser denoiser = SUREBAND_DENOISER_INIT;
  const int passed =
      pool != NULL && sureband_version() == SUREBAND_VERSION &&
      sureband_init(&denoiser, &config, workspace, needs.workspace_bytes).code == SUREBAND_OK &&
      sureband_process(&denoiser, &source, &destination).code == SUREBAND_OK &&
      memcmp(input, output, sizeof input) == 0;
  sureband_thread_pool_destroy(pool);
  free(workspace);
  return passed ? 0 : 1;
}
