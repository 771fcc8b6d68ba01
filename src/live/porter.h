// Carries a frame row between the caller's buffers and the live preset's planes. No byte outside
// the row's pixels is touched, since all but plain planes pass through rows of its own.
#ifndef SUREBAND_SRC_LIVE_PORTER_H_
#define SUREBAND_SRC_LIVE_PORTER_H_

#include "src/live/shapes.h"

namespace sureband::detail::live {

class Porter {
 public:
  Porter(const Geometry& geometry, Target target, Arena& arena);

  // A row of 4:2:0 chroma goes with the first of its two frame rows.
  void take(const Source& source, int frame_row, const Plane* planes) const;
  // Or with the second, if that `starts` a run of rows. Spoils the planes' rows of RGB.
  void write(const Plane* planes, int frame_row, bool starts, const Destination& destination) const;

  // Where a pair's samples lie in a whole frame. Planes that are stored together take a share each.
  [[nodiscard]] const uint8_t* share_of(const Source& source, const Shapes& shapes, int plane,
                                        int pair) const;

  // Every `factor`th sample of a row, for 2 or 4, in spare row 0 or 1.
  const uint8_t* thinned(const uint8_t* row, const PlaneShape& shape, int factor, int spare) const;

 private:
  // The rows of the planes whose samples are in one stored row, in the order that they lie there.
  struct Fields {
    uint8_t* rows[SUREBAND_MAX_COMPONENTS] = {};
    int count = 0;
    int width = 0;
  };

  [[nodiscard]] Fields fields_of(int stored_plane, int frame_row, const Plane* planes) const;
  void unpack(const uint8_t* stored, size_t bytes, const Fields& fields) const;
  void pack(const Fields& fields, uint8_t* stored, size_t bytes) const;
  void unpack_422(const uint8_t* stored, int frame_row, const Plane* planes) const;
  void pack_422(const Plane* planes, int frame_row, uint8_t* stored) const;

  const Geometry* geometry_;
  Target target_;
  Rows spare_;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_PORTER_H_
