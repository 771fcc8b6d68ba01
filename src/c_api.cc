// The C interface, as a thin layer over the C++ one.
#include <algorithm>
#include <cstring>
#include <type_traits>

#include "src/stream/stream.h"
#include "sureband/sureband.h"
#include "sureband/sureband.hpp"

#define RETURN_IF_FAILED(call) \
  if (const sureband_status status = (call); status.code != SUREBAND_OK) return status

namespace sureband {
namespace {

static_assert(sizeof(Denoiser) == sizeof(sureband_denoiser) &&
              std::is_trivially_copyable_v<Denoiser>);

constexpr sureband_status kOk = {SUREBAND_OK, "ok"};
constexpr sureband_status kNoDenoiser = {SUREBAND_INVALID_ARGUMENT, "denoiser is null"};

struct Refusals {
  const char* null;
  const char* wrong_size;
};

// clang-format off
#define REFUSALS(name)                                                                      \
  {name " is null",                                                                         \
   name ".struct_size is not this library's: rebuild the program against its headers, and " \
   "begin the struct from its _INIT macro"}
// clang-format on
constexpr Refusals kNoise = REFUSALS("noise");
constexpr Refusals kConfig = REFUSALS("config");
constexpr Refusals kSource = REFUSALS("source");
constexpr Refusals kDestination = REFUSALS("destination");
constexpr Refusals kRequirements = REFUSALS("requirements");
constexpr Refusals kReport = REFUSALS("report");

sureband_status to_c(Status status) { return {static_cast<uint32_t>(status.code), status.message}; }

template <typename Struct>
sureband_status check_size(const Struct* given, const Refusals& refusals) {
  if (given == nullptr) return {SUREBAND_INVALID_ARGUMENT, refusals.null};
  if (given->struct_size != sizeof(Struct)) return {SUREBAND_INVALID_ARGUMENT, refusals.wrong_size};
  return kOk;
}

sureband_status read_noise(const sureband_noise* given, Noise& noise) {
  RETURN_IF_FAILED(check_size(given, kNoise));
  const sureband_noise& c = *given;
  noise = {static_cast<NoiseKind>(c.kind), c.sigma, c.shot, c.read, c.black_level};
  std::copy_n(c.component_sigma, SUREBAND_MAX_COMPONENTS, noise.component_sigma);
  noise.shading = {c.shading_gains, c.shading_columns, c.shading_rows};
  return kOk;
}

sureband_status read_config(const sureband_config* given, Config& config) {
  RETURN_IF_FAILED(check_size(given, kConfig));
  const sureband_config& c = *given;
  constexpr uint32_t kKnownDefects = SUREBAND_REMOVE_HOT_PIXELS | SUREBAND_REMOVE_BANDING;
  if (c.remove > kKnownDefects)
    return {SUREBAND_INVALID_ARGUMENT, "remove has a flag that is no SUREBAND_REMOVE_ constant"};
  config.width = c.width;
  config.height = c.height;
  config.format = {static_cast<Layout>(c.format.layout), c.format.bits};
  config.preset = static_cast<Preset>(c.preset);
  config.weights = static_cast<Weights>(c.weights);
  config.strength = {c.luma_strength, c.chroma_strength, c.temporal_strength};
  config.paper.filter = static_cast<Filter>(c.filter);
  config.paper.engine = static_cast<Engine>(c.engine);
  config.paper.kernel = static_cast<Kernel>(c.kernel);
  config.paper.sigma_s = c.sigma_s;
  config.paper.sigma_r = c.sigma_r;
  config.paper.box = c.box;
  config.paper.tune = c.tune != 0;
  config.threads = c.threads;
  config.executor = c.executor;
  config.simd = c.simd;
  config.temporal = c.temporal != 0;
  config.remove = {(c.remove & SUREBAND_REMOVE_HOT_PIXELS) != 0,
                   (c.remove & SUREBAND_REMOVE_BANDING) != 0};
  return c.noise == nullptr ? kOk : read_noise(c.noise, config.noise);
}

template <typename Struct, typename Image>
sureband_status read_image(const Struct* given, Image& image) {
  RETURN_IF_FAILED(check_size(given, std::is_same_v<Image, Source> ? kSource : kDestination));
  std::copy_n(given->data, SUREBAND_MAX_PLANES, image.data);
  std::copy_n(given->stride, SUREBAND_MAX_PLANES, image.stride);
  image.first_row = given->first_row;
  return kOk;
}

// The C interface sets the strengths in two calls, and each must keep what the other has set.
Strength strength_of(const sureband_denoiser* denoiser) {
  const auto* const stream = static_cast<const detail::Stream*>(denoiser->state);
  return stream != nullptr ? stream->strength() : Strength();
}

void write_report(const Report& report, sureband_report* given) {
  sureband_report c = SUREBAND_REPORT_INIT;
  c.engine = static_cast<uint32_t>(report.engine);
  c.simd = report.simd;
  c.shot = report.shot;
  c.read = report.read;
  c.above_depth = report.above_depth;
  c.likely_bits = report.likely_bits;
  std::copy_n(report.applied_sigma, SUREBAND_MAX_COMPONENTS, c.applied_sigma);
  c.component_count = report.component_count;
  for (size_t i = 0; i < SUREBAND_MAX_COMPONENTS; ++i) {
    const ComponentReport& from = report.components[i];
    c.components[i] = {
        from.sigma, from.correlation, from.sure_mse, from.sigma_s, from.sigma_r, from.weight_count,
        {}};
    std::copy_n(from.weights, SUREBAND_MAX_WEIGHTS, c.components[i].weights);
  }
  std::copy_n(report.candidates, SUREBAND_MAX_WEIGHTS, c.candidates);
  *given = c;
}

// Both handles are one pointer into the workspace, so a copy of either serves as the original.
Denoiser from_c(const sureband_denoiser* handle) {
  Denoiser denoiser;
  if (handle != nullptr) std::memcpy(static_cast<void*>(&denoiser), handle, sizeof denoiser);
  return denoiser;
}

}  // namespace
}  // namespace sureband

