#include "src/pixel/geometry.h"

#include <array>

#include "tests/pixel/frames.h"

namespace sureband::pixel_test {
namespace {

TEST_CASE("pixel: planes have the sizes that drivers give them, with odd chroma rounded up") {
  struct Case {
    const char* name;
    size_t width;
    std::array<size_t, 3> row_bytes;
    int last_group_height;
  };
  const Case cases[] = {
      {"grayf32le", 5, {20}, 7},
      {"yuv420p", 5, {5, 3, 3}, 4},
      {"yuv422p10le", 5, {10, 6, 6}, 7},
      {"yuv411p", 5, {5, 2, 2}, 7},
      {"nv12", 5, {5, 6}, 4},
      {"p010le", 5, {10, 12}, 4},
      {"NV16", 5, {5, 6}, 7},
      {"NV42", 5, {5, 10}, 7},
      {"Y14P", 8, {14}, 7},
      {"yuyv422", 6, {12}, 7},
      {"rgb48le", 5, {30}, 7},
      {"SRGGB10_CSI2P", 1296, {1620}, 4},
      {"SRGGB12_CSI2P", 6, {9}, 4},
  };
  for (const Case& expected : cases) {
    INFO(std::string(expected.name));
    const detail::Geometry geometry =
        Frame(expected.name, static_cast<int>(expected.width), expected.name[0] == 'S' ? 8 : 7)
            .geometry();
    for (size_t plane = 0; plane < 3; ++plane) {
      CHECK(geometry.row_bytes[plane] == expected.row_bytes[plane]);
    }
    CHECK(geometry.groups[geometry.group_count - 1].height == expected.last_group_height);
  }
}

TEST_CASE("pixel: a size or depth that the layout cannot hold is refused by name") {
  struct Case {
    Format format;
    uint32_t width;
    uint32_t height;
    const char* field;
  };
  const Case cases[] = {
      {{Layout::gray, 8}, 0, 4, "width"},
      {{Layout::gray, 8}, SUREBAND_MAX_WIDTH + 1, 4, "width"},
      {{Layout::gray, 8}, 4, 0, "height"},
      {{Layout::gray, 8}, 4, UINT32_MAX, "height"},
      {{Layout::rggb, 8}, 5, 4, "width"},
      {{Layout::rggb, 8}, 4, 5, "height"},
      {{Layout::uyvy, 8}, 5, 4, "width"},
      {{Layout::rggb_csi2p, 10}, 6, 4, "width"},
      {{Layout::rggb_csi2p, 14}, 6, 4, "width"},
      {{Layout::gray_csi2p, 12}, 5, 4, "width"},
      {{Layout::rggb_csi2p, 16}, 4, 4, "format.bits"},
      {{Layout::gray, 7}, 4, 4, "format.bits"},
      {{Layout::gray, 17}, 4, 4, "format.bits"},
      {{Layout::yuv420p, 32}, 4, 4, "format.bits"},
      {{Layout::nv12, 10}, 4, 4, "format.bits"},
      {{Layout::p010, 8}, 4, 4, "format.bits"},
      {{Layout::yuyv, 10}, 4, 4, "format.bits"},
      {{static_cast<Layout>(34), 8}, 4, 4, "format.layout"},
  };
  for (const Case& bad : cases) {
    detail::Geometry geometry;
    const Status status = detail::describe(bad.format, bad.width, bad.height, geometry);
    INFO(std::string(status.message));
    CHECK(status.code == Code::invalid_argument);
    CHECK(std::string(status.message).find(bad.field) == 0);
    CHECK(geometry.width == 0);
  }
}

TEST_CASE("pixel: a frame is refused exactly when its bytes overflow the address space") {
  CHECK(holds("gray", 65536, 32767));
  CHECK(holds("gray", 65536, 32768) == (sizeof(size_t) == 8));
  CHECK(holds("yuv444p", 65536, 16384) == (sizeof(size_t) == 8));
  CHECK(holds("rgbaf32le", SUREBAND_MAX_WIDTH, SUREBAND_MAX_HEIGHT) == (sizeof(size_t) == 8));
}

}  // namespace
}  // namespace sureband::pixel_test
