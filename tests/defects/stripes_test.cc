// Fixed offsets of whole columns go, and the scene's vertical lines stay.
#include "tests/defects/removal.h"
#include "tests/support/leaves.h"

namespace sureband::test {
namespace {

constexpr int kWidth = 256;
constexpr int kHeight = 96;

Picture stripes(float deviation, uint32_t seed = 7) {
  return noisy(Picture(kWidth, 1), deviation, seed);
}

Picture with_columns(const Picture& picture, const Picture& offsets) {
  return picture.map([&](float value, int x, int) { return value + offsets.at(x, 0); });
}

// The mean differences of the columns, from row `top` down.
Picture column_errors(const Picture& a, const Picture& b, int top = 0) {
  Picture means(a.width, 1);
  for (int y = top; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x)
      means.at(x, 0) += (a.at(x, y) - b.at(x, y)) / static_cast<float>(a.height - top);
  }
  return means;
}

double stripes_left(const Picture& a, const Picture& b, int top = 0) {
  return std::sqrt(mse(column_errors(a, b, top), Picture(a.width, 1)));
}

TEST_CASE("stripes: a whole frame loses them at once, and a frame without any stays") {
  for (const char* format : kFormats) {
    INFO(std::string(format));
    const Picture plain = noisy(scene(kWidth, kHeight), 4);
    const Config config = removing(kBanding, format);
    CHECK(stripes_left(through(config, with_columns(plain, stripes(4))), plain) < 1.8);
    CHECK(stripes_left(through(config, plain), plain) < 0.3);
  }
}

TEST_CASE("stripes: so does an offset between odd and even columns") {
  const Picture plain = noisy(scene(kWidth, kHeight), 4);
  const Picture faulty =
      plain.map([](float value, int x, int) { return value + (x % 2 == 0 ? 3.0F : -3.0F); });
  CHECK(stripes_left(through(removing(kBanding, "gray16le"), faulty), plain) < 0.4);
}

TEST_CASE("stripes: poles, door frames and fences stay on a still camera, with or without them") {
  struct Lines {
    const char* name;
    float period;
    float width;
    float contrast;
    int top;
  };
  constexpr Lines kLines[] = {{"wires", 61, 1, 35, 0},        {"poles", 47, 3, -30, 0},
                              {"door frames", 90, 40, 25, 0}, {"a fence", 8, 2, 40, 0},
                              {"a fine fence", 4, 2, 30, 0},  {"a faint fence", 7.3F, 3, 8, 0},
                              {"a low fence", 11, 2, 12, 40}};
  for (const Lines& lines : kLines) {
    const auto is_line = [&](int x) {
      return std::fmod(static_cast<float>(x + 20), lines.period) < lines.width;
    };
    const Picture clean = Picture(kWidth, kHeight).map([&](float, int x, int y) {
      return 100 + 0.1F * static_cast<float>(x + y) +
             (y >= lines.top && is_line(x) ? lines.contrast : 0);
    });
    for (const float deviation : {0.0F, 3.0F}) {
      INFO(std::string(lines.name), " under stripes of ", deviation);
      Session session(sized(removing(kBanding, "grayf32le"), clean));
      const Picture faulty = with_columns(clean, stripes(deviation));
      Picture result = faulty;
      for (uint32_t frame = 1; frame <= (kEmulated ? 2 : 12); ++frame)
        result = session.stream(noisy(faulty, 3, frame));

      const Picture errors = column_errors(result, clean, lines.top);
      const Picture on_lines = errors.map([&](float, int x, int) { return is_line(x); });
      const double share = on_lines.mean();
      const double change =
          errors.map([&](float error, int x, int) { return error * (on_lines.at(x, 0) - share); })
              .mean() /
          (share * (1 - share));
      // The finest detail of a faint fence is no stronger than the stripes, and goes with them.
      CHECK(std::abs(change) <
            (std::abs(lines.contrast) > 3 * deviation ? 0.15 : 0.3) * std::abs(lines.contrast));
      // Edges hide the stripes, so a fence that is all edges keeps them.
      const float share_left = lines.period > 10 ? 0.55F : lines.period > 4 ? 0.9F : 1.05F;
      CHECK(stripes_left(result, clean) < std::max(share_left * deviation, 0.5F));
    }
  }
}

TEST_CASE("stripes: an upright texture is not taken for them, even from its first rows") {
  const Picture grain = noisy(Picture(kWidth, kHeight / 16 + 2), 20);
  const Picture straw = Picture(kWidth, kHeight).map([&](float, int x, int y) {
    const float down = static_cast<float>(y % 16) / 16;
    return 120 + (1 - down) * grain.at(x, y / 16) + down * grain.at(x, y / 16 + 1);
  });
  const Config config = sized(removing(kBanding, "grayf32le"), straw);
  CHECK(stripes_left(Session(config).process(straw), straw) < 2);
  CHECK(stripes_left(Session(config).stream(straw), straw) < 2);
}

TEST_CASE("stripes: black bars and blown highlights do not gain any") {
  const Picture plain = noisy(scene(kWidth, kHeight), 2);
  const auto is_blank = [](int x, int y) { return y >= 80 || (y < 30 && x > 150); };
  const Picture faulty =
      quantised(with_columns(plain, stripes(3)), 255).map([&](float value, int x, int y) {
        return !is_blank(x, y) ? value : y < 30 ? 235 : 16;
      });
  const Picture result = denoise(removing(kBanding, "gray"), faulty);
  const auto part = [&](const Picture& picture, bool blank) {
    return picture.map(
        [&](float value, int x, int y) { return y != 29 && is_blank(x, y) == blank ? value : 0; });
  };
  CHECK(largest_difference(part(result, true), part(faulty, true)) == 0);
  CHECK(stripes_left(part(result, false), part(plain, false)) <
        0.6 * stripes_left(part(faulty, false), part(plain, false)));
}

TEST_CASE("stripes: a drawing with no noise keeps its bits") {
  for (const int lines : {1, 5, 40}) {
    INFO(lines, " lines");
    Picture drawing(kWidth, kHeight, 200);
    Random random(4);
    for (int line = 0; line < lines; ++line) {
      const int x = random.between(0, kWidth - 1);
      const auto level = static_cast<float>(random.between(10, 190));
      for (int y = random.between(0, kHeight - 1); y < kHeight; ++y) drawing.at(x, y) = level;
    }
    CHECK(largest_difference(denoise(removing(kBanding, "gray"), drawing), drawing) == 0);
  }
}

TEST_CASE("stripes: they leave each plane of YUV and RGB") {
  for (const char* format : {"nv12", "rgb24"}) {
    INFO(std::string(format));
    const Picture view = quantised(noisy(scene(kWidth, kHeight), 3), 255);
    Frame plain(format, kWidth, kHeight);
    plain.fill([&](const Site& site) { return view.at(site.x, site.y); });
    Frame faulty = plain;
    const Picture offsets = quantised(noisy(Picture(kWidth, 4, 20), 5), 40);
    faulty.fill([&](const Site& site) {
      const float offset = offsets.at(site.x, site.group + site.component) - 20;
      return std::clamp(plain.get(site) + offset, 0.0F, 255.0F);
    });
    Frame result =
        Session(sized(removing(kBanding, format), Picture(kWidth, kHeight))).process(faulty);
    double before[3] = {};
    double after[3] = {};
    plain.for_each_site([&](const Site& site) {
      before[site.group + site.component] += std::pow(faulty.get(site) - plain.get(site), 2);
      after[site.group + site.component] += std::pow(result.get(site) - plain.get(site), 2);
    });
    for (int plane = 0; plane < 3; ++plane) CHECK(after[plane] < 0.35 * before[plane]);
  }
}

// A thermal camera: 14 bits, of which a room spans a few hundred codes, and warm corners.
class ThermalCamera {
 public:
  [[nodiscard]] Picture view(int frame) const {
    return Picture(kWidth, kHeight).map([&](float, int x, int y) {
      const auto from_middle = static_cast<float>(x - (kWidth >> 1));
      const bool is_pipe = (x + speed * frame) % 100 < 3;
      return 7600 + 0.01F * from_middle * from_middle +
             room_.around((x + speed * frame) / 2, y / 2) + (is_pipe ? 400.0F : 0.0F);
    });
  }
  [[nodiscard]] Picture shoot(int frame) const {
    const auto seed = static_cast<uint32_t>(frame + 1);
    const Picture rows = noisy(Picture(1, kHeight), 4, seed + 100);
    const Picture grainy = noisy(with_columns(view(frame), columns), 6, seed);
    return quantised(grainy.map([&](float value, int, int y) { return value + rows.at(0, y); }),
                     16383);
  }

