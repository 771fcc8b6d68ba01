// Frames in any layout, addressed one sample at a time with no help from the library's kernels.
#ifndef SUREBAND_TESTS_PIXEL_FRAMES_H_
#define SUREBAND_TESTS_PIXEL_FRAMES_H_

#include <doctest/doctest.h>

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "port/target.h"
#include "src/pixel/geometry.h"
#include "tests/support/scramble.h"

namespace sureband::pixel_test {

#if defined(SUREBAND_TEST_EMULATED) && SUREBAND_TEST_EMULATED
inline constexpr bool kEmulated = true;
#else
inline constexpr bool kEmulated = false;
#endif

// Every layout, and every depth that takes a path of its own.
inline constexpr const char* kFormatNames[] = {
    "gray",          "gray10le",      "gray16le",      "grayf32le",     "yuv420p",
    "yuv422p",       "yuv444p12le",   "yuv411p",       "yuv420p10le",   "nv12",
    "nv21",          "p010le",        "p016le",        "yuyv422",       "uyvy422",
    "rgb24",         "bgr24",         "rgba",          "bgra",          "argb",
    "abgr",          "rgb48le",       "bgra64le",      "rgbf32le",      "rgbaf32le",
    "SRGGB8",        "SGRBG10",       "SGBRG14",       "SBGGR16",       "SRGGB10_CSI2P",
    "SGRBG12_CSI2P", "SGBRG10_CSI2P", "SBGGR12_CSI2P", "SGRBG14_CSI2P", "R10_CSI2P",
    "R12_CSI2P",     "Y14P",          "NV16",          "NV61",          "NV24",
    "NV42",          "YVU420",        "YVU422",        "YVU444",        "YVYU",
    "VYUY"};

inline Format format_named(const char* name) {
  Format format;
  REQUIRE(parse_format(name, format).ok());
  return format;
}

inline std::vector<detail::Target> all_targets() {
  std::vector<detail::Target> targets;
  while (detail::nth_target(static_cast<uint32_t>(targets.size())).name != nullptr) {
    targets.push_back(detail::nth_target(static_cast<uint32_t>(targets.size())));
  }
  REQUIRE(!targets.empty());
  return targets;
}

inline bool holds(const char* name, int width, int height) {
  detail::Geometry geometry;
  return detail::describe(format_named(name), static_cast<uint32_t>(width),
                          static_cast<uint32_t>(height), geometry)
      .ok();
}

struct Placement {
  size_t offset = 0;   // Bytes before each plane.
  size_t padding = 0;  // Bytes between rows. None follow the last, so a sanitizer sees an overrun.
  bool bottom_up = false;
};

struct Site {
  int group;
  int component;
  int x;
  int y;
};

// Every byte that is not a sample holds garbage, which depends only on its position.
class Frame {
 public:
  Frame(const char* name, int width, int height, const Placement& placement = {}) {
    REQUIRE(detail::describe(format_named(name), static_cast<uint32_t>(width),
                             static_cast<uint32_t>(height), geometry_)
                .ok());
    for (int plane = 0; plane < geometry_.plane_count; ++plane) {
      const int step = geometry_.plane_scale_y[plane];
      const size_t stride = geometry_.row_bytes[plane] + placement.padding;
      const size_t last_row = static_cast<size_t>((height - 1) / step) * stride;
      planes_[plane].resize(placement.offset + last_row + geometry_.row_bytes[plane]);
      uint32_t position = 0;
      for (uint8_t& byte : planes_[plane]) byte = static_cast<uint8_t>(scramble(++position));
      top_[plane] = placement.offset + (placement.bottom_up ? last_row : 0);
      stride_[plane] = static_cast<ptrdiff_t>(stride) * (placement.bottom_up ? -1 : 1);
    }
  }

  [[nodiscard]] const detail::Geometry& geometry() const { return geometry_; }
  Source source(int first_row = 0) { return image<const void>(first_row); }
  Destination destination(int first_row = 0) { return image<void>(first_row); }

  template <typename Visit>
  void for_each_site(const Visit& visit) const {
    for (int g = 0; g < geometry_.group_count; ++g) {
      const detail::Group& group = geometry_.groups[g];
      for (int c = 0; c < group.components; ++c) {
        for (int y = 0; y < group.height; ++y) {
          for (int x = 0; x < group.width; ++x) visit(Site{g, c, x, y});
        }
      }
    }
  }

  template <typename ValueAt>
  void fill(const ValueAt& value_at) {
    for_each_site([&](const Site& site) { set(site, value_at(site)); });
  }

  float get(const Site& site) {
    const Address address = find(site);
    const int bits = static_cast<int>(geometry_.format.bits);
    if (address.packed) {
      int low = 0;
      for (int i = 0, bit = address.shift; i < bits - 8; ++i, ++bit) {
        low |= (address.shared[bit / 8] >> bit % 8 & 1) << i;
      }
      return static_cast<float>(*address.own << (bits - 8) | low);
    }
    if (bits == 8) return *address.own;
    if (bits <= 16)
      return static_cast<float>((address.own[0] | address.own[1] << 8) >> address.shift);
    float value = 0;
    std::memcpy(&value, address.own, sizeof(value));
    return value;
  }