using namespace sureband;

uint32_t sureband_version() { return SUREBAND_VERSION; }

const char* sureband_simd_target(uint32_t index) { return simd_target(index); }

sureband_status sureband_parse_format(const char* name, sureband_format* format) {
  if (format == nullptr) return {SUREBAND_INVALID_ARGUMENT, "format is null"};
  Format parsed;
  RETURN_IF_FAILED(to_c(parse_format(name, parsed)));
  *format = {static_cast<uint32_t>(parsed.layout), parsed.bits};
  return kOk;
}

sureband_status sureband_query(const sureband_config* config, sureband_requirements* requirements) {
  Config settings;
  Requirements needs;
  RETURN_IF_FAILED(read_config(config, settings));
  RETURN_IF_FAILED(check_size(requirements, kRequirements));
  RETURN_IF_FAILED(to_c(query(settings, needs)));
  sureband_requirements c = SUREBAND_REQUIREMENTS_INIT;
  c.latency_rows = needs.latency_rows;
  c.workspace_bytes = needs.workspace_bytes;
  c.history_bytes = needs.history_bytes;
  c.planes = needs.planes;
  std::copy_n(needs.rows, SUREBAND_MAX_PLANES, c.rows);
  std::copy_n(needs.row_bytes, SUREBAND_MAX_PLANES, c.row_bytes);
  *requirements = c;
  return kOk;
}

sureband_status sureband_init(sureband_denoiser* denoiser, const sureband_config* config,
                              void* workspace, size_t workspace_bytes) {
  return sureband_init_video(denoiser, config, workspace, workspace_bytes, nullptr, 0);
}

