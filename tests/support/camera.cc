#include "tests/support/camera.h"

#include <algorithm>
#include <cmath>

namespace sureband::test {
namespace {

template <typename Make>
Rgb each_colour(const Make& make) {
  return {make(size_t{0}), make(size_t{1}), make(size_t{2})};
}

size_t colour_at(int x, int y) { return static_cast<size_t>(x % 2 + y % 2); }

}  // namespace

Rgb colour_scene(int width, int height) {
  const Picture grey = scene(width, height);
  return each_colour([&](size_t c) {
    const float slope = 0.15F * (static_cast<float>(c) - 1);
    return grey.map([&](float value, int x, int y) {
      return 1.2F * (value - 20) *
             (1 + slope * static_cast<float>(x - y) / static_cast<float>(width));
    });
  });
}

Rgb photographed(const Rgb& scene, float photons) {
  Random random(9);
  const Picture mosaic = scene[0].map([&](float, int x, int y) {
    const float light = std::pow(scene[colour_at(x, y)].at(x, y) / 255, 2.2F);
    const float count = photons / (colour_at(x, y) == 1 ? 1 : 1.8F);
    return photons > 0 ? (random.poisson(light * count) + 1.5F * random.normal()) / count : light;
  });
  const Rgb linear = each_colour([&](size_t c) {
    return mosaic.map([&](float value, int x, int y) {
      if (colour_at(x, y) == c) return value;
      float sum = 0;
      float count = 0;
      for (int i = 0; i < 9; ++i) {
        const int column = x + i % 3 - 1;
        const int row = y + i / 3 - 1;
        if (column < 0 || row < 0 || column >= mosaic.width || row >= mosaic.height ||
            colour_at(column, row) != c)
          continue;
        sum += mosaic.at(column, row);
        ++count;
      }
      return sum / count;
    });
  });
  return each_colour([&](size_t c) {
    return quantised(linear[c].map([&](float value, int x, int y) {
      const float others = linear[(c + 1) % 3].at(x, y) + linear[(c + 2) % 3].at(x, y);
      return 255 * std::pow(std::max(1.4F * value - 0.2F * others, 0.0F), 1 / 2.2F);
    }),
                     255);
  });
}

Picture compressed(const Picture& picture, float finest_step) {
  const Picture basis = Picture(8, 8).map([](float, int n, int k) {
    return (k == 0 ? std::sqrt(0.125) : 0.5) * std::cos(3.14159265 * (n + 0.5) * k / 8);
  });
  const auto transform = [&](const Picture& from, bool down, bool inverse) {
    return from.map([&](float, int x, int y) {
      const int k = (down ? y : x) % 8;
      float sum = 0;
      for (int n = 0; n < 8; ++n) {
        sum += (down ? from.at(x, y - k + n) : from.at(x - k + n, y)) *
               (inverse ? basis.at(k, n) : basis.at(n, k));
      }
      return sum;
    });
  };
  const Picture rounded =
      transform(transform(picture, false, false), true, false).map([&](float value, int x, int y) {
        const float step = finest_step * (1 + 0.5F * static_cast<float>(x % 8 + y % 8));
        return step * std::round(value / step);
      });
  return quantised(transform(transform(rounded, false, true), true, true), 255);
}

Rgb denoise(Config config, const Rgb& input) {
  config.format = {Layout::rgb, 8};
  Frame frame("rgb24", input[0].width, input[0].height);
  frame.fill([&](const Site& site) {
    return input[static_cast<size_t>(site.component)].at(site.x, site.y);
  });
  Frame output = Session(sized(config, input[0])).process(frame);
  return each_colour([&](size_t c) {
    return input[c].map([&](float, int x, int y) {
      return output.get({0, static_cast<int>(c), x, y});
    });
  });
}

double psnr(const Rgb& a, const Rgb& b) {
  return 10 * std::log10(3 * 255.0 * 255 / (mse(a[0], b[0]) + mse(a[1], b[1]) + mse(a[2], b[2])));
}

double gain(const Picture& input, const Picture& clean, const Config& config) {
  return psnr(denoise(config, input), clean) - psnr(input, clean);
}

double gain(const Rgb& input, const Rgb& clean) {
  return psnr(denoise(Config(), input), clean) - psnr(input, clean);
}

Picture smoothed(Picture picture, int times) {
  for (int i = 0; i < 2 * times; ++i) {
    picture = picture.map([&, down = i % 2](float value, int x, int y) {
      return value / 2 +
             (picture.around(x + 1 - down, y + down) + picture.around(x - 1 + down, y - down)) / 4;
    });
  }
  return picture;
}

}  // namespace sureband::test