  void set(const Site& site, float value) {
    const Address address = find(site);
    const int bits = static_cast<int>(geometry_.format.bits);
    if (bits == 32) {
      std::memcpy(address.own, &value, sizeof(value));
      return;
    }
    const int code = static_cast<int>(value);
    if (address.packed) {
      *address.own = static_cast<uint8_t>(code >> (bits - 8));
      for (int i = 0, bit = address.shift; i < bits - 8; ++i, ++bit) {
        uint8_t& byte = address.shared[bit / 8];
        byte = static_cast<uint8_t>((byte & ~(1 << bit % 8)) | (code >> i & 1) << bit % 8);
      }
      return;
    }
    address.own[0] = static_cast<uint8_t>(code << address.shift);
    if (bits > 8) address.own[1] = static_cast<uint8_t>(code << address.shift >> 8);
  }

  // Padding included.
  [[nodiscard]] bool same_bytes(const Frame& other) const {
    return planes_[0] == other.planes_[0] && planes_[1] == other.planes_[1] &&
           planes_[2] == other.planes_[2];
  }

 private:
  struct Address {
    uint8_t* own = nullptr;
    uint8_t* shared = nullptr;  // CSI2P only.
    int shift = 0;              // Within the shared bytes if there are any, or else the word.
    bool packed = false;
  };

  uint8_t* row(int plane, int y) {
    return planes_[plane].data() + top_[plane] + y * stride_[plane];
  }

  template <typename Void>
  BasicImage<Void> image(int first_row) {
    BasicImage<Void> result;
    result.first_row = static_cast<uint32_t>(first_row);
    for (int plane = 0; plane < geometry_.plane_count; ++plane) {
      result.data[plane] = row(plane, first_row / geometry_.plane_scale_y[plane]);
      result.stride[plane] = stride_[plane];
    }
    return result;
  }

  Address sample(int plane, int y, int index) {
    const int bits = static_cast<int>(geometry_.format.bits);
    const int offset = index * ((bits + 7) / 8);
    return {row(plane, y) + offset, nullptr,
            geometry_.format.layout == Layout::p010 ? 16 - bits : 0};
  }

  // Spells a layout's memory order, with g for the green beside red and h for the other.
  static int position(const std::string& order, const char* components, int component) {
    return static_cast<int>(order.find(components[component]));
  }

  Address find_bayer(const Site& site) {
    constexpr const char* kTiles[] = {"rghb", "grbh", "hbrg", "bhgr"};
    const int index = static_cast<int>(geometry_.format.layout) - static_cast<int>(Layout::rggb);
    const int corner = position(kTiles[index % 4], "rghb", site.component);
    const int x = 2 * site.x + corner % 2;
    const int y = 2 * site.y + corner / 2;
    return index < 4 ? sample(0, y, x) : packed_sample(y, x);
  }

  Address packed_sample(int y, int x) {
    const int bits = static_cast<int>(geometry_.format.bits);
    const int sharing = bits == 12 ? 2 : 4;
    uint8_t* start = row(0, y) + ptrdiff_t{x / sharing} * (sharing * bits / 8);
    return {start + x % sharing, start + sharing, x % sharing * (bits - 8), true};
  }

  [[nodiscard]] bool is_one_of(std::initializer_list<Layout> layouts) const {
    return std::count(layouts.begin(), layouts.end(), geometry_.format.layout) != 0;
  }

  Address find(const Site& site) {
    const Layout layout = geometry_.format.layout;
    const auto [group, c, x, y] = site;
    if (geometry_.family == detail::Family::bayer) return find_bayer(site);
    if (geometry_.family == detail::Family::rgb) {
      constexpr const char* kOrders[] = {"rgb", "bgr", "rgba", "bgra", "argb", "abgr"};
      const char* order = kOrders[static_cast<int>(layout) - static_cast<int>(Layout::rgb)];
      return sample(0, y, x * geometry_.groups[0].components + position(order, "rgba", c));
    }
    if (layout == Layout::gray_csi2p) return packed_sample(y, x);
    const bool cr_first = is_one_of({Layout::nv21, Layout::nv61, Layout::nv42, Layout::yvu420p,
                                     Layout::yvu422p, Layout::yvu444p, Layout::yvyu, Layout::vyuy});
    const int place = group == 1 && cr_first ? 1 - c : c;
    if (is_one_of({Layout::yuyv, Layout::yvyu})) {
      return sample(0, y, group == 0 ? 2 * x : 4 * x + 2 * place + 1);
    }
    if (is_one_of({Layout::uyvy, Layout::vyuy})) {
      return sample(0, y, group == 0 ? 2 * x + 1 : 4 * x + 2 * place);
    }
    if (group == 0 || geometry_.plane_count == 3) return sample(group + place, y, x);
    return sample(1, y, 2 * x + place);
  }

  detail::Geometry geometry_;
  std::vector<uint8_t> planes_[SUREBAND_MAX_PLANES];
  size_t top_[SUREBAND_MAX_PLANES] = {};
  ptrdiff_t stride_[SUREBAND_MAX_PLANES] = {};
};

inline uint32_t random_bits(const Site& site) {
  return scramble(
      static_cast<uint32_t>(((site.y * 4099 + site.x) * 2 + site.group) * 4 + site.component + 1));
}

}  // namespace sureband::pixel_test

#endif  // SUREBAND_TESTS_PIXEL_FRAMES_H_