  int speed = 0;
  Picture columns = stripes(12);

 private:
  Picture room_ = fallen_leaves(kWidth / 2, kHeight / 2, 3);
};

TEST_CASE("stripes: 14-bit thermal video is cleaned as it streams, and after it recalibrates") {
  for (const Preset preset : {Preset::live, Preset::balanced}) {
    for (const int speed : {0, 3}) {
      if (kEmulated && (preset != Preset::live || speed == 0)) continue;
      Config config{kWidth, kHeight, {Layout::gray, 14}, preset};
      config.temporal = true;
      config.remove = kBanding;
      INFO(label(config), ", speed ", speed);
      Session session(config);
      ThermalCamera camera;
      camera.speed = speed;
      const auto left_in = [&](int frame, int top) {
        const Picture shot = camera.shoot(frame);
        Frame codes("gray14le", kWidth, kHeight);
        codes.fill([&](const Site& site) { return shot.at(site.x, site.y); });
        codes = session.stream(codes, 0);
        return stripes_left(shot.map([&](float, int x, int y) {
          return codes.get({0, 0, x, y});
        }),
                            camera.view(frame), top);
      };
      // Even the first frame is cleaner below its first rows.
      CHECK(left_in(0, 64) < 9);
      for (int frame = 1; frame < 6; ++frame) left_in(frame, 0);
      CHECK(left_in(6, 0) < 6);
      camera.columns = stripes(12, 8);
      for (int frame = 7; frame < 9; ++frame) left_in(frame, 0);
      CHECK(left_in(9, 0) < 6);
    }
  }
}

TEST_CASE("stripes: only finished frames are learned from, and reset() forgets them") {
  const Picture first = with_columns(noisy(scene(kWidth, kHeight), 3, 1), stripes(4));
  const Picture second = with_columns(noisy(scene(kWidth, kHeight), 3, 2), stripes(4));
  const Picture other = with_columns(first, stripes(9, 3));
  const Config config = sized(removing(kBanding, "grayf32le"), first);
  Session plain(config);
  const Picture first_result = plain.stream(first);
  const Picture second_result = plain.stream(second);

  Session session(config);
  session.process(other);
  session.denoiser.reset();
  session.estimate(other);
  CHECK(largest_difference(session.stream(first), first_result) == 0);
  session.estimate(other);
  CHECK(largest_difference(session.stream(second), second_result) == 0);
}

}  // namespace
}  // namespace sureband::test
