#include "examples/cli/job.h"

#include <map>
#include <memory>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/frame_denoiser.h"
#include "examples/cli/frame_noise.h"
#include "examples/cli/io/job_output.h"
#include "examples/cli/io/signals.h"
#include "examples/cli/measure/compare.h"
#include "examples/cli/measure/progress.h"
#include "examples/cli/measure/reference.h"
#include "examples/cli/measure/report.h"
#include "examples/cli/names.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

// Even when quiet.
void warn(const std::string& text) { say("sureband: warning: " + text); }

// Numbered pictures without a history each come out as they would alone.
bool is_video(const Options& options, const FrameInput& input) {
  return input.type().has(kVideo) || (input.is_numbered() && options.temporal != Temporal::off &&
                                      options.config.preset != Preset::paper && !options.estimate);
}

class Job {
 public:
  explicit Job(const Options& options)
      : options_(options),
        input_(options.input, options.headerless),
        denoiser_(options, is_video(options, input_),
                  [this](const std::string& text) { warn_of_input(text); }) {
    if (!options.reference.empty()) reference_.emplace(options);
    if (!options.estimate) {
      output_.emplace(options.output, options.output_type, options.encoding, input_, warn);
    }
    if (!options.report.empty()) report_.emplace(options.report);
    if (options.compare_type != nullptr) {
      compare_.emplace(options.compare, *options.compare_type, options.encoding);
    }
  }

  void run() {
    for (const std::string& gap : input_.gaps()) warn(gap);
    process_frames();
    commit();
    if (output_ && !options_.quiet) say(summary());
    if (reference_) {
      print("PSNR " + fixed(total_.before.psnr(), 2) + " dB before, " +
            fixed(total_.after.psnr(), 2) + " dB after");
    }
    if (!cut_.empty()) throw Error(cut_);
  }

 private:
  void process_frames() {
    Progress progress(!options_.quiet && !options_.estimate && options_.report != "-");
    while (read_frame()) {
      record_.input = input_.frame_path();
      record_.index = input_.frames() - 1;
      record_.shape = frame_.shape();
      record_.black_level = black_level_of(options_, frame_);
      if (output_) {
        denoise(*output_);
      } else {
        estimate();
      }
      warn_of_depth();
      if (report_) report_->write(json_line(options_, record_));
      progress.update(input_.frames(), input_.share_done());
    }
  }

  // Names the first file that it is true of, and no other.
  void warn_of_input(const std::string& text) {
    if (!std::exchange(warned_of_input_, true) || !input_.is_numbered()) {
      warn(input_.frame_name() + ": " + text);
    }
  }

  // Once, and even when quiet: the output is of no use.
  void warn_of_depth() {
    if (warned_of_depth_) return;
    const std::string warning = depth_warning(record_.report, record_.shape.format);
    warned_of_depth_ = !warning.empty();
    if (warned_of_depth_) warn(input_.frame_name() + ": " + warning);
  }

  bool read_frame() {
    bool found = false;
    try {
      found = input_.read(frame_);
    } catch (const CutShort& cut) {
      if (input_.frames() == 0) throw;
      cut_ = cut.what();
    } catch (const Error&) {
      if (!input_was_interrupted()) throw;
    }
    if (!found && input_was_interrupted()) cut_ = input_.name() + ": interrupted";
    if (!found) return false;
    if (input_.frames() == 1 && output_ && output_->waits_for_commit()) input_.end_on_signal();
    if (options_.frame_rate.known()) {
      VideoTags& tags = frame_.metadata().video;
      if (tags.timed) throw UsageError("--frame-rate is for input that has no times of its own");
      tags.rate = options_.frame_rate;
    }
    return true;
  }

  void estimate() {
    const Stopwatch watch;
    record_.report = denoiser_.estimate(frame_);
    record_.milliseconds = 1000 * watch.seconds();
    if (options_.report == "-") return;
    const std::string frame = "frame " + std::to_string(record_.index);
    print((input_.is_numbered() ? input_.frame_name() : frame) + ": " + noise_text(record_.report));
  }

  // Each channel and slice of a stack needs a history of its own.
  FrameDenoiser& denoiser_for_series() {
    if (options_.temporal != Temporal::on) return denoiser_;
    std::unique_ptr<FrameDenoiser>& denoiser = by_series_[frame_.metadata().series];
    if (!denoiser) denoiser = denoiser_.sibling();
    return *denoiser;
  }

  void denoise(JobOutput& output) {
    output.begin(frame_);
    record_.output = output.frame_path();
    const bool first = record_.index == 0;
    const Frame* clean = reference_ ? &reference_->next() : nullptr;
    Scores scores;
    if (clean != nullptr) scores.before = SquaredError(frame_, *clean);
    Frame before;
    if (compare_ && first) before.copy_from(frame_);

    FrameDenoiser& denoiser = denoiser_for_series();
    const Stopwatch watch;
    denoiser.denoise(frame_);
    record_.milliseconds = 1000 * watch.seconds();
    total_milliseconds_ += record_.milliseconds;
    record_.report = denoiser.report();
    record_.requirements = denoiser.requirements();
    if (frame_.metadata().ends_series) by_series_.erase(frame_.metadata().series);
    frame_.metadata().black_level = record_.black_level;
    frame_.metadata().noise_reduction = noise_reduction_of(options_);
    output.write(frame_);

    if (clean != nullptr) {
      scores.after = SquaredError(frame_, *clean);
      total_.before += scores.before;
      total_.after += scores.after;
      record_.scores = scores;
    }
    if (compare_ && first) {
      Frame picture;
      draw_comparison(before, frame_, picture);
      compare_->write(picture);
    }
  }

  // Every write has succeeded before any file is replaced.
  void commit() {
    if (output_)
      output_->finish(cut_.empty() || !input_.is_numbered() ? frame_.metadata() : Metadata());
    if (compare_) compare_->finish();
    if (report_) report_->commit();
    if (compare_) compare_->file().commit();
    if (!output_) return;
    if (cut_.empty()) return output_->commit();
    cut_ += "; kept " + counted(input_.frames(), "whole frame") + " in " +
            output_->commit_without_replacing();
  }

  [[nodiscard]] std::string summary() {
    const uint64_t frames = input_.frames();
    std::string line = input_.name() + " -> " + output_.value().name() + ": ";
    if (frames > 1) line += counted(frames, "frame") + " of ";
    line += record_.shape.description() + ", " + noise_text(record_.report) + ", " +
            name_of(options_.config.preset) + " on " + record_.report.simd + ", " +
            significant(total_milliseconds_ / static_cast<double>(frames), 3) + " ms";
    return frames > 1 ? line + " a frame" : line;
  }

  // A result goes to standard output unless that is taken.
  void print(const std::string& line) const {
    const auto taken_by = [](const std::string& path) {
      return path == "-" || path == "/dev/stdout";
    };
    if (taken_by(options_.output) || taken_by(options_.report)) return say(line);
    Output("-").write(line + "\n");
  }

  const Options& options_;
  FrameInput input_;
  FrameDenoiser denoiser_;
  std::map<uint64_t, std::unique_ptr<FrameDenoiser>> by_series_;
  std::optional<Reference> reference_;
  std::optional<JobOutput> output_;
  std::optional<FrameOutput> compare_;
  std::optional<Output> report_;
  Frame frame_;
  FrameRecord record_;
  Scores total_;
  double total_milliseconds_ = 0;
  bool warned_of_depth_ = false;
  bool warned_of_input_ = false;
  std::string cut_;  // Why the input ended early, if it did.
};

}  // namespace

void run_job(const Options& options) { Job(options).run(); }

}  // namespace sureband::cli
