#include "tests/sweep/scenes.h"

#include "tests/support/leaves.h"

namespace sureband::sweep {
namespace {

Point anywhere(const Picture& picture, Dice& dice) {
  return {dice.within(0, static_cast<float>(picture.width)),
          dice.within(0, static_cast<float>(picture.height))};
}

// A sine that is quick to compute, of a phase in turns.
float wave(float turns) {
  const float centred = turns - std::floor(turns) - 0.5F;
  return 16 * centred * (std::abs(centred) - 0.5F);
}

// Strokes at random places and levels, enough to cover the picture one and a half times.
Picture strewn(int width, int height, float thickness, float length, Dice& dice) {
  const float contrast = dice.within(25, 100);
  const float lean = dice.within(0, kTurn);
  Picture picture(width, height, 125 - contrast);
  const float area = thickness * (thickness + length);
  for (auto left = static_cast<int>(1.5F * static_cast<float>(width * height) / area); left > 0;
       --left) {
    const Point from = anywhere(picture, dice);
    const float angle = lean + dice.within(-0.6F, 0.6F);
    const float size = dice.within(0.6F, 1.4F);
    const float level = 125 + contrast * dice.within(-1, 1);
    stroke(picture, from, {from.x + length * std::cos(angle), from.y + length * std::sin(angle)},
           size * thickness, level);
  }
  return picture;
}

// Two sets of threads at right angles, which wander a little. `shade` is given their phases.
template <typename Shade>
Picture woven(int width, int height, float period, Dice& dice, const Shade& shade) {
  const float angle = dice.chance(0.4F) ? 0 : dice.within(0, kTurn);
  const float along = std::cos(angle) / period;
  const float across = std::sin(angle) / period;
  const float slack = dice.within(0, 0.7F);
  const float contrast = dice.within(20, 95);
  return hills(width, height, 40, 40, dice).map([&](float hill, int column, int row) {
    const auto x = static_cast<float>(column);
    const auto y = static_cast<float>(row);
    const float warp = along * x + across * y + slack * hill;
    const float weft = along * y - across * x - slack * hill;
    return 125 + 12 * hill + contrast * shade(warp, weft);
  });
}

// Ink from 0 to 1. Strokes join the points of a grid, as most of those in Latin letters do.
Picture letter(int size, float thickness, Dice& dice) {
  Picture ink(size * 2 / 3, size);
  const auto grid_point = [&](int column, int row) {
    return Point{0.7F + static_cast<float>(column * (ink.width - 3)) / 2,
                 0.7F + static_cast<float>(row * (size - 3)) / 3};
  };
  int column = dice.between(0, 2);
  int row = dice.between(0, 3);
  for (int strokes = dice.between(3, 6); strokes > 0; --strokes) {
    const Point from = grid_point(column, row);
    const int direction = dice.between(0, 4);
    if (direction <= 2) row = 1 + (row + dice.between(0, 1)) % 3;
    if (direction >= 2) column = (column + dice.between(1, 2)) % 3;
    stroke(ink, from, grid_point(column, row), thickness, 1);
  }
  return ink;
}

}  // namespace

void stroke(Picture& picture, Point from, Point to, float thickness, float level) {
  const float reach = thickness / 2 + 0.5F;
  const Point along{to.x - from.x, to.y - from.y};
  const float per_length = 1 / std::max(along.x * along.x + along.y * along.y, 1e-6F);
  const int left = std::max(static_cast<int>(std::min(from.x, to.x) - reach + 1), 0);
  const int top = std::max(static_cast<int>(std::min(from.y, to.y) - reach + 1), 0);
  const int right = std::min(static_cast<int>(std::max(from.x, to.x) + reach), picture.width - 1);
  const int bottom = std::min(static_cast<int>(std::max(from.y, to.y) + reach), picture.height - 1);
  for (int y = top; y <= bottom; ++y) {
    for (int x = left; x <= right; ++x) {
      const Point offset{static_cast<float>(x) - from.x, static_cast<float>(y) - from.y};
      const float share =
          std::clamp((offset.x * along.x + offset.y * along.y) * per_length, 0.0F, 1.0F);
      const Point aside{offset.x - share * along.x, offset.y - share * along.y};
      const float distance = std::sqrt(aside.x * aside.x + aside.y * aside.y);
      picture.at(x, y) += std::clamp(reach - distance, 0.0F, 1.0F) * (level - picture.at(x, y));
    }
  }
}

Picture hills(int width, int height, float spacing_x, float spacing_y, Dice& dice) {
  Picture knots(static_cast<int>(static_cast<float>(width) / spacing_x) + 2,
                static_cast<int>(static_cast<float>(height) / spacing_y) + 2);
  for (float& knot : knots.samples) knot = dice.within(-1, 1);
  const auto ease = [](float position, const auto& knot) {
    const int before = static_cast<int>(position);
    const float t = position - static_cast<float>(before);
    return knot(before) + t * t * (3 - 2 * t) * (knot(before + 1) - knot(before));
  };
  const Picture rows = Picture(width, knots.height).map([&](float, int x, int y) {
    return ease(static_cast<float>(x) / spacing_x, [&](int i) { return knots.at(i, y); });
  });
  return Picture(width, height).map([&](float, int x, int y) {
    return ease(static_cast<float>(y) / spacing_y, [&](int i) { return rows.at(x, i); });
  });
}

Picture leaves(int width, int height, Dice& dice) {
  const float contrast = dice.within(0.4F, 1.6F);
  const float middle = dice.within(90, 145);
  return test::fallen_leaves(width, height, dice.seed()).map([&](float value, int, int) {
    return std::clamp(middle + contrast * (value - 128), 0.0F, 255.0F);
  });
}

Picture smooth(int width, int height, Dice& dice) {
  const float middle = dice.within(50, 200);
  Picture picture = hills(width, height, 170, 110, dice).map([&](float hill, int, int) {
    return middle + 40 * hill;
  });
  for (int shapes = dice.between(0, 14); shapes > 0; --shapes) {
    const Point from = anywhere(picture, dice);
    const Point to{from.x + dice.within(-60, 60), from.y + dice.within(-60, 60)};
    const float thickness = dice.log_within(1, 60);
    stroke(picture, from, to, thickness, dice.within(10, 245));
  }
  return picture;
}

Picture landscape(int width, int height, Dice& dice) {
  const Picture sky = smooth(width, height, dice);
  const Painter texture = dice.pick<Painter>({gravel, grass, bark});
  const Picture ground = texture(width / 2, height / 2, dice);
  const Picture areas = hills(width, height, 130, 70, dice);
  return leaves(width, height, dice).map([&](float leaf, int x, int y) {
    const float area = areas.at(x, y);
    const float other = area > 0 ? sky.at(x, y) : ground.around(x, y);
    return leaf + std::clamp(60 * (std::abs(area) - 0.2F), 0.0F, 1.0F) * (other - leaf);
  });
}

Picture gravel(int width, int height, Dice& dice) {
  const float thickness = dice.within(2.5F, 6);
  return strewn(width, height, thickness, thickness / 3, dice);
}

Picture grass(int width, int height, Dice& dice) {
  const float thickness = dice.within(1, 2);
  const float length = dice.within(6, 12);
  return strewn(width, height, thickness, length, dice);
}

Picture cloth(int width, int height, Dice& dice) {
  const float period = dice.log_within(3, 10);
  return woven(width, height, period, dice, [](float warp, float weft) {
    return 0.7F * wave(warp) * wave(weft) + 0.3F * wave(warp);
  });
}

Picture netting(int width, int height, Dice& dice) {
  const float period = dice.log_within(4, 14);
  return woven(width, height, period, dice, [](float warp, float weft) {
    const float thread = std::max({wave(warp), wave(weft), 0.0F});
    return 2 * thread * thread - 1;
  });
}

Picture bark(int width, int height, Dice& dice) {
  const float spacing = dice.within(3, 8);
  const float contrast = dice.within(50, 160);
  const Picture ridges = hills(width, height, spacing, 5 * spacing, dice);
  return hills(width, height, spacing / 2, spacing, dice).map([&](float flake, int x, int y) {
    return 40 + contrast * std::sqrt(std::abs(ridges.at(x, y) + 0.3F * flake));
  });
}

Picture text(int width, int height, Dice& dice) {
  const int size = dice.between(9, 20);
  const float thickness = dice.within(0.08F, 0.13F) * static_cast<float>(size);
  std::vector<Picture> alphabet;
  while (alphabet.size() < 26) alphabet.push_back(letter(size, thickness, dice));
  float paper = dice.chance(0.5F) ? 255 : dice.within(190, 250);
  float ink = dice.chance(0.5F) ? 0 : dice.within(10, 90);
  if (dice.chance(0.3F)) std::swap(paper, ink);

  Picture page(width, height, paper);
  const int line_spacing = size + dice.between(0, size / 2);
  const int advance = alphabet[0].width;
  for (int top = 1; top + size <= height; top += line_spacing) {
    const int end = dice.chance(0.15F) ? dice.between(0, width) : width;
    for (int left = 1; left + advance <= end; left += advance) {
      if (dice.chance(0.17F)) continue;
      const Picture& shape = alphabet[static_cast<size_t>(dice.between(0, 25))];
      for (int y = 0; y < size; ++y) {
        for (int x = 0; x < advance; ++x)
          page.at(left + x, top + y) += shape.at(x, y) * (ink - paper);
      }
    }
  }
  return page;
}

Picture chart(int width, int height, Dice& dice) {
  const int grid = dice.between(6, 40);
  const int hatching = dice.between(3, 7);
  const Picture bars = hills(width / 24 + 1, 1, 1, 1, dice);
  Picture picture = Picture(width, height).map([&](float, int x, int y) {
    const float bar_top = static_cast<float>(height) * (0.7F + 0.3F * bars.at(x / 24, 0));
    if (x % 24 < 18 && static_cast<float>(y) > bar_top) return (x + y) % hatching == 0 ? 30 : 220;
    return x % grid == 0 || y % grid == 0 ? 190 : 255;
  });
  for (int curves = dice.between(1, 8); curves > 0; --curves) {
    const float level = dice.within(0, 150);
    const float roughness = dice.log_within(1, 15);
    for (Point from{0, anywhere(picture, dice).y}; from.x < static_cast<float>(width);) {
      const Point to{from.x + 3, from.y + roughness * dice.normal()};
      stroke(picture, from, to, 1.2F, level);
      from = to;
    }
  }
  return picture;
}

}  // namespace sureband::sweep