sureband_status sureband_init_video(sureband_denoiser* denoiser, const sureband_config* config,
                                    void* workspace, size_t workspace_bytes, void* history,
                                    size_t history_bytes) {
  if (denoiser == nullptr) return kNoDenoiser;
  Config settings;
  Denoiser made;
  RETURN_IF_FAILED(read_config(config, settings));
  RETURN_IF_FAILED(to_c(made.init(settings, workspace, workspace_bytes, history, history_bytes)));
  std::memcpy(denoiser, &made, sizeof made);
  return kOk;
}

sureband_status sureband_process(sureband_denoiser* denoiser, const sureband_source* source,
                                 const sureband_destination* destination) {
  if (denoiser == nullptr) return kNoDenoiser;
  Source from;
  Destination to;
  RETURN_IF_FAILED(read_image(source, from));
  RETURN_IF_FAILED(read_image(destination, to));
  return to_c(from_c(denoiser).process(from, to));
}

sureband_status sureband_prepare(sureband_denoiser* denoiser, const sureband_source* source) {
  if (denoiser == nullptr) return kNoDenoiser;
  Source from;
  RETURN_IF_FAILED(read_image(source, from));
  return to_c(from_c(denoiser).prepare(from));
}

sureband_status sureband_push(sureband_denoiser* denoiser, const sureband_source* source,
                              uint32_t rows) {
  if (denoiser == nullptr) return kNoDenoiser;
  Source from;
  RETURN_IF_FAILED(read_image(source, from));
  return to_c(from_c(denoiser).push(from, rows));
}

sureband_status sureband_pull(sureband_denoiser* denoiser, const sureband_destination* destination,
                              uint32_t rows) {
  if (denoiser == nullptr) return kNoDenoiser;
  Destination to;
  RETURN_IF_FAILED(read_image(destination, to));
  return to_c(from_c(denoiser).pull(to, rows));
}

uint32_t sureband_rows_wanted(const sureband_denoiser* denoiser) {
  return from_c(denoiser).rows_wanted();
}

uint32_t sureband_rows_ready(const sureband_denoiser* denoiser) {
  return from_c(denoiser).rows_ready();
}

sureband_status sureband_estimate_noise(sureband_denoiser* denoiser, const sureband_source* source,
                                        sureband_report* report) {
  if (denoiser == nullptr) return kNoDenoiser;
  Source from;
  Report measured;
  RETURN_IF_FAILED(read_image(source, from));
  RETURN_IF_FAILED(check_size(report, kReport));
  RETURN_IF_FAILED(to_c(from_c(denoiser).estimate_noise(from, measured)));
  write_report(measured, report);
  return kOk;
}

sureband_status sureband_set_noise(sureband_denoiser* denoiser, const sureband_noise* noise) {
  if (denoiser == nullptr) return kNoDenoiser;
  Noise model;
  RETURN_IF_FAILED(read_noise(noise, model));
  return to_c(from_c(denoiser).set_noise(model));
}

sureband_status sureband_set_strength(sureband_denoiser* denoiser, float luma, float chroma) {
  if (denoiser == nullptr) return kNoDenoiser;
  return to_c(from_c(denoiser).set_strength({luma, chroma, strength_of(denoiser).temporal}));
}

sureband_status sureband_set_temporal_strength(sureband_denoiser* denoiser, float temporal) {
  if (denoiser == nullptr) return kNoDenoiser;
  Strength strength = strength_of(denoiser);
  strength.temporal = temporal;
  return to_c(from_c(denoiser).set_strength(strength));
}

void sureband_reset(sureband_denoiser* denoiser) { from_c(denoiser).reset(); }

sureband_status sureband_get_report(const sureband_denoiser* denoiser, sureband_report* report) {
  if (denoiser == nullptr) return kNoDenoiser;
  RETURN_IF_FAILED(check_size(report, kReport));
  write_report(from_c(denoiser).report(), report);
  return kOk;
}
