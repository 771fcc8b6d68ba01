// Any sequence of library calls, under any config. Every buffer is exactly as large as it needs
// to be, so that the sanitizers see a single byte too many. A twin denoiser, whose workspace and
// history start with other contents, gets only the calls that succeed, and must give the same bits.
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <random>
#include <vector>

#include "sureband/sureband.hpp"
#include "tests/fuzz/harness.h"

namespace sureband::fuzz {
namespace {

using Bytes = std::vector<uint8_t>;

// Mostly sensible values, and now and then any bits at all.
class Choices : public FuzzedDataProvider {
 public:
  using FuzzedDataProvider::FuzzedDataProvider;

  uint32_t up_to(uint32_t most) { return ConsumeIntegralInRange<uint32_t>(0, most); }
  bool rarely() { return up_to(255) >= 248; }
  uint32_t whole(uint32_t least, uint32_t most) {
    return rarely() ? ConsumeIntegral<uint32_t>() : least + up_to(most - least);
  }
  float real(float most) {
    if (!rarely()) return most * static_cast<float>(up_to(255)) / 255;
    const auto bits = ConsumeIntegral<uint32_t>();
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }
  template <typename Enum>
  Enum one_of(Enum last) {
    return static_cast<Enum>(whole(0, static_cast<uint32_t>(last)));
  }

  // A field that its kind does not take is refused, so such fields are mostly left at zero. The
  // shading's gains last until the next call.
  Noise noise() {
    Noise noise{one_of(NoiseKind::sensor_given)};
    const bool given = noise.kind == NoiseKind::given || rarely();
    const bool sensor_given = noise.kind == NoiseKind::sensor_given || rarely();
    noise.black_level = real(64);
    if (given) noise.sigma = real(60);
    for (float& sigma : noise.component_sigma) sigma = given && ConsumeBool() ? real(60) : 0;
    if (sensor_given) noise.shot = real(8);
    if (sensor_given) noise.read = real(99);
    if ((given || sensor_given) && ConsumeBool()) noise.shading = shading();
    return noise;
  }
  Strength strength() {
    return {real(SUREBAND_MAX_STRENGTH), real(SUREBAND_MAX_STRENGTH), real(1)};
  }

  Config config() {
    Config config;
    // Small frames run fastest, but some must span several tiles and outlast the latency.
    config.width = whole(1, 8U << up_to(6));
    config.height = whole(1, 8U << up_to(4));
    if (ConsumeBool()) {  // A size that every layout takes.
      config.width += (0 - config.width) % 4;
      config.height += config.height % 2;
    }
    config.format = {one_of(Layout::vyuy), PickValueInArray({8U, 10U, 12U, 14U, 16U, 32U})};
    if (ConsumeBool()) config.format.bits = 8;  // Most layouts take no other depth.
    if (rarely()) config.format.bits = up_to(40);
    config.preset = one_of(Preset::live);
    if (ConsumeBool()) config.weights = one_of(Weights::local);
    config.temporal = config.preset == Preset::paper ? rarely() : ConsumeBool();
    config.threads = whole(1, 3);
    if (rarely()) config.remove = {ConsumeBool(), ConsumeBool()};
    if (ConsumeBool()) config.noise = noise();
    if (ConsumeBool()) config.strength = strength();
    if (config.preset == Preset::paper || rarely()) {
      config.paper = {one_of(Filter::rbf),
                      one_of(Engine::recursive),
                      one_of(Kernel::raised_cosine),
                      real(4),
                      real(120),
                      whole(0, 3),
                      rarely()};
    }
    return config;
  }

 private:
  Shading shading() {
    const uint32_t columns = rarely() ? up_to(1030) : 1 + up_to(4);
    const uint32_t rows = rarely() ? up_to(1030) : 1 + up_to(4);
    const float values[] = {1 + real(15), 1 / (1 + real(15)), 1 + real(2)};
    gains_ = std::vector<float>(size_t{columns} * rows);
    for (size_t i = 0; i < gains_.size(); ++i) gains_[i] = values[i % 3];
    return {rarely() ? nullptr : gains_.data(), columns, rows};
  }

