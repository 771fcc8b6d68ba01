// The path of the presets that work in floats. Rows come in through the intake, pass the stages
// that stages.cc lists, a step at a time, and leave through the output.
#ifndef SUREBAND_SRC_STREAM_FLOAT_PATH_H_
#define SUREBAND_SRC_STREAM_FLOAT_PATH_H_

#include "src/stream/intake.h"
#include "src/stream/output.h"

namespace sureband::detail {

class FloatPath final : public Path {
 public:
  FloatPath(const Plan& plan, const FrameNoise* noise, Memory& memory);

  void forget() override;
  [[nodiscard]] bool needs_prepare() const override;
  bool begin_dry_runs() override;
  bool end_dry_run() override;

  void begin_pass(const Pass& pass) override;
  void follow_noise() override;
  // If these could be inlined, GCC might guess that a Path is this one and call them directly. That
  // would link them into firmware that has no float presets.
  [[gnu::noinline]] void take_rows(const Source& source, RowRange rows) override {
    intake_.take_rows(source, rows);
  }
  void run_step(int step) override;
  [[gnu::noinline]] void write_rows(const Destination& destination, RowRange rows) override {
    output_.write_rows(stages_, destination, rows);
  }
  void end_frame(Report& report) override;

 private:
  StageContext context_;
  HoleRows holes_;
  Intake intake_;
  StageList stages_;
  Output output_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_FLOAT_PATH_H_
