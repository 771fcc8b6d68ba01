#include "src/pixel/rows.h"

#include <algorithm>
#include <cstring>

#include "src/pixel/cells.h"
#include "src/pixel/csi2p.h"
#include "src/pixel/layouts.h"

namespace sureband::detail {
namespace {

// What the kernels cannot reach in place (a tail, a misaligned row, CSI2P) passes through a buffer
// of this size on the stack.
constexpr int kStageBytes = kAllFormats ? kMaxLanes * kMaxCellBytes : kMaxLanes;
constexpr int kCsi2pStageBytes = kStageBytes * 12 / 16 + kCsi2pSlack;

// The part of a span that lies in one plane.
struct Run {
  Cell cell;
  int plane = 0;
  const uint8_t* components = nullptr;  // One for each of the cell's fields.
  int csi2p_bits = 0;                   // If set, cells exist only in the staging buffer.

  [[nodiscard]] size_t stored_bytes(int columns) const {
    const bool packed = kAllFormats && csi2p_bits != 0;
    return static_cast<size_t>(packed ? columns * csi2p_bits / 4 : columns * cell.bytes);
  }

  // How many leading columns the kernels can take straight from `bytes`.
  [[nodiscard]] int direct_columns(const uint8_t* bytes, int count) const {
    const auto low_address_bits = static_cast<uintptr_t>(alignment_of(cell) - 1);
    const bool aligned = (reinterpret_cast<uintptr_t>(bytes) & low_address_bits) == 0;
    return aligned && csi2p_bits == 0 ? count / kMaxLanes * kMaxLanes : 0;
  }

