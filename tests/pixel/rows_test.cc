#include "src/pixel/rows.h"

#include <algorithm>
#include <limits>

#include "tests/pixel/frames.h"

namespace sureband::pixel_test {
namespace {

using detail::Geometry;
using detail::kMaxLanes;
using detail::RowPiece;
using detail::Target;

constexpr int kColumns = 144;
constexpr float kUnwritten = -77;

struct WorkingRows {
  WorkingRows() {
    for (auto& row : values) std::fill_n(row, kColumns + kMaxLanes, kUnwritten);
  }
  alignas(64) float values[4][kColumns + kMaxLanes] = {};
  float* rows[4] = {values[0], values[1], values[2], values[3]};
};

float full_range_value(const Geometry& geometry, const Site& site) {
  const uint32_t bits = random_bits(site);
  if (geometry.format.bits == 32) return static_cast<float>(bits % 100000) * 0.37F - 9000;
  return static_cast<float>(bits >> (32 - geometry.format.bits));
}

// Unpacks a span of a group's row from `from`, and packs it into `to`. Returns the number of
// working values that are wrong or lie past the span's last vector.
int copy_span(Target target, Frame& from, const RowPiece& group_span, Frame& to) {
  const Geometry& geometry = from.geometry();
  const detail::Group& group = geometry.groups[group_span.group];
  const int y = group_span.frame_row;
  const int end = std::min((y + 1) * group.scale_y, geometry.height);
  const bool bayer = geometry.family == detail::Family::bayer;
  WorkingRows working;
  RowPiece span = group_span;
  for (span.frame_row = bayer ? end - 2 : end - 1; span.frame_row < end; ++span.frame_row) {
    detail::unpack_row(target, geometry, from.source(span.frame_row / 2), span, working.rows);
    detail::pack_row(target, geometry, working.rows, span, to.destination(span.frame_row));
  }
  int wrong = 0;
  for (int c = 0; c < group.components; ++c) {
    for (int x = 0; x < span.count; ++x) {
      wrong += working.values[c][x] == from.get({span.group, c, span.first + x, y}) ? 0 : 1;
    }
    const int past = (span.count + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
    wrong += working.values[c][past] == kUnwritten ? 0 : 1;
  }
  return wrong;
}

// After each span, the destination must differ from before in that span's samples alone.
bool copies_span_by_span(Target target, Frame& from, Frame to, int span_columns) {
  Frame expected = to;
  for (int g = 0; g < from.geometry().group_count; ++g) {
    const detail::Group& group = from.geometry().groups[g];
    for (int y = 0; y < group.height; ++y) {
      for (int first = (group.width - 1) / span_columns * span_columns; first >= 0;
           first -= span_columns) {
        const int count = std::min(span_columns, group.width - first);
        if (copy_span(target, from, {g, y, first, count}, to) != 0) return false;
        for (int i = 0; i < count * group.components; ++i) {
          const Site site{g, i / count, first + i % count, y};
          expected.set(site, from.get(site));
        }
        if (!to.same_bytes(expected)) return false;
      }
    }
  }
  return true;
}

TEST_CASE("pixel: every layout unpacks and packs each span, and touches nothing else") {
  for (const char* name : kFormatNames) {
    for (int width = 1; width <= 140; width += kEmulated && width > 3 ? 17 : 1) {
      const int height = holds(name, width, 3) ? 3 : 4;
      if (!holds(name, width, height)) continue;
      const auto variant = static_cast<size_t>(scramble(static_cast<uint32_t>(width)));
      const Placement placement{variant % 4, variant / 4 % 6, variant / 32 % 2 == 1};
      const Frame blank(name, width, height, placement);
      Frame from = blank;
      from.fill([&](const Site& site) { return full_range_value(from.geometry(), site); });
      for (const Target target : all_targets()) {
        INFO(std::string(name), " width ", width, " on ", std::string(target.name));
        CHECK(copies_span_by_span(target, from, blank, kColumns));
        CHECK(copies_span_by_span(target, from, blank, 2 * kMaxLanes));
      }
    }
  }
}

struct Literal {
  const char* name;
  int width;
  int group;
  int frame_row;
  std::vector<uint8_t> bytes;
  std::vector<std::vector<float>> components;  // Empty for those that the row does not hold.
};

TEST_CASE("pixel: packed layouts match literal bytes") {
  const Literal literals[] = {
      {"SRGGB10_CSI2P", 4, 0, 0, {0, 0, 0, 0, 0xE4}, {{0, 2}, {1, 3}}},
      {"SBGGR10_CSI2P",
       8,
       0,
       0,
       {0xFF, 0x80, 0x01, 0x12, 0x1B, 1, 2, 3, 4, 0x40},
       {{}, {}, {514, 72, 8, 17}, {1023, 5, 4, 12}}},
      {"SGRBG12_CSI2P",
       4,
       0,
       1,
       {0xAB, 0x12, 0x3C, 0x00, 0xFF, 0xF1},
       {{}, {}, {0x123, 0xFFF}, {0xABC, 0x001}}},
      {"SRGGB14_CSI2P", 4, 0, 0, {0xFF, 1, 2, 0, 0xBF, 0x30, 0x82}, {{16383, 163}, {66, 32}}},
      {"R10_CSI2P", 4, 0, 0, {0, 1, 0, 0xFF, 0xE4}, {{0, 5, 2, 1023}}},
      {"R12_CSI2P", 2, 0, 0, {0xAB, 0x12, 0x3C}, {{0xABC, 0x123}}},
      {"NV61", 3, 1, 1, {1, 2, 3, 4}, {{2, 4}, {1, 3}}},
      {"NV24", 2, 1, 0, {1, 2, 3, 4}, {{1, 3}, {2, 4}}},
      {"YVYU", 2, 1, 0, {0, 2, 0, 4}, {{4}, {2}}},
      {"VYUY", 2, 1, 0, {1, 0, 3, 0}, {{3}, {1}}},
      {"SGBRG8", 2, 0, 0, {1, 2}, {{}, {}, {1}, {2}}},
      {"SGBRG12", 2, 0, 1, {0x34, 0x02, 0xFF, 0x0F}, {{0x234}, {0xFFF}}},
      {"gray16le", 2, 0, 0, {0xE8, 0x03, 0xE9, 0x03}, {{1000, 1001}}},
      {"grayf32le", 1, 0, 0, {0, 0, 0x20, 0xC0}, {{-2.5F}}},
      {"p010le", 2, 0, 0, {0x40, 0x00, 0xC0, 0xFF}, {{1, 1023}}},
      {"p010le", 2, 1, 0, {0x00, 0x80, 0x80, 0x00}, {{512}, {2}}},
      {"nv12", 3, 1, 0, {1, 2, 3, 4}, {{1, 3}, {2, 4}}},
      {"nv21", 3, 1, 0, {1, 2, 3, 4}, {{2, 4}, {1, 3}}},
      {"yuyv422", 2, 0, 0, {1, 0, 3, 0}, {{1, 3}}},
      {"yuyv422", 2, 1, 0, {0, 2, 0, 4}, {{2}, {4}}},
      {"uyvy422", 2, 0, 0, {0, 2, 0, 4}, {{2, 4}}},
      {"uyvy422", 2, 1, 0, {1, 0, 3, 0}, {{1}, {3}}},
      {"bgr24", 2, 0, 0, {1, 2, 3, 4, 5, 6}, {{3, 6}, {2, 5}, {1, 4}}},
      {"bgra", 1, 0, 0, {1, 2, 3, 255}, {{3}, {2}, {1}, {255}}},
      {"argb", 1, 0, 0, {1, 2, 3, 255}, {{2}, {3}, {255}, {1}}},
      {"rgb48le", 1, 0, 0, {1, 0, 0, 1, 255, 255}, {{1}, {256}, {65535}}},
  };
  for (const Target target : all_targets()) {
    for (const Literal& literal : literals) {
      INFO(std::string(literal.name), " on ", std::string(target.name));
      const Geometry geometry = Frame(literal.name, literal.width, 2).geometry();
      const RowPiece span{literal.group, literal.frame_row, 0,
                          geometry.groups[literal.group].width};
      const uint8_t* in = literal.bytes.data();
      WorkingRows working;
      detail::unpack_row(target, geometry, {{in, in, in}}, span, working.rows);
      for (size_t c = 0; c < literal.components.size(); ++c) {
        const std::vector<float>& values = literal.components[c];
        CHECK(std::equal(values.begin(), values.end(), working.values[c]));
        if (values.empty()) CHECK(working.values[c][0] == kUnwritten);
      }
      std::vector<uint8_t> bytes(literal.bytes.size());
      uint8_t* out = bytes.data();
      detail::pack_row(target, geometry, working.rows, span, {{out, out, out}});
      CHECK(bytes == literal.bytes);
    }
  }
}

TEST_CASE("pixel: codes are clamped and rounded half to even on every target") {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  for (const char* name : {"gray", "gray10le", "gray16le", "p010le", "rgb24", "SRGGB12_CSI2P"}) {
    Frame frame(name, 24, 2);
    const float top = frame.geometry().max_code;
    const float given[] = {0.49999997F, 0.5F, 1.5F,       2.5F,    2.51F, -0.7F,
                           -kInfinity,  kNan, top - 0.4F, top + 1, 3e9F,  kInfinity};
    const float stored[] = {0, 0, 2, 2, 3, 0, 0, 0, top, top, top, top};
    WorkingRows working;
    for (float* row : working.rows) std::copy_n(given, 12, row);
    for (const Target target : all_targets()) {
      INFO(std::string(name), " on ", std::string(target.name));
      frame.fill([](const Site&) { return 9.0F; });
      detail::pack_row(target, frame.geometry(), working.rows,
                       {0, 0, 0, frame.geometry().groups[0].width}, frame.destination());
      for (int x = 0; x < 12; ++x) CHECK(frame.get({0, 0, x, 0}) == stored[x]);
    }
  }
}

TEST_CASE("pixel: values above the declared depth are unpacked as they are") {
  for (const char* name : {"gray10le", "yuv420p10le", "SRGGB10"}) {
    Frame frame(name, 32, 2);
    frame.fill([](const Site&) { return 65535.0F; });
    for (const Target target : all_targets()) {
      WorkingRows working;
      detail::unpack_row(target, frame.geometry(), frame.source(), {0, 0, 0, 16}, working.rows);
      CHECK(std::count(working.values[0], working.values[0] + 16, 65535.0F) == 16);
    }
  }
}

}  // namespace
}  // namespace sureband::pixel_test
