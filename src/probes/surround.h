// Finds a probe in the new frame by its surround, which is the picture above and below the square
// that it measures. A match on the square itself would fit the noise, and so hide some of it.
#ifndef SUREBAND_SRC_PROBES_SURROUND_H_
#define SUREBAND_SRC_PROBES_SURROUND_H_

#include <cmath>
#include <cstdint>

#include "src/probes/recent_rows.h"

namespace sureband::detail {

// A probe's window holds its surround, with the square in the middle. The window's top left corner
// is the probe's place.
inline constexpr int kWindowWidth = 32;
inline constexpr int kWindowHeight = 24;

// Sums of 2x2 samples of the brightness, less their mean.
struct Surround {
  static constexpr int kRows = 6;
  static constexpr int kColumns = kWindowWidth / 2;

  int16_t codes[kRows * kColumns];
  float unit;    // Of a code.
  float energy;  // The sum of their squares, in sample units.
};

struct Match {
  [[nodiscard]] bool is_in_sight() const { return cost < INFINITY; }

  Point place;
  float cost = INFINITY;  // The squared difference from the surround, whatever the offset.
  // It fits here plainly better than a little to any side, so the picture has really been found.
  bool is_locked = false;
};

// Holds the surround that is being looked for, and the area of the new frame where it may be.
class SurroundSearch {
 public:
  static constexpr int kReach = 12;

  explicit SurroundSearch(const RecentRows* rows) : rows_(rows) {}

  // To be called when rows have come in.
  void forget_area() { last_ = {-1, -1}; }
  // Whether a window lies within the frame, and within the rows that are in reach.
  [[nodiscard]] bool can_see(Point place) const;

  // The best place within two samples of a guess.
  Match near(const Surround& surround, Point guess);
  // The same, from the best of every second place within kReach of a guess.
  Match around(const Surround& surround, Point guess);
  // The place must be in sight.
  void take(Point place, Surround& surround);

 private:
  static constexpr int kAreaRows = kWindowHeight + 2 * kReach;
  static constexpr int kAreaColumns = RecentRows::kMostColumns;

  bool read_area(Point centre, int reach);
  void quantise(Point size);
  void look_for(const Surround& surround);
  [[nodiscard]] bool holds(Point place) const;
  [[nodiscard]] const int16_t* sums_at(Point place) const;
  [[nodiscard]] float cost_at(Point place) const;

  const RecentRows* rows_;
  Point first_;  // The first and last places that the area serves.
  Point last_{-1, -1};
  float unit_ = 1;  // Of the area's codes.
  int16_t wanted_[Surround::kRows * Surround::kColumns];
  // A sum of 2x2 samples starts at every sample. Those of even and of odd columns are kept apart,
  // so that a surround's sums lie side by side.
  int16_t sums_[kAreaRows][2][kAreaColumns / 2];
  // For formats that do not store the brightness as bytes.
  float samples_[kAreaRows + SUREBAND_MAX_COMPONENTS][kAreaColumns];
  uint8_t bytes_[kAreaRows][kAreaColumns + 1];
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_SURROUND_H_
