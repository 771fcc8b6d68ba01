#include "tests/sweep/film.h"

#include <array>

namespace sureband::sweep {
namespace {

// A scene repeats after this many pixels, which is more than any frame shows.
constexpr int kSceneSize = 512;

struct Pose {
  Point shift{0, 0};
  float roll = 0;  // In radians.
  float scale = 1;

  bool operator==(const Pose& other) const {
    return shift.x == other.shift.x && shift.y == other.shift.y && roll == other.roll &&
           scale == other.scale;
  }
};

class Sway {
 public:
  Sway(float size, float turns_a_frame, Dice& dice)
      : size_(size * dice.within(0.3F, 1)),
        rate_(turns_a_frame * dice.within(0.6F, 1.4F)),
        phase_(dice.uniform()) {}
  float operator()(float time) const { return size_ * std::sin(kTurn * (rate_ * time + phase_)); }

 private:
  float size_;
  float rate_;
  float phase_;
};

std::vector<Pose> camera_path(Motion motion, int frames, Dice& dice) {
  const float heading = dice.chance(0.4F) ? 0 : dice.within(0, kTurn);
  const float speed = motion == Motion::slow_pan ? dice.log_within(0.05F, 2)  //
                                                 : dice.log_within(2, 20);
  const auto travelled = [&](float time) {
    return Point{speed * time * std::cos(heading), speed * time * std::sin(heading)};
  };
  const float tremor = dice.log_within(0.4F, 6);
  const Sway shake[] = {{tremor, 0.3F, dice}, {tremor, 0.3F, dice}};
  const Sway drift[] = {{16, 0.05F, dice}, {10, 0.05F, dice}, {0.03F, 0.05F, dice}};
  const float zoom_rate = dice.within(-0.015F, 0.015F);
  const auto start = static_cast<float>(dice.between(-2, frames / 2));
  const float stop = start + static_cast<float>(dice.between(3, 7));

  std::vector<Pose> path;
  for (int frame = 0; frame < frames; ++frame) {
    const auto time = static_cast<float>(frame);
    Pose pose;
    switch (motion) {
      case Motion::still:
        break;
      case Motion::slow_pan:
      case Motion::fast_pan:
        pose.shift = travelled(time);
        break;
      case Motion::shake:
        pose.shift = {shake[0](time), shake[1](time)};
        break;
      case Motion::jolts:
        pose.shift = {dice.within(-tremor, tremor), dice.within(-tremor, tremor)};
        break;
      case Motion::hand_held:
        pose.shift = {drift[0](time) + shake[0](time) / 4, drift[1](time) + shake[1](time) / 4};
        pose.roll = drift[2](time);
        break;
      case Motion::zoom:
        pose.scale = std::exp(zoom_rate * time);
        break;
      case Motion::start_stop:
        pose.shift = travelled(std::clamp(time, start, stop));
        break;
      case Motion::scroll:  // By whole rows, as a screen does, until it stops.
        pose.shift.y = std::round(speed) * std::min(time, stop + 4);
        break;
    }
    path.push_back(pose);
  }
  return path;
}

// Catmull-Rom weights. Straight-line interpolation would blur by an amount that changes from frame
// to frame, which no camera does.
std::array<float, 4> cubic_weights(float t) {
  return {t * (t * (1 - 0.5F * t) - 0.5F), 1 + t * t * (1.5F * t - 2.5F),
          t * (0.5F + t * (2 - 1.5F * t)), t * t * (0.5F * t - 0.5F)};
}

// A square picture that repeats for ever, and can be read between its samples.
class Backdrop {
 public:
  explicit Backdrop(const Picture& picture)
      : padded_(Picture(kSceneSize + 3, kSceneSize + 3).map([&](float, int x, int y) {
          return picture.at(x % kSceneSize, y % kSceneSize);
        })) {}

