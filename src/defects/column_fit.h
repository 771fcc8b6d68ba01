// Estimates the columns' fixed offsets, or stripes, from the mean rises between the columns. A rise
// is the difference from a column to the next of its colour, and such a pair is a link.
//
// Stripes are white, Gaussian and the same at every height, and a scene is seldom all three. So the
// stripes' variance is the lesser of what the spectrum's median power and the typical rise allow,
// less a share of how much the rises change down the frame. The offsets are those that best explain
// the rises while staying that small. Edges, which rise too far, and fences and other periodic
// patterns stay in the picture.
#ifndef SUREBAND_SRC_DEFECTS_COLUMN_FIT_H_
#define SUREBAND_SRC_DEFECTS_COLUMN_FIT_H_

#include "src/defects/column_sums.h"
#include "src/defects/float_rows.h"
#include "src/defects/spectrum.h"

namespace sureband::detail {

// Holds only working memory, so all the planes share one.
class ColumnFit {
 public:
  // Offsets are independent at `span` columns apart: 2 once demosaicing has spread them, or else 1.
  ColumnFit(int widest, int span, Arena& arena) : span_(span), rows_(widest, kRowCount, arena) {}

  // Sets the offsets of `width` columns. `bands` counts the frame's bands of rows in `sums`.
  void fit(const RiseSums& sums, int bands, int width, int pitch, float* offsets);

  // The variance of the change in the rises from `before` to `now`, beyond what chance explains.
  [[nodiscard]] float change(const RiseSums& before, const RiseSums& now, int count);

  // A row that the calls above overwrite.
  [[nodiscard]] float* scratch() const { return rows_[kValues]; }

 private:
  enum Row { kRises, kVariances, kWeights, kOffsets, kSlopes, kValues, kRowCount };

  // The rises between the columns of one colour.
  struct Chain {
    RiseSums sums;
    int first;
    int pitch;
    int links;

    [[nodiscard]] int column(int link) const { return first + link * pitch; }
  };

  template <typename Value>
  float median_of_known(int links, const Value& value_at);
  float take_out_alternation(int links);
  float stripe_variance(const Chain& chain, int bands);
  void find_offsets(int links);
  void solve_chain(int links);

  int span_;
  FloatRows rows_;
  RowSpectrum spectrum_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_COLUMN_FIT_H_
