// The kernels of every target against their scalar twin, bit for bit.
#include "tests/live/twin.h"

#include "src/live/plane_noise.h"
#include "tests/live/clips.h"
#include "tests/live/rig.h"

namespace sureband::test {
namespace {

namespace live = detail::live;

constexpr int kFrames = 3;

PlaneTables tables_for(const detail::Geometry& geometry, float sigma, bool uneven) {
  const live::Shapes shapes(geometry, true);
  PlaneTables tables{};
  for (int p = 0; p < shapes.filtered; ++p) {
    const live::PlaneShape& shape = shapes.planes[p];
    live::PlaneNoise noise;
    noise.sigma = sigma * live::lane_steps_per_unit(geometry, shapes, p);
    noise.history_code = shape.history_bytes < shape.sample_bytes ? 256 : 1;
    if (uneven) {
      noise.has_curve = noise.has_field = true;
      noise.correlation[1] = 0.4F;
      noise.temporal = {0.8F, 2.5F, noise.sigma / 4, 1.3F};
      noise.black = shape.sample_bytes == 1 ? 9 : 2500;
      for (int i = 0; i < 3 * 16; ++i)
        noise.curve[i / 16][i % 16] = 0.2F + 3 * live::curve_brightness(i / 16, i % 16);
      for (int i = 0; i < live::kFieldSize * live::kFieldSize; ++i)
        noise.field[i / live::kFieldSize][i % live::kFieldSize] =
            0.4F + static_cast<float>((i * 7 + p) % 11) / 8;
    }
    const bool chroma = p > 0 && (shapes.has_basis || geometry.family == detail::Family::yuv);
    tables[static_cast<size_t>(p)] =
        live::make_tables(noise, shape.sample_bytes, chroma ? live::kChromaTuning : live::Tuning());
  }
  return tables;
}

// Returns the twin's account of the motion.
TwinMotion hold_clip_to_twin(std::vector<Frame>& inputs, float sigma, bool uneven,
                             bool must_change) {
  const detail::Geometry geometry = inputs[0].geometry();
  const PlaneTables tables = tables_for(geometry, sigma, uneven);
  // The twin knows nothing of holes, which deep grey marks with 0.
  for (Frame& input : inputs) {
    if (geometry.family != detail::Family::gray || geometry.format.bits == 8) break;
    Frame given = input;
    input.fill([&](const Site& site) { return std::max(given.get(site), 1.0F); });
  }
  Twin twin(tables, true);
  std::vector<Frame> wanted;
  wanted.reserve(inputs.size());
  for (const Frame& input : inputs) wanted.push_back(twin.process(input));
  if (must_change) REQUIRE(!wanted.back().same_bytes(inputs.back()));
  for (const detail::Target& target : pixel_test::all_targets()) {
    INFO(std::string(target.name));
    Config config = live_video(inputs[0], sigma);
    config.simd = target.name;
    Session session(config);
    live::StripRig rig(geometry, live::Shapes(geometry, true), target, tables.data());
    for (size_t time = 0; time < inputs.size(); ++time) {
      CAPTURE(time);
      Frame frame = uneven ? inputs[time] : session.process(inputs[time]);
      if (uneven) rig.process(frame.source(), frame.destination());
      REQUIRE(frame.same_bytes(wanted[time]));
    }
  }
  return twin.motion();
}

// `share` is the noise that the filter is told of, over full scale.
void hold_to_twin(const char* format, int width, int height, float share, bool uneven,
                  float grain = 0.04F) {
  if (!pixel_test::holds(format, width, height)) return;
  INFO(std::string(format), " ", width, "x", height, ", noise ", share, uneven ? ", uneven" : "");
  std::vector<Frame> inputs;
  inputs.reserve(kFrames);
  for (int time = 0; time < kFrames; ++time)
    inputs.push_back(clip_frame(format, width, height, time, grain, {1, 3, time == 1}));
  hold_clip_to_twin(inputs, share * inputs[0].geometry().max_code, uneven,
                    width * height > 200 && share >= grain);
}

TEST_CASE("live equals its twin while the camera moves") {
  for (const char* format :
       {"gray", "nv12", "rgb24", "gray16le", "yuv411p", "yuv422p10le", "SGRBG10"}) {
    for (const int direction : {1, -1}) {
      if (kEmulated && direction < 0) continue;
      INFO(std::string(format), " ", direction);
      constexpr int kPanFrames = kEmulated ? 3 : 6;
      std::vector<Frame> inputs;
      inputs.reserve(kPanFrames);
      for (int time = 0; time < kPanFrames; ++time) {
        inputs.push_back(
            panned_frame(format, 202, kEmulated ? 38 : 54,
                         static_cast<float>(direction * time) * (static_cast<float>(time) + 2.4F),
                         direction * time * (time + 3) / 2, time));
      }
      const TwinMotion motion =
          hold_clip_to_twin(inputs, kPanGrain * inputs[0].geometry().max_code, true, true);
      CHECK(motion.frames_moved() > 0);
      CHECK(motion.frames_interpolated() > 0);
    }
  }
}

TEST_CASE("live equals its twin in every layout") {
  for (const char* format : integer_formats()) {
    hold_to_twin(format, kEmulated ? 20 : 140, kEmulated ? 12 : 22, 0.04F, true);
    if (!kEmulated) hold_to_twin(format, 68, 18, 0.04F, false);
  }
}

TEST_CASE("live equals its twin at small and odd sizes") {
  for (const char* format : {"gray", "gray12le", "nv12", "yuv411p", "rgb24", "SRGGB8", "SGRBG10"}) {
    for (const int width : {1, 2, 3, 6, 9, 65}) {
      for (int height = 1; height <= (kEmulated ? 6 : 15); height += kEmulated && width > 3 ? 5 : 1)
        hold_to_twin(format, width, height, 0.04F, height % 3 != 0);
    }
  }
}

TEST_CASE("live equals its twin at the ends of its arithmetic") {
  for (const char* format : {"gray", "gray16le", "rgb48le"}) {
    for (const float share : {1e-6F, 1e-4F, 0.005F, 0.3F, 50.0F}) {
      hold_to_twin(format, kEmulated ? 20 : 70, 10, share, false, 0.04F);
      hold_to_twin(format, kEmulated ? 20 : 70, 10, share, true,
                   5);  // Nearly every sample is black or white.
    }
  }
}

TEST_CASE("live equals its twin once the history is as old as it gets") {
  Frame first = clip_frame("gray", 70, 12, 0);
  Session session(live_video(first, 10));
  Twin twin(tables_for(first.geometry(), 10, false), true);
  Random random(3);
  for (int time = 0; time < 20; ++time) {
    Frame frame = first;
    frame.fill([&](const Site& site) {
      return std::clamp(first.get(site) + static_cast<float>(random.between(-15, 15)), 0.0F,
                        255.0F);
    });
    REQUIRE(session.process(frame).same_bytes(twin.process(frame)));
  }
}

TEST_CASE("live without a history equals its twin") {
  for (const char* format : {"gray", "p010le"}) {
    Config config = live_video(clip_frame(format, 70, 14, 0), 12);
    config.temporal = false;
    Session session(config);
    for (int time = 0; time < 2; ++time) {
      const Frame frame = clip_frame(format, 70, 14, time);
      Twin twin(tables_for(frame.geometry(), 12, false), false);
      CHECK(session.process(frame).same_bytes(twin.process(frame)));
    }
  }
}

}  // namespace
}  // namespace sureband::test