  [[nodiscard]] float at(Point point) const {
    // The middle of a copy that is far enough out for coordinates to be positive, so that
    // truncation rounds them down.
    constexpr float kOrigin = 2.5F * kSceneSize - 1;
    const Point moved{point.x + kOrigin, point.y + kOrigin};
    const int x = static_cast<int>(moved.x);
    const int y = static_cast<int>(moved.y);
    const std::array<float, 4> across = cubic_weights(moved.x - static_cast<float>(x));
    const std::array<float, 4> down = cubic_weights(moved.y - static_cast<float>(y));
    const float* row = padded_.samples.data() + y % kSceneSize * padded_.width + x % kSceneSize;
    float columns[4] = {};
    for (const float weight : down) {
      for (int i = 0; i < 4; ++i) columns[i] += weight * row[i];
      row += padded_.width;
    }
    return across[0] * columns[0] + across[1] * columns[1] + across[2] * columns[2] +
           across[3] * columns[3];
  }

 private:
  Picture padded_;
};

// `read` is given the point of the scene that each sample shows. Samples are `step` pixels apart.
template <typename Read>
Picture view(const Pose& pose, int width, int height, int step, const Read& read) {
  const float along = pose.scale * std::cos(pose.roll);
  const float across = pose.scale * std::sin(pose.roll);
  return Picture(width / step, height / step).map([&](float, int column, int row) {
    const auto x = static_cast<float>(step * column - (width >> 1));
    const auto y = static_cast<float>(step * row - (height >> 1));
    return read(
        Point{pose.shift.x + along * x - across * y, pose.shift.y + along * y + across * x});
  });
}

// What moves in a scene, drawn over its luma.
class Actors {
 public:
  Actors(Action action, int width, int height, Dice& dice)
      : action_(action),
        size_{static_cast<float>(width), static_cast<float>(height)},
        shore_(dice.chance(0.4F) ? 0 : dice.between(0, height * 2 / 3)),
        flake_size_(dice.within(1, 3)),
        flakes_(static_cast<int>(dice.log_within(0.002F, 0.03F) * size_.x * size_.y / flake_size_)),
        ripple_rate_(dice.within(0.3F, 1.2F)) {
    for (int left = action == Action::objects ? dice.between(1, 8) : 0; left > 0; --left) {
      objects_.push_back({{dice.within(0, size_.x), dice.within(0, size_.y)},
                          {dice.within(-7, 7), dice.within(-4, 4)},
                          dice.log_within(1, 90),
                          dice.within(0, 255)});
    }
    const float wavelength = dice.within(4, 14);
    const float contrast = dice.within(8, 45);
    while (action == Action::water && ripples_.size() < 3) {
      ripples_.push_back(
          hills(width, height, wavelength, wavelength / 2.5F, dice).map([&](float hill, int, int) {
            return contrast * hill;
          }));
    }
  }

  void draw(Picture& luma, float time, Dice& dice) const {
    for (const Object& object : objects_) draw_object(luma, object, time);
    if (action_ == Action::snow || action_ == Action::glitter) draw_flakes(luma, dice);
    if (action_ == Action::water) draw_water(luma, time);
  }

 private:
  struct Object {
    Point start;
    Point velocity;
    float size;
    float level;
  };

  // A disc with stripes, which show where within it a block belongs.
  static void draw_object(Picture& luma, const Object& object, float time) {
    const Point centre{object.start.x + time * object.velocity.x,
                       object.start.y + time * object.velocity.y};
    stroke(luma, centre, centre, object.size, object.level);
    const float reach = 0.3F * object.size;
    for (int stripe = 0; stripe < static_cast<int>(reach / 3); ++stripe) {
      const float x = centre.x - reach + 6 * static_cast<float>(stripe);
      stroke(luma, {x, centre.y - reach}, {x + 3, centre.y + reach}, 1.5F, 255 - object.level);
    }
  }

  // Snow falls in short streaks everywhere. Glitter is points of light, beyond the shore.
  void draw_flakes(Picture& luma, Dice& dice) const {
    const bool snow = action_ == Action::snow;
    for (int flake = 0; flake < flakes_; ++flake) {
      const Point from{dice.within(0, size_.x), dice.within(0, size_.y)};
      const float fall = snow ? dice.within(0, 2 * flake_size_) : 0;
      if (snow || from.y >= static_cast<float>(shore_))
        stroke(luma, from, {from.x + fall / 3, from.y + fall}, flake_size_, dice.within(200, 255));
    }
  }

