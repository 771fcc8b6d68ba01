/* The C interface, valid C99. It mirrors sureband.hpp, which says what each field and call means.
 *
 * Begin each struct from its _INIT macro, which sets the defaults and `struct_size`. By that size
 * the library refuses a program that was built against the headers of another release. */
#ifndef SUREBAND_SUREBAND_H_
#define SUREBAND_SUREBAND_H_

#include "sureband/common.h"

#if defined(__GNUC__)
#define SUREBAND_MUST_USE __attribute__((warn_unused_result))
#else
#define SUREBAND_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Fields hold these constants as uint32_t, since the size of an enum depends on the compiler. */
enum {
  SUREBAND_OK,
  SUREBAND_INVALID_ARGUMENT,
  SUREBAND_UNSUPPORTED,
  SUREBAND_WORKSPACE_TOO_SMALL,
  SUREBAND_OUT_OF_ORDER
};

enum {
  SUREBAND_LAYOUT_GRAY,
  SUREBAND_LAYOUT_YUV420P,
  SUREBAND_LAYOUT_YUV422P,
  SUREBAND_LAYOUT_YUV444P,
  SUREBAND_LAYOUT_YUV411P,
  SUREBAND_LAYOUT_NV12,
  SUREBAND_LAYOUT_NV21,
  SUREBAND_LAYOUT_P010,
  SUREBAND_LAYOUT_YUYV,
  SUREBAND_LAYOUT_UYVY,
  SUREBAND_LAYOUT_RGB,
  SUREBAND_LAYOUT_BGR,
  SUREBAND_LAYOUT_RGBA,
  SUREBAND_LAYOUT_BGRA,
  SUREBAND_LAYOUT_ARGB,
  SUREBAND_LAYOUT_ABGR,
  SUREBAND_LAYOUT_RGGB,
  SUREBAND_LAYOUT_GRBG,
  SUREBAND_LAYOUT_GBRG,
  SUREBAND_LAYOUT_BGGR,
  SUREBAND_LAYOUT_RGGB_CSI2P,
  SUREBAND_LAYOUT_GRBG_CSI2P,
  SUREBAND_LAYOUT_GBRG_CSI2P,
  SUREBAND_LAYOUT_BGGR_CSI2P,
  SUREBAND_LAYOUT_GRAY_CSI2P,
  SUREBAND_LAYOUT_NV16,
  SUREBAND_LAYOUT_NV61,
  SUREBAND_LAYOUT_NV24,
  SUREBAND_LAYOUT_NV42,
  SUREBAND_LAYOUT_YVU420P,
  SUREBAND_LAYOUT_YVU422P,
  SUREBAND_LAYOUT_YVU444P,
  SUREBAND_LAYOUT_YVYU,
  SUREBAND_LAYOUT_VYUY
};

enum {
  SUREBAND_WEIGHTS_AUTOMATIC,
  SUREBAND_WEIGHTS_FRAME,
  SUREBAND_WEIGHTS_PREVIOUS,
  SUREBAND_WEIGHTS_LOCAL
};

enum {
  SUREBAND_NOISE_ESTIMATED,
  SUREBAND_NOISE_GIVEN,
  SUREBAND_NOISE_SENSOR_ESTIMATED,
  SUREBAND_NOISE_SENSOR_GIVEN
};

enum { SUREBAND_REMOVE_HOT_PIXELS = 1, SUREBAND_REMOVE_BANDING = 2 };

enum { SUREBAND_FILTER_WBF, SUREBAND_FILTER_SBF, SUREBAND_FILTER_RBF };
enum { SUREBAND_ENGINE_AUTOMATIC, SUREBAND_ENGINE_DIRECT, SUREBAND_ENGINE_RECURSIVE };
enum { SUREBAND_KERNEL_FITTED, SUREBAND_KERNEL_RAISED_COSINE };

/* A call that fails has written nothing and changed nothing. */
typedef struct sureband_status {
  uint32_t code;
  const char* message; /* Static text that starts with the field at fault. */
} sureband_status;

typedef struct sureband_format {
  uint32_t layout;
  uint32_t bits;
} sureband_format;

typedef struct sureband_noise {
  size_t struct_size;
  uint32_t kind;
  float sigma;
  float shot;
  float read;
  float black_level;
  float component_sigma[SUREBAND_MAX_COMPONENTS];
  const float* shading_gains;
  uint32_t shading_columns;
  uint32_t shading_rows;
} sureband_noise;

typedef struct sureband_config {
  size_t struct_size;
  uint32_t width;
  uint32_t height;
  uint32_t preset;
  sureband_format format;
  uint32_t weights;
  uint32_t threads;
  float luma_strength;
  float chroma_strength;
  float temporal_strength;
  const sureband_noise* noise; /* Null to estimate the noise. Read only during the call. */
  sureband_executor executor;
  const char* simd;
  /* From here to `tune`: settings of SUREBAND_PRESET_PAPER. */
  uint32_t filter;
  uint32_t engine;
  uint32_t kernel;
  float sigma_s;
  float sigma_r;
  uint32_t box;
  uint32_t tune;
  uint32_t temporal; /* Not zero to use earlier frames; see sureband_init_video. */
  uint32_t remove;   /* SUREBAND_REMOVE_ flags. */
} sureband_config;

