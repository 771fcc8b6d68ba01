// Converts a frame row between the caller's layout and the live preset's planes. The vector loops
// run past the end of a row, so they work on copies, and no byte outside the caller's pixels is
// touched.
#ifndef SUREBAND_SRC_LIVE_ROW_CONVERTER_H_
#define SUREBAND_SRC_LIVE_ROW_CONVERTER_H_

#include "src/live/shapes.h"
#include "src/pixel/fields.h"

namespace sureband::detail::live {

class RowConverter {
 public:
  RowConverter(const Geometry& geometry, Target target, Arena& arena);

  // A row of 4:2:0 chroma serves two frame rows, and is read with the first of them.
  void read(const Source& source, int frame_row, const Plane* planes) const;
  // It is written with the first too. A destination that begins at the second needs it as well, so
  // the first row of each destination is marked. A row of RGB or grey can be written only once,
  // because the planes' rows are converted in place.
  void write(const Plane* planes, int frame_row, bool begins_destination,
             const Destination& destination) const;

  // An address from which to prefetch the input of a plane's pair of rows. Planes that are stored
  // together are each given a different part of their common rows.
  [[nodiscard]] const uint8_t* prefetch_address(const Source& source, const Shapes& shapes,
                                                int plane, int pair) const;

  // Copies every second or fourth sample of a row into spare row 0 or 1, and returns that row.
  const uint8_t* subsampled(const uint8_t* row, const PlaneShape& shape, int factor,
                            int spare) const;

 private:
  // A stored row's fields, and the row of a plane that each belongs in.
  struct FieldRows : Fields {
    uint8_t* rows[SUREBAND_MAX_COMPONENTS] = {};
    int width = 0;
  };

  [[nodiscard]] FieldRows locate(int group, int index, int frame_row, const Plane* planes) const;
  [[nodiscard]] uint8_t* csi2p_row() const {
    return spare_[geometry_->family == Family::gray ? 0 : 1];
  }
  void unpack(const uint8_t* stored, const FieldRows& fields) const;
  void pack(const FieldRows& fields, uint8_t* stored) const;
  void unpack_alternate_bytes(const uint8_t* stored, const FieldRows& fields) const;
  void pack_alternate_bytes(const FieldRows& fields, uint8_t* stored) const;

  const Geometry* geometry_;
  Target target_;
  Rows spare_;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_ROW_CONVERTER_H_
