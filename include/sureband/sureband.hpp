// A self-tuning image denoiser that streams rows through a fixed block of the caller's memory.
#ifndef SUREBAND_SUREBAND_HPP_
#define SUREBAND_SUREBAND_HPP_

#include <cstddef>
#include <cstdint>

#include "sureband/common.h"

namespace sureband {

enum class Code : uint32_t {
  ok,
  invalid_argument,
  unsupported,  // Valid, but left out of this build or beyond this CPU or engine.
  workspace_too_small,
  out_of_order,  // The call does not fit the denoiser's present state.
};

// A call that fails has written nothing and changed nothing.
struct [[nodiscard]] Status {
  Code code = Code::ok;
  const char* message = "ok";  // Static text that starts with the field at fault.

  [[nodiscard]] constexpr bool ok() const { return code == Code::ok; }
};

enum class Layout : uint32_t {
  gray,
  yuv420p,
  yuv422p,
  yuv444p,
  yuv411p,
  nv12,
  nv21,
  p010,  // As nv12 in 16-bit words, with the value in the high `bits` bits.
  yuyv,
  uyvy,
  rgb,  // This and the next five are in memory order. Alpha passes through.
  bgr,
  rgba,
  bgra,
  argb,
  abgr,
  rggb,
  grbg,
  gbrg,
  bggr,
  rggb_csi2p,  // MIPI CSI-2 packing, of 10, 12 or 14 bits.
  grbg_csi2p,
  gbrg_csi2p,
  bggr_csi2p,
  gray_csi2p,
  nv16,  // As nv12 and nv21, with 4:2:2 chroma,
  nv61,
  nv24,  // and with 4:4:4.
  nv42,
  yvu420p,  // The second plane holds Cr, and the third Cb.
  yvu422p,
  yvu444p,
  yvyu,
  vyuy,
};

struct Format {
  Layout layout = Layout::gray;
  // 8: bytes. 9 to 16: little-endian words. 32: floats in any range (grey and RGB only).
  uint32_t bits = 8;
};

enum class Preset : uint32_t { paper, fast, balanced, best, live };

// Where the blend's weights come from.
enum class Weights : uint32_t {
  automatic,  // `frame` for the paper preset, `local` for the others.
  frame,      // One set, measured on this frame by prepare().
  previous,   // One set, measured on the frame before.
  local,      // A smooth field, measured as the rows pass.
};

enum class NoiseKind : uint32_t {
  estimated,         // Measured from the picture; as `sensor_estimated` for Bayer layouts.
  given,             // Additive, with standard deviation `sigma`. Zero copies the input.
  sensor_estimated,  // Signal-dependent, measured from the picture. Grey and Bayer only.
  sensor_given,      // Variance = shot * (value - black_level) + read. Grey and Bayer only.
};

// The gains by which a lens-shading correction has already multiplied the samples above black: a
// grid from edge to edge of the frame, row by row. It is read only during the call.
struct Shading {
  const float* gains = nullptr;
  uint32_t columns = 0;
  uint32_t rows = 0;
};

// All in the units of the samples.
struct Noise {
  NoiseKind kind = NoiseKind::estimated;
  float sigma = 0;
  float shot = 0;
  float read = 0;
  float black_level = 0;
  // With `given`: a sigma for each component, in the report's order. A zero stands for `sigma`.
  float component_sigma[SUREBAND_MAX_COMPONENTS] = {};
  Shading shading{};  // With `given` or `sensor_given`, which then describe the noise at gain 1.
};

// 1 aims at the least error, less keeps grain (0 keeps all of it), more smooths harder.
struct Strength {
  float luma = 1;
  float chroma = 1;
  // From 0 to 1: the most that earlier frames may weigh in a new one. At 0, earlier frames only
  // help to measure the noise.
  float temporal = 1;
};

enum class Filter : uint32_t { wbf, sbf, rbf };
enum class Engine : uint32_t { automatic, direct, recursive };
enum class Kernel : uint32_t { fitted, raised_cosine };

// Settings of Preset::paper. The other presets refuse any but these defaults.
struct PaperSettings {
  Filter filter = Filter::wbf;
  Engine engine = Engine::automatic;
  Kernel kernel = Kernel::fitted;
  float sigma_s = 0;  // In pixels. Zero takes the default, or the tuned value.
  float sigma_r = 0;  // In sample units. Zero follows the noise's sigma, or takes the tuned value.
  uint32_t box = 1;   // The radius L of the robust filter's guide.
  bool tune = false;  // prepare() searches by SURE for whichever of the two sigmas is zero.
};

// A sensor's faults, removed before the noise is measured.
struct Defects {
  bool hot_pixels = false;  // Dead ones too, and anything else as small, such as a star.
  bool banding = false;     // Offsets of whole rows, and fixed ones of whole columns.
};

struct Config {
  uint32_t width = 0;
  uint32_t height = 0;
  Format format{};
  Preset preset = Preset::balanced;
  Weights weights = Weights::automatic;
  Noise noise{};
  Strength strength{};
  PaperSettings paper{};
  uint32_t threads = 1;          // The number of parts that work is split into.
  sureband_executor executor{};  // Runs the parts. Without one they run in turn.
  const char* simd = nullptr;    // A name from simd_target(), or null for the fastest.
  bool temporal = false;         // Fuses each frame with earlier ones; init() needs a history.
  Defects remove{};              // Applies even if the noise or the strength is zero.
};

// Rows of a frame in the caller's memory, at any alignment.
template <typename Void>
struct BasicImage {
  Void* data[SUREBAND_MAX_PLANES] = {};
  ptrdiff_t stride[SUREBAND_MAX_PLANES] = {};  // Bytes from one row to the next; may be negative.
  // The frame row that `data` points at (its half, rounded down, in 4:2:0 chroma planes).
  uint32_t first_row = 0;
};
using Source = BasicImage<const void>;
using Destination = BasicImage<void>;

struct Requirements {
  size_t workspace_bytes = 0;  // At any alignment. Independent of the frame's height.
  uint32_t latency_rows = 0;   // Row y can be pulled once row y + latency_rows is in.
  uint32_t planes = 0;         // The pointers that an image of this format needs,
  size_t row_bytes[SUREBAND_MAX_PLANES] = {};  // the bytes in a row of each, without padding,
  uint32_t rows[SUREBAND_MAX_PLANES] = {};     // and the rows in each.
  size_t history_bytes = 0;  // At any alignment. Zero unless the config is temporal.
};

// One filtered component: grey; Y, Cb or Cr; or an axis of the RGB or Bayer basis, luma first.
struct ComponentReport {
  float sigma = 0;        // Given or estimated, in sample units; for sensor noise, at a mid-tone.
  float correlation = 0;  // Between the noise of neighbouring pixels; 0 for white noise.
  float sure_mse = 0;     // SURE's estimate of the output's mean squared error.
  float sigma_s = 0;      // Preset::paper only.
  float sigma_r = 0;      // Preset::paper only.
  uint32_t weight_count = 0;
  float weights[SUREBAND_MAX_WEIGHTS] = {};  // Local weights are averaged over the frame.
};

// A Report::above_depth beyond this is more than a bad column or two would explain.
inline constexpr float kManyAboveDepth = 0.002F;

struct Report {
  uint32_t component_count = 0;
  ComponentReport components[SUREBAND_MAX_COMPONENTS];
  const char* candidates[SUREBAND_MAX_WEIGHTS] = {};  // What each weight belongs to.
  float shot = 0;                                     // The sensor model, if one is in use.
  float read = 0;
  Engine engine = Engine::direct;
  const char* simd = "";
  // The share of samples that exceed `format.bits`, and the depth that would hold them. Many
  // mean that the format is wrong, and the output is clipped to white.
  float above_depth = 0;
  uint32_t likely_bits = 0;
  // For each component, the root mean square of the local sigmas that the filters assumed. This is
  // below `sigma` where the rows showed less noise, or a history had already removed some.
  float applied_sigma[SUREBAND_MAX_COMPONENTS] = {};
};

// Reads an FFmpeg, libcamera or V4L2 name such as "nv12", "SRGGB10_CSI2P" or "Y10P". For a camera
// format that cannot be denoised, the message says what to ask the camera for instead.
SUREBAND_API Status parse_format(const char* name, Format& format);

// The SIMD targets that this build can run on this CPU, fastest first; null past the last.
SUREBAND_API const char* simd_target(uint32_t index);

// Checks a config and says what it needs.
SUREBAND_API Status query(const Config& config, Requirements& requirements);

// Sizes a static workspace; SUREBAND_WORKSPACE_BOUND gives the conditions.
constexpr size_t workspace_bound(Preset preset, uint32_t width, uint32_t components) {
  return SUREBAND_WORKSPACE_BOUND(preset, width, components);
}

namespace detail {
class Stream;
}

// A handle to the state in a workspace. It owns nothing, and serves one thread at a time.
// Successive frames are taken as one video; call reset() between unrelated pictures.
class SUREBAND_API Denoiser {
 public:
  // The workspace may hold anything beforehand, and must stay in place while it is in use.
  Status init(const Config& config, void* workspace, size_t workspace_bytes);
  // For a temporal config. The history follows the workspace's rules, and must not overlap it.
  Status init(const Config& config, void* workspace, size_t workspace_bytes, void* history,
              size_t history_bytes);

