// Whole frames through the public interface, as a video: each is timed after a first one.
#include <memory>
#include <tuple>

#include "sureband/thread_pool.h"
#include "tests/bench/cases.h"
#include "tests/bench/configs.h"

namespace sureband::bench {
namespace {

struct Size {
  const char* name;
  uint32_t width;
  uint32_t height;
};

constexpr Size kSizes[] = {{"vga", 640, 480}, {"1080p", kWidth, kHeight}, {"4k", 3840, 2160}};
constexpr Size kTenTimes1080p{"10x1080p", 6072, 3416};

constexpr std::pair<const char*, Format> kFormats[] = {
    {"gray", {Layout::gray, 8}}, {"nv12", {Layout::nv12, 8}}, {"raw10", {Layout::rggb_csi2p, 10}}};

constexpr std::pair<const char*, Content> kFlatContents[] = {
    {"black", Content::black}, {"saturated", Content::saturated}, {"sparks", Content::sparks}};

// Beyond the paper's: on both sides of where the engines cross, and a very wide window.
constexpr std::pair<int, int> kMoreSigmas[] = {{1, 30}, {2, 60}, {3, 30}, {8, 30}, {16, 30}};
constexpr int kWidestDirect = 8;

const Frame& frame_for(const Config& config, Content content) {
  static std::map<std::tuple<uint32_t, Layout, Content>, Frame> frames;
  return frames.try_emplace({config.width, config.format.layout, content}, config, content)
      .first->second;
}

// A denoiser with its own memory, and the frame that it is given over and over.
class Video {
 public:
  Video(const Config& config, Content content)
      : input_(frame_for(config, content)), output_(input_) {
    Requirements needs;
    status_ = query(config, needs);
    if (!status_.ok()) return;
    workspace_.resize(needs.workspace_bytes);
    history_.resize(needs.history_bytes);
    status_ = denoiser_.init(config, workspace_.data(), workspace_.size(), history_.data(),
                             history_.size());
    filter_frame();
  }

  void filter_frame() {
    if (status_.ok()) status_ = denoiser_.process(input_.source(), output_.destination());
  }

  // Of the first call that failed.
  [[nodiscard]] const Status& status() const { return status_; }
  [[nodiscard]] const Frame& output() const { return output_; }
  [[nodiscard]] Engine engine() const { return denoiser_.report().engine; }

 private:
  const Frame& input_;
  Frame output_;
  std::vector<uint8_t> workspace_;
  std::vector<uint8_t> history_;
  Denoiser denoiser_;
  Status status_;
};

using Pool = std::unique_ptr<sureband_thread_pool, void (*)(sureband_thread_pool*)>;

Pool start_pool(uint32_t threads) {
  return {sureband_thread_pool_create(threads), sureband_thread_pool_destroy};
}

void time_frames(benchmark::State& state, Config config, Content content) {
  const Pool pool = start_pool(config.threads);
  if (!pool) return state.SkipWithError("threads: could not be started");
  if (config.threads > 1) config.executor = sureband_thread_pool_executor(pool.get());
  Video video(config, content);
  while (video.status().ok() && state.KeepRunning()) video.filter_frame();
  if (!video.status().ok()) return state.SkipWithError(video.status().message);

  state.counters["pixels"] = static_cast<double>(config.width) * config.height;
  if (config.width == kWidth && config.format.layout == Layout::gray && content == Content::noisy) {
    state.counters["psnr"] = psnr(video.output().data(), kWidth);
  }
  if (config.preset == Preset::paper) {
    state.SetLabel(video.engine() == Engine::direct ? "direct" : "recursive");
  }
}

// Two denoisers of one thread each share nothing, so they show what the machine's second core is
// worth. It is worth little where the two are threads of one physical core, as a virtual machine's
// may be from one moment to the next.
void time_side_by_side(benchmark::State& state, const Config& config) {
  const Pool pool = start_pool(2);
  if (!pool) return state.SkipWithError("threads: could not be started");
  const sureband_executor executor = sureband_thread_pool_executor(pool.get());
  Video videos[] = {{config, Content::noisy}, {config, Content::noisy}};
  const auto filter = [](void* work, uint32_t i) { static_cast<Video*>(work)[i].filter_frame(); };
  while (state.KeepRunning()) executor.run(executor.context, filter, videos, 2);
  for (const Video& video : videos) {
    if (!video.status().ok()) return state.SkipWithError(video.status().message);
  }
}

void add(const std::string& name, const Config& config, Content content = Content::noisy) {
  add_case(name, [=](benchmark::State& state) { time_frames(state, config, content); });
}

void add_frame(const std::string& name, Config config, const Format& format, const Size& size) {
  config.format = format;
  config.width = size.width;
  config.height = size.height;
  if (format.bits == 10) {
    // A sensor model, so that stabilising is timed too. It matches the noise at mid-level.
    constexpr float kVariance = 16 * kSigma * kSigma;
    config.noise = {NoiseKind::sensor_given, 0, kVariance / 1024, kVariance / 2, 0};
  }
  add(name + "/" + size.name, config);
}

void add_variants(const std::string& name, const Config& config) {
  for (const auto& [format_name, format] : kFormats) {
    for (const Size& size : kSizes) add_frame(name + "/" + format_name, config, format, size);
  }
  add_frame(name + "/gray", config, {}, kTenTimes1080p);
  for (const auto& [content_name, content] : kFlatContents) {
    add(name + "/" + content_name, config, content);
  }
  for (uint32_t index = 1; simd_target(index) != nullptr; ++index) {
    Config narrower = config;
    narrower.simd = simd_target(index);
    // The one-lane fallback would take most of the run, and no CPU with vectors uses it.
    if (std::string(narrower.simd) == "SCALAR" || std::string(narrower.simd) == "EMU128") continue;
    add(name + "/simd:" + narrower.simd, narrower);
  }
  Config threaded = config;
  threaded.threads = 2;
  add(name + "/two_threads", threaded);
  add_case(name + "/side_by_side",
           [=](benchmark::State& state) { time_side_by_side(state, config); });
  Config blind = config;
  blind.noise = {};
  add(name + "/estimated", blind);
}

// The live preset does the same work whatever moves, so one frame over and over stands for a video.
void add_live_video() {
  Config config = preset_config(Preset::live);
  config.temporal = true;
  config.format.layout = Layout::nv12;
  add("live/video/given", config);
  config.threads = 2;
  add("live/video/two_threads", config);
  config.noise = {};
  add("live/video/estimated_two_threads", config);
  config.threads = 1;
  add("live/video/estimated", config);
}

void add_engines(int sigma_s, int sigma_r) {
  const std::string sigmas = sigmas_name(sigma_s, sigma_r);
  if (sigma_s <= kWidestDirect)
    add("direct/" + sigmas, engine_config(Engine::direct, sigma_s, sigma_r));
  add("recursive/" + sigmas, engine_config(Engine::recursive, sigma_s, sigma_r));
  add("auto/" + sigmas, engine_config(Engine::automatic, sigma_s, sigma_r));
}

}  // namespace

void add_denoisers() {
  for (const auto& [name, config] : denoiser_configs()) add_variants(name, config);
  add_live_video();
  add("paper/gray/1080p", preset_config(Preset::paper));
  for (const auto& [sigma_s, sigma_r] : kPaperSigmas) add_engines(sigma_s, sigma_r);
  for (const auto& [sigma_s, sigma_r] : kMoreSigmas) add_engines(sigma_s, sigma_r);
}

}  // namespace sureband::bench