  [[nodiscard]] int stage_columns() const {
    return kStageBytes / cell.bytes / kMaxLanes * kMaxLanes;
  }
};

constexpr int whole_vectors(int count) { return (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes; }

int run_count(const Geometry& geometry, const RowSpan& span) {
  const bool planar = facts_of(geometry.format.layout).storage == Storage::planar;
  return planar ? geometry.groups[span.group].components : 1;
}

Run locate(const Geometry& geometry, const RowSpan& span, int index) {
  static constexpr uint8_t kLuma[] = {0};
  const Layout layout = geometry.format.layout;
  const LayoutFacts& facts = facts_of(layout);
  const int bits = static_cast<int>(geometry.format.bits);
  int field_bytes = sample_bytes(geometry.format.bits);
  Run run;
  Cell& cell = run.cell;
  cell.fields = geometry.groups[span.group].components;
  cell.mask = bits == 8 ? 0xFFU : 0xFFFFU;
  cell.max_code = geometry.max_code;
  run.components = span.group + 1 < geometry.group_count ? kLuma : facts.order;

  if (facts.storage == Storage::planar) {
    cell.fields = 1;
    run.plane = span.group + index;
    run.components = facts.order + index;
  } else if (facts.storage == Storage::semi_planar) {
    run.plane = span.group;
  } else if (facts.storage == Storage::packed_422) {
    const bool in_odd_bytes = (span.group == 0) == (layout == Layout::uyvy);
    field_bytes = 2;
    cell.shift = in_odd_bytes ? 8 : 0;
    cell.foreign_bits = in_odd_bytes ? 0x00FF00FFU : 0xFF00FF00U;
  } else if (facts.family == Family::bayer) {
    cell.fields = 2;
    if (span.frame_row % 2 != 0) run.components += 2;
    if (facts.storage == Storage::csi2p) run.csi2p_bits = bits;
  }
  if (layout == Layout::p010 || facts.storage == Storage::csi2p) {
    cell.shift = 16 - bits;
    cell.mask = static_cast<uint32_t>(geometry.max_code);
  }
  cell.bytes = cell.fields * field_bytes;
  return run;
}

template <typename Byte, typename Void>
Byte* first_byte(const Geometry& geometry, const BasicImage<Void>& image, const RowSpan& span,
                 const Run& run) {
  const int halve = geometry.plane_step_y[run.plane] - 1;
  const int row = (span.frame_row >> halve) - static_cast<int>(image.first_row >> halve);
  return static_cast<Byte*>(image.data[run.plane]) + row * image.stride[run.plane] +
         run.stored_bytes(span.first);
}

// The working rows of a run's fields, from some column on.
template <typename Float>
struct FieldRows {
  FieldRows(const Run& run, Float* const* component_rows, int column) {
    for (int field = 0; field < run.cell.fields; ++field) {
      rows[field] = component_rows[run.components[field]] + column;
    }
  }
  Float* rows[SUREBAND_MAX_COMPONENTS] = {};
};

struct Stage {
  alignas(16) uint16_t words[kStageBytes / 2] = {};

  uint8_t* cells() { return reinterpret_cast<uint8_t*>(words); }
};

void fill_stage(Target target, const Run& run, const uint8_t* bytes, int count, Stage& stage) {
  if constexpr (kAllFormats) {
    if (run.csi2p_bits != 0) {
      uint8_t packed[kCsi2pStageBytes] = {};
      std::memcpy(packed, bytes, run.stored_bytes(count));
      return expand_csi2p(target, run.csi2p_bits, packed, 2 * whole_vectors(count), stage.words);
    }
  }
  static_cast<void>(target);
  std::memcpy(stage.words, bytes, run.stored_bytes(count));
}

void drain_stage(Target target, const Run& run, const Stage& stage, int count, uint8_t* bytes) {
  if constexpr (kAllFormats) {
    if (run.csi2p_bits != 0) {
      uint8_t packed[kCsi2pStageBytes];
      compress_csi2p(target, run.csi2p_bits, stage.words, 2 * whole_vectors(count), packed);
      std::memcpy(bytes, packed, run.stored_bytes(count));
      return;
    }
  }
  static_cast<void>(target);
  std::memcpy(bytes, stage.words, run.stored_bytes(count));
}

void unpack_run(Target target, const Run& run, const uint8_t* bytes, int count,
                float* const* rows) {
  int x = run.direct_columns(bytes, count);
  if (x > 0) unpack_cells(target, run.cell, bytes, x, FieldRows(run, rows, 0).rows);
  if (x == count) return;
  Stage stage;
  for (const int step = run.stage_columns(); x < count; x += step) {
    const int columns = std::min(step, count - x);
    fill_stage(target, run, bytes + run.stored_bytes(x), columns, stage);
    unpack_cells(target, run.cell, stage.cells(), whole_vectors(columns),
                 FieldRows(run, rows, x).rows);
  }
}

void pack_run(Target target, const Run& run, const float* const* rows, int count, uint8_t* bytes) {
  int x = run.direct_columns(bytes, count);
  if (x > 0) pack_cells(target, run.cell, FieldRows(run, rows, 0).rows, x, bytes);
  if (x == count) return;
  Stage stage;
  for (const int step = run.stage_columns(); x < count; x += step) {
    const int columns = std::min(step, count - x);
    uint8_t* stored = bytes + run.stored_bytes(x);
    if (run.cell.foreign_bits != 0) fill_stage(target, run, stored, columns, stage);
    pack_cells(target, run.cell, FieldRows(run, rows, x).rows, whole_vectors(columns),
               stage.cells());
    drain_stage(target, run, stage, columns, stored);
  }
}

}  // namespace

void unpack_row(Target target, const Geometry& geometry, const Source& source, const RowSpan& span,
                float* const* rows) {
  for (int index = 0; index < run_count(geometry, span); ++index) {
    const Run run = locate(geometry, span, index);
    unpack_run(target, run, first_byte<const uint8_t>(geometry, source, span, run), span.count,
               rows);
  }
}

void pack_row(Target target, const Geometry& geometry, const float* const* rows,
              const RowSpan& span, const Destination& destination) {
  for (int index = 0; index < run_count(geometry, span); ++index) {
    const Run run = locate(geometry, span, index);
    pack_run(target, run, rows, span.count, first_byte<uint8_t>(geometry, destination, span, run));
  }
}

}  // namespace sureband::detail
