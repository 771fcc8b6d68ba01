#include "src/pixel/rows.h"

#include <algorithm>
#include <cstring>

#include "src/pixel/csi2p.h"
#include "src/pixel/fields.h"
#include "src/pixel/packets.h"

namespace sureband::detail {
namespace {

// What the kernels cannot reach in place (a tail, a misaligned row, CSI2P) passes through a buffer
// of this size on the stack.
constexpr int kStageBytes = kAllFormats ? kMaxLanes * kMaxPacketBytes : kMaxLanes;
constexpr int kCsi2pStageBytes = kStageBytes * 14 / 16 + kCsi2pSlack;

// The part of a piece that lies in one plane.
struct Run {
  Packet packet;
  int plane = 0;
  const uint8_t* components = nullptr;  // One for each of the packet's fields.
  int csi2p_bits = 0;                   // If set, packets exist only in the staging buffer.

  [[nodiscard]] size_t stored_bytes(int columns) const {
    const bool packed = kAllFormats && csi2p_bits != 0;
    return static_cast<size_t>(packed ? columns * packet.fields * csi2p_bits / 8
                                      : columns * packet.bytes);
  }

  // How many leading columns the kernels can take straight from `bytes`.
  [[nodiscard]] int direct_columns(const uint8_t* bytes, int count) const {
    const auto low_address_bits = static_cast<uintptr_t>(alignment_of(packet) - 1);
    const bool aligned = (reinterpret_cast<uintptr_t>(bytes) & low_address_bits) == 0;
    return aligned && csi2p_bits == 0 ? count / kMaxLanes * kMaxLanes : 0;
  }

  [[nodiscard]] int stage_columns() const {
    return kStageBytes / packet.bytes / kMaxLanes * kMaxLanes;
  }
};

constexpr int whole_vectors(int count) { return (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes; }

Run locate(const Geometry& geometry, const RowPiece& piece, int index) {
  const Fields fields = fields_of(geometry, piece.group, index, piece.frame_row);
  const int bits = static_cast<int>(geometry.format.bits);
  Run run{{}, fields.plane, fields.components, fields.is_csi2p ? bits : 0};
  Packet& packet = run.packet;
  packet.fields = fields.count;
  packet.bytes = fields.count * sample_bytes(geometry.format.bits);
  packet.mask = bits == 8 ? 0xFFU : 0xFFFFU;
  packet.max_code = geometry.max_code;
  if (fields.own_bytes != OwnBytes::all) {
    packet.bytes *= 2;
    packet.shift = fields.own_bytes == OwnBytes::odd ? 8 : 0;
    packet.foreign_bits = fields.own_bytes == OwnBytes::odd ? 0x00FF00FFU : 0xFF00FF00U;
  }
  if (fields.in_high_bits) {
    packet.shift = 16 - bits;
    packet.mask = static_cast<uint32_t>(geometry.max_code);
  }
  return run;
}

template <typename Byte, typename Void>
Byte* first_byte(const Geometry& geometry, const BasicImage<Void>& image, const RowPiece& piece,
                 const Run& run) {
  return row_start<Byte>(geometry, image, run.plane, piece.frame_row) +
         run.stored_bytes(piece.first);
}

// The working rows of a run's fields, from some column on.
template <typename Float>
struct FieldRows {
  FieldRows(const Run& run, Float* const* component_rows, int column) {
    for (int field = 0; field < run.packet.fields; ++field) {
      rows[field] = component_rows[run.components[field]] + column;
    }
  }
  Float* rows[SUREBAND_MAX_COMPONENTS] = {};
};

struct Stage {
  alignas(16) uint16_t words[kStageBytes / 2] = {};

  uint8_t* packets() { return reinterpret_cast<uint8_t*>(words); }
};

void fill_stage(Target target, const Run& run, const uint8_t* bytes, int count, Stage& stage) {
  if constexpr (kAllFormats) {
    if (run.csi2p_bits != 0) {
      uint8_t packed[kCsi2pStageBytes] = {};
      std::memcpy(packed, bytes, run.stored_bytes(count));
      return expand_csi2p(target, run.csi2p_bits, packed, run.packet.fields * whole_vectors(count),
                          stage.words);
    }
  }
  static_cast<void>(target);
  std::memcpy(stage.words, bytes, run.stored_bytes(count));
}

void drain_stage(Target target, const Run& run, const Stage& stage, int count, uint8_t* bytes) {
  if constexpr (kAllFormats) {
    if (run.csi2p_bits != 0) {
      uint8_t packed[kCsi2pStageBytes];
      compress_csi2p(target, run.csi2p_bits, stage.words, run.packet.fields * whole_vectors(count),
                     packed);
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
  if (x > 0) unpack_packets(target, run.packet, bytes, x, FieldRows(run, rows, 0).rows);
  if (x == count) return;
  Stage stage;
  for (const int most = run.stage_columns(); x < count; x += most) {
    const int columns = std::min(most, count - x);
    fill_stage(target, run, bytes + run.stored_bytes(x), columns, stage);
    unpack_packets(target, run.packet, stage.packets(), whole_vectors(columns),
                   FieldRows(run, rows, x).rows);
  }
}

void pack_run(Target target, const Run& run, const float* const* rows, int count, uint8_t* bytes) {
  int x = run.direct_columns(bytes, count);
  if (x > 0) pack_packets(target, run.packet, FieldRows(run, rows, 0).rows, x, bytes);
  if (x == count) return;
  Stage stage;
  for (const int most = run.stage_columns(); x < count; x += most) {
    const int columns = std::min(most, count - x);
    uint8_t* stored = bytes + run.stored_bytes(x);
    if (run.packet.foreign_bits != 0) fill_stage(target, run, stored, columns, stage);
    pack_packets(target, run.packet, FieldRows(run, rows, x).rows, whole_vectors(columns),
                 stage.packets());
    drain_stage(target, run, stage, columns, stored);
  }
}

}  // namespace

void unpack_row(Target target, const Geometry& geometry, const Source& source,
                const RowPiece& piece, float* const* rows) {
  for (int index = 0; index < stored_planes(geometry, piece.group); ++index) {
    const Run run = locate(geometry, piece, index);
    unpack_run(target, run, first_byte<const uint8_t>(geometry, source, piece, run), piece.count,
               rows);
  }
}

void pack_row(Target target, const Geometry& geometry, const float* const* rows,
              const RowPiece& piece, const Destination& destination) {
  for (int index = 0; index < stored_planes(geometry, piece.group); ++index) {
    const Run run = locate(geometry, piece, index);
    pack_run(target, run, rows, piece.count,
             first_byte<uint8_t>(geometry, destination, piece, run));
  }
}

}  // namespace sureband::detail
