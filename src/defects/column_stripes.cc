#include "src/defects/column_stripes.h"

#include <algorithm>

namespace sureband::detail {
namespace {

// The share of their weight that earlier frames keep at each new one. Stripes drift with warmth.
constexpr float kKeptShare = 0.875F;

// True after 2, 8, 32 and so on bands of rows. One band cannot tell stripes from texture.
bool is_time_to_fit(int bands) {
  while (bands % 4 == 0) bands /= 4;
  return bands == 2;
}

}  // namespace

ColumnStripes::ColumnStripes(Target target, int width, int height, int pitch, ColumnFit* fit,
                             Arena& arena)
    : target_(target),
      width_(width),
      height_(height),
      pitch_(pitch),
      fit_(fit),
      band_(width, 2, arena),
      frame_(width, kRowCount, arena),
      kept_(width, kRowCount, arena) {}

void ColumnStripes::forget() {
  has_kept_ = false;
  begin_frame();
}

void ColumnStripes::begin_frame() {
  rows_added_ = 0;
  for (int row = 0; row < 2; ++row) std::fill_n(band_[row], width_, 0.0F);
  for (int row = 0; row < kRowCount; ++row) std::fill_n(frame_[row], width_, 0.0F);
  if (has_kept_) std::copy_n(kept_[kOffsets], width_, frame_[kOffsets]);
}

void ColumnStripes::keep_frame() {
  for (int row = 0; row < kRowCount; ++row) std::copy_n(frame_[row], width_, kept_[row]);
  has_kept_ = true;
}

void ColumnStripes::add_row(const float* row) {
  const int links = width_ - pitch_;
  if (links < 1 || height_ < 2 * kBandRows) return;
  const BandSums band{band_[0], band_[1]};
  add_row_to_band(target_, row, pitch_, links, band);
  const int bands = ++rows_added_ / kBandRows;
  const bool ends_band = rows_added_ % kBandRows == 0;
  if (ends_band)
    add_band(target_, band, offsets(), pitch_, links, sums_in(frame_), fit_->scratch());

  const bool ends_frame = rows_added_ == height_;
  if (ends_frame && has_kept_) add_kept_frames();
  if (ends_frame || (ends_band && !has_kept_ && is_time_to_fit(bands)))
    fit_->fit(sums_in(frame_), bands, width_, pitch_, frame_[kOffsets]);
}

// Stripes jump when a thermal camera recalibrates or a gain changes. The variance of that jump is
// added to that of the earlier frames, which then count for little.
void ColumnStripes::add_kept_frames() {
  const int links = width_ - pitch_;
  const RiseSums kept = sums_in(kept_);
  const RiseSums now = sums_in(frame_);
  const float change = fit_->change(kept, now, links);
  for (int x = 0; x < links; ++x) {
    const float doubt = change * kept.weights[x];
    const float share = doubt < 1e6F ? kKeptShare / ((1 + doubt) * (1 + doubt)) : 0;
    now.weights[x] += share * kept.weights[x];
    now.rises[x] += share * kept.rises[x];
    now.squares[x] += share * kept.squares[x];
  }
}

}  // namespace sureband::detail
