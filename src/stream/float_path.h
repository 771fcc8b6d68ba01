// The path of the presets that work in floats: intake, filtering, output, and what they learn.
#ifndef SUREBAND_SRC_STREAM_FLOAT_PATH_H_
#define SUREBAND_SRC_STREAM_FLOAT_PATH_H_

#include "src/stream/intake.h"
#include "src/stream/learning.h"
#include "src/stream/output.h"

namespace sureband::detail {

class FloatPath final : public Path {
 public:
  FloatPath(const Plan& plan, const FrameNoise* noise, Memory& memory);

  void forget() override {
    learning_.forget();
    filtering_.forget();
  }
  [[nodiscard]] bool needs_prepare() const override { return learning_.needs_prepare(); }
  bool begin_rehearsals() override { return learning_.begin_rehearsals(); }
  bool end_rehearsal() override { return learning_.end_rehearsal(); }

  void begin_pass(const Pass& pass) override;
  void follow_noise() override;
  void take_rows(const Source& source, RowRange rows) override {
    intake_.take_rows(pass_, source, rows);
  }
  void run_step(int step) override { filtering_.run_step(pass_, step); }
  void write_rows(const Destination& destination, RowRange rows) override {
    output_.write_rows(pass_, destination, rows);
  }
  void end_frame(Report& report) override;

 private:
  [[nodiscard]] BilateralWidths paper_widths(int component) const;

  const Plan* plan_;
  const FrameNoise* noise_;
  Pass pass_;
  Intake intake_;
  Filtering filtering_;
  Output output_;
  Learning learning_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_FLOAT_PATH_H_