  std::vector<float> gains_;
};

// Moving squares on a ramp, with noise of any size from none to every bit pattern.
struct Scene {
  Scene(Choices& choices, uint32_t bits)
      : seed(choices.up_to(255)),
        base(choices.up_to(255)),
        slope(choices.up_to(3)),
        spread(1 + choices.up_to(255)),
        contrast(choices.up_to(63)),
        across(choices.up_to(24)),
        down(choices.up_to(8)),
        sane_floats(bits == 32 && !choices.rarely()),
        scale(sane_floats ? choices.real(2) : 0) {}

  uint32_t seed;
  uint32_t base;
  uint32_t slope;
  uint32_t spread;
  uint32_t contrast;
  uint32_t across;  // Bytes and rows that the squares move in each frame.
  uint32_t down;
  bool sane_floats;
  float scale;
};

// A frame with an allocation for each plane, whose rows may be padded and run upwards.
class Picture {
 public:
  Picture(const Requirements& needs, uint32_t padding, bool upwards)
      : needs_(needs), padding_(padding), upwards_(upwards) {
    for (uint32_t p = 0; p < needs.planes; ++p) {
      planes_[p].assign(needs.rows[p] * stride(p) - padding, kPadding);
    }
  }

  void fill(const Scene& scene, uint32_t frame) {
    std::minstd_rand random(scene.seed + frame);
    for (uint32_t p = 0; p < needs_.planes; ++p) {
      for (size_t y = 0; y < needs_.rows[p]; ++y) {
        uint8_t* row = &planes_[p][y * stride(p)];
        for (size_t i = 0; i < needs_.row_bytes[p]; ++i) {
          const size_t square =
              (i + size_t{frame} * scene.across) / 12 + (y + size_t{frame} * scene.down) / 6;
          row[i] = static_cast<uint8_t>(scene.base + scene.slope * y + square % 3 * scene.contrast +
                                        random() % scene.spread);
          if (!scene.sane_floats || i % 4 != 3) continue;
          const float value = scene.scale * static_cast<float>(row[i]);
          std::memcpy(row + i - 3, &value, sizeof value);
        }
      }
    }
  }

  template <typename Image>
  Image view() {
    Image image;
    for (uint32_t p = 0; p < needs_.planes; ++p) {
      image.data[p] = &planes_[p][upwards_ ? (needs_.rows[p] - 1) * stride(p) : 0];
      image.stride[p] = static_cast<ptrdiff_t>(stride(p)) * (upwards_ ? -1 : 1);
    }
    return image;
  }

  [[nodiscard]] bool padding_is_intact() const {
    for (uint32_t p = 0; p < needs_.planes; ++p) {
      for (size_t end = needs_.row_bytes[p]; end < planes_[p].size(); end += stride(p)) {
        const uint8_t* padding = &planes_[p][end];
        if (std::count(padding, padding + padding_, kPadding) != padding_) return false;
      }
    }
    return true;
  }

  bool operator==(const Picture& other) const { return planes_ == other.planes_; }

 private:
  static constexpr uint8_t kPadding = 0xA5;
  [[nodiscard]] size_t stride(uint32_t plane) const { return needs_.row_bytes[plane] + padding_; }

  Requirements needs_;
  uint32_t padding_;
  bool upwards_;
  std::array<Bytes, SUREBAND_MAX_PLANES> planes_;
};

struct Instance {
  Instance(const Config& config, const Requirements& needs, uint32_t misalignment, uint8_t dirt,
           const Picture& blank)
      : workspace(needs.workspace_bytes + misalignment, dirt),
        history(needs.history_bytes + misalignment, dirt),
        output(blank) {
    const auto starts = [&](size_t workspace_short, size_t history_short) {
      return denoiser
          .init(config, workspace.data() + misalignment, needs.workspace_bytes - workspace_short,
                history.data() + misalignment, needs.history_bytes - history_short)
          .ok();
    };
    require(!starts(1, 0), "a workspace one byte short is refused");
    require(!config.temporal || !starts(0, 1), "a history one byte short is refused");
    require(starts(0, 0), "a config that query() takes can be run");
  }

  Bytes workspace;
  Bytes history;
  Picture output;
  Denoiser denoiser;
};

void check_report(const Report& report) {
  require(report.component_count <= SUREBAND_MAX_COMPONENTS, "components fit their array");
  for (const ComponentReport& component : report.components) {
    require(component.weight_count <= SUREBAND_MAX_WEIGHTS, "weights fit their array");
    require(!std::isnan(component.sigma) && !std::isnan(component.sure_mse) &&
                std::none_of(component.weights, component.weights + component.weight_count,
                             [](float weight) { return std::isnan(weight); }),
            "a report has no NaN");
  }
}

class Session {
 public:
  Session(Choices& choices, const Config& config, const Requirements& needs)
      : choices_(choices),
        bits_(config.format.bits),
        scene_(choices, bits_),
        input_{needs, choices.up_to(5), choices.ConsumeBool()},
        first_(config, needs, choices.up_to(63), 0xFF, input_),
        twin_(config, needs, 0, 0, input_) {
    input_.fill(scene_, frame_);
  }