  // Denoises a whole frame: prepare(), then push() and pull(). The two images may be the same.
  Status process(const Source& source, const Destination& destination);

  // Reads a whole frame ahead of its first push(), to measure noise, tune and find `frame`
  // weights. Tuning and `frame` weights need it; otherwise earlier frames and rows stand in.
  Status prepare(const Source& source);

  // Hands over the frame's next rows, at most rows_wanted() of them.
  Status push(const Source& source, uint32_t rows);
  // Takes the next finished rows, at most rows_ready(). Taking the last one ends the frame.
  Status pull(const Destination& destination, uint32_t rows);
  // Exactly one of these two is above zero after init().
  [[nodiscard]] uint32_t rows_wanted() const;
  [[nodiscard]] uint32_t rows_ready() const;

  // Measures the noise of one whole frame, between frames, with no effect on later output.
  // Fills in the report's component count, sigmas, correlations and sensor model.
  Status estimate_noise(const Source& source, Report& report);

  // These take effect between frames, and are refused in the middle of one.
  Status set_noise(const Noise& noise);
  Status set_strength(const Strength& strength);

  // Drops a frame in progress and all that was kept from earlier ones, the history included.
  void reset();

  // Describes the last finished frame.
  [[nodiscard]] Report report() const;

 private:
  detail::Stream* stream_ = nullptr;
};

}  // namespace sureband

#endif  // SUREBAND_SUREBAND_HPP_