  // Three patterns of ripples take turns, so that the surface changes smoothly and matches nothing.
  void draw_water(Picture& luma, float time) const {
    float phase = ripple_rate_ * time;
    for (const Picture& ripples : ripples_) {
      const float weight = std::cos(phase += kTurn / 3);
      for (int y = shore_; y < luma.height; ++y) {
        for (int x = 0; x < luma.width; ++x) luma.at(x, y) += weight * ripples.at(x, y);
      }
    }
  }

  Action action_;
  Point size_;
  int shore_;  // The first row of water or of glitter.
  float flake_size_;
  int flakes_;
  float ripple_rate_;  // In radians a frame.
  std::vector<Object> objects_;
  std::vector<Picture> ripples_;
};

// From luma, and colour differences about zero at half its size, with BT.601's weights.
Planes in_layout(Layout layout, const Planes& ycc) {
  const auto limited = [](float value) { return std::clamp(value, 0.0F, 255.0F); };
  const auto offset = [&](const Picture& plane, float by) {
    return plane.map([&](float value, int, int) { return limited(value + by); });
  };
  if (layout == Layout::gray) return {offset(ycc[0], 0)};
  if (layout == Layout::yuv420p)
    return {offset(ycc[0], 0), offset(ycc[1], 128), offset(ycc[2], 128)};

  const auto primary = [&](int colour, float luma, int x, int y) {
    constexpr float kFromBlue[] = {0, -0.344F, 1.772F};
    constexpr float kFromRed[] = {1.402F, -0.714F, 0};
    return limited(luma + kFromBlue[colour] * ycc[1].at(x / 2, y / 2) +
                   kFromRed[colour] * ycc[2].at(x / 2, y / 2));
  };
  Planes planes;
  for (int colour = 0; layout == Layout::rgb && colour < 3; ++colour) {
    planes.push_back(
        ycc[0].map([&](float luma, int x, int y) { return primary(colour, luma, x, y); }));
  }
  if (layout == Layout::rggb) {
    planes.push_back(ycc[0].map([&](float luma, int x, int y) {
      constexpr float kSensitivity[] = {0.55F, 1, 0.65F};
      const int colour = x % 2 + y % 2;
      const float value = primary(colour, luma, x, y);
      return kSensitivity[colour] * value * value / 255;
    }));
  }
  return planes;
}

}  // namespace

std::vector<Planes> film(const Take& take, const Config& config, int frames, Dice& dice) {
  const auto width = static_cast<int>(config.width);
  const auto height = static_cast<int>(config.height);
  const Picture luma = take.scene(kSceneSize, kSceneSize, dice);
  std::vector<Backdrop> backdrops{Backdrop(luma)};
  // Colour changes slowly, and also at the scene's edges.
  while (config.format.layout != Layout::gray && backdrops.size() < 3) {
    const float saturation = dice.within(0, 30);
    const float tint = dice.within(-0.15F, 0.15F);
    backdrops.emplace_back(
        hills(kSceneSize, kSceneSize, 64, 64, dice).map([&](float hill, int x, int y) {
          return saturation * hill + tint * (luma.at(x, y) - 128);
        }));
  }
  const std::vector<Pose> path = camera_path(take.motion, frames, dice);
  const Actors actors(take.action, width, height, dice);

  std::vector<Planes> result;
  Planes scenery;
  for (size_t frame = 0; frame < path.size(); ++frame) {
    if (frame == 0 || !(path[frame] == path[frame - 1])) {
      scenery.clear();
      for (const Backdrop& backdrop : backdrops) {
        scenery.push_back(view(path[frame], width, height, scenery.empty() ? 1 : 2,
                               [&](Point point) { return backdrop.at(point); }));
      }
    }
    Planes ycc = scenery;
    actors.draw(ycc[0], static_cast<float>(frame), dice);
    result.push_back(in_layout(config.format.layout, ycc));
  }
  return result;
}

}  // namespace sureband::sweep