  void step() {
    const auto source = input_.view<Source>();
    switch (choices_.up_to(11)) {
      case 0:
        return call([&](Denoiser& d, const Destination& out) { return d.process(source, out); });
      case 1:
        first_.output = twin_.output = input_;
        return call([&](Denoiser& d, const Destination& out) {
          return d.process({{out.data[0], out.data[1], out.data[2]},
                            {out.stride[0], out.stride[1], out.stride[2]}},
                           out);
        });
      case 2:
        return call([&](Denoiser& d, const Destination&) { return d.prepare(source); });
      case 3:
        return stream(source);
      case 4:
        return move_rows(source, choices_.ConsumeBool(), choices_.whole(0, 9));
      case 5:
        return call([noise = choices_.noise()](Denoiser& d, const Destination&) {
          return d.set_noise(noise);
        });
      case 6:
        return call([strength = choices_.strength()](Denoiser& d, const Destination&) {
          return d.set_strength(strength);
        });
      case 7:
        first_.denoiser.reset();
        return twin_.denoiser.reset();
      case 8:
        return estimate(source);
      case 9:
        scene_ = Scene(choices_, bits_);
        return input_.fill(scene_, frame_);
      default:
        return play(source);
    }
  }

 private:
  template <typename Call>
  void call(const Call& make) {
    const Status status = make(first_.denoiser, first_.output.view<Destination>());
    require(status.message != nullptr && status.message[0] != '\0', "a status has a message");
    if (status.ok()) {
      require(make(twin_.denoiser, twin_.output.view<Destination>()).ok(),
              "refused calls change nothing");
    }
    require(first_.output == twin_.output, "bits follow from the successful calls alone");
    require(first_.output.padding_is_intact(), "padding is never written");
    require((first_.denoiser.rows_wanted() == 0) != (first_.denoiser.rows_ready() == 0),
            "rows are either wanted or ready");
    check_report(first_.denoiser.report());
  }

  void move_rows(const Source& source, bool push, uint32_t rows) {
    call([&](Denoiser& d, const Destination& out) {
      return push ? d.push(source, rows) : d.pull(out, rows);
    });
  }

  void stream(const Source& source) {
    const uint32_t band = 1 + choices_.up_to(20);
    for (uint32_t calls = choices_.up_to(60); calls > 0; --calls) {
      const uint32_t wanted = first_.denoiser.rows_wanted();
      move_rows(source, wanted != 0, std::min(band, wanted + first_.denoiser.rows_ready()));
    }
  }

  // A few frames of the same scene, so that a history builds up.
  void play(const Source& source) {
    for (uint32_t frames = 1 + choices_.up_to(3); frames > 0; --frames) {
      input_.fill(scene_, ++frame_);
      call([&](Denoiser& d, const Destination& out) { return d.process(source, out); });
    }
  }

  // The twin is left out, since this call has no effect on later output.
  void estimate(const Source& source) {
    Report report;
    if (first_.denoiser.estimate_noise(source, report).ok()) check_report(report);
  }

  Choices& choices_;
  uint32_t bits_;
  Scene scene_;
  uint32_t frame_ = 0;
  Picture input_;
  Instance first_;
  Instance twin_;
};

}  // namespace
}  // namespace sureband::fuzz

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sureband;
  fuzz::Choices choices(data, size);
  const Config config = choices.config();
  Requirements needs;
  constexpr uint64_t kMostPixels = 16384;
  constexpr size_t kMostWorkspace = size_t{32} << 20;
  if (!query(config, needs).ok() || uint64_t{config.width} * config.height > kMostPixels ||
      needs.workspace_bytes > kMostWorkspace) {
    return 0;
  }
  fuzz::Session session(choices, config, needs);
  for (int steps = 0; steps < 8; ++steps) {
    session.step();
    if (choices.remaining_bytes() == 0) break;
  }
  return 0;
}