typedef struct sureband_source {
  size_t struct_size;
  uint32_t first_row;
  const void* data[SUREBAND_MAX_PLANES];
  ptrdiff_t stride[SUREBAND_MAX_PLANES];
} sureband_source;

typedef struct sureband_destination {
  size_t struct_size;
  uint32_t first_row;
  void* data[SUREBAND_MAX_PLANES];
  ptrdiff_t stride[SUREBAND_MAX_PLANES];
} sureband_destination;

typedef struct sureband_requirements {
  size_t struct_size;
  uint32_t latency_rows;
  size_t workspace_bytes;
  uint32_t planes;
  uint32_t rows[SUREBAND_MAX_PLANES];
  size_t row_bytes[SUREBAND_MAX_PLANES];
  size_t history_bytes;
} sureband_requirements;

typedef struct sureband_component_report {
  float sigma;
  float correlation;
  float sure_mse;
  float sigma_s;
  float sigma_r;
  uint32_t weight_count;
  float weights[SUREBAND_MAX_WEIGHTS];
} sureband_component_report;

typedef struct sureband_report {
  size_t struct_size;
  uint32_t engine;
  const char* simd;
  float shot;
  float read;
  uint32_t component_count;
  sureband_component_report components[SUREBAND_MAX_COMPONENTS];
  const char* candidates[SUREBAND_MAX_WEIGHTS];
  float above_depth;
  uint32_t likely_bits;
  float applied_sigma[SUREBAND_MAX_COMPONENTS];
} sureband_report;

/* A handle to the state in a workspace. It owns nothing, so there is nothing to free. */
typedef struct sureband_denoiser {
  void* state;
} sureband_denoiser;

/* clang-format off */
#define SUREBAND_NOISE_INIT \
  {sizeof(sureband_noise), SUREBAND_NOISE_ESTIMATED, 0, 0, 0, 0, {0}, NULL, 0, 0}
#define SUREBAND_CONFIG_INIT                                                               \
  {sizeof(sureband_config), 0, 0, SUREBAND_PRESET_BALANCED, {SUREBAND_LAYOUT_GRAY, 8},     \
   SUREBAND_WEIGHTS_AUTOMATIC, 1, 1, 1, 1, NULL, {NULL, NULL}, NULL,                       \
   SUREBAND_FILTER_WBF, SUREBAND_ENGINE_AUTOMATIC, SUREBAND_KERNEL_FITTED, 0, 0, 1, 0, 0, 0}
#define SUREBAND_SOURCE_INIT {sizeof(sureband_source), 0, {NULL}, {0}}
#define SUREBAND_DESTINATION_INIT {sizeof(sureband_destination), 0, {NULL}, {0}}
#define SUREBAND_REQUIREMENTS_INIT {sizeof(sureband_requirements), 0, 0, 0, {0}, {0}, 0}
#define SUREBAND_REPORT_INIT \
  {sizeof(sureband_report), 0, NULL, 0, 0, 0, {{0, 0, 0, 0, 0, 0, {0}}}, {NULL}, 0, 0, {0}}
#define SUREBAND_DENOISER_INIT {NULL}
/* clang-format on */

/* The SUREBAND_VERSION that the library was built with. */
SUREBAND_API uint32_t sureband_version(void);
SUREBAND_API const char* sureband_simd_target(uint32_t index);

#define SUREBAND_CALL SUREBAND_API SUREBAND_MUST_USE sureband_status

SUREBAND_CALL sureband_parse_format(const char* name, sureband_format* format);
SUREBAND_CALL sureband_query(const sureband_config* config, sureband_requirements* requirements);

SUREBAND_CALL sureband_init(sureband_denoiser* denoiser, const sureband_config* config,
                            void* workspace, size_t workspace_bytes);
SUREBAND_CALL sureband_init_video(sureband_denoiser* denoiser, const sureband_config* config,
                                  void* workspace, size_t workspace_bytes, void* history,
                                  size_t history_bytes);
SUREBAND_CALL sureband_process(sureband_denoiser* denoiser, const sureband_source* source,
                               const sureband_destination* destination);
SUREBAND_CALL sureband_prepare(sureband_denoiser* denoiser, const sureband_source* source);
SUREBAND_CALL sureband_push(sureband_denoiser* denoiser, const sureband_source* source,
                            uint32_t rows);
SUREBAND_CALL sureband_pull(sureband_denoiser* denoiser, const sureband_destination* destination,
                            uint32_t rows);
SUREBAND_API uint32_t sureband_rows_wanted(const sureband_denoiser* denoiser);
SUREBAND_API uint32_t sureband_rows_ready(const sureband_denoiser* denoiser);

SUREBAND_CALL sureband_estimate_noise(sureband_denoiser* denoiser, const sureband_source* source,
                                      sureband_report* report);
SUREBAND_CALL sureband_set_noise(sureband_denoiser* denoiser, const sureband_noise* noise);
SUREBAND_CALL sureband_set_strength(sureband_denoiser* denoiser, float luma, float chroma);
SUREBAND_CALL sureband_set_temporal_strength(sureband_denoiser* denoiser, float temporal);
SUREBAND_API void sureband_reset(sureband_denoiser* denoiser);
SUREBAND_CALL sureband_get_report(const sureband_denoiser* denoiser, sureband_report* report);

#undef SUREBAND_CALL
#undef SUREBAND_MUST_USE

#ifdef __cplusplus
}
#endif

#endif /* SUREBAND_SUREBAND_H_ */
