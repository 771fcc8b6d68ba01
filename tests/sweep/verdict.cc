#include "tests/sweep/verdict.h"

#include <cmath>

#include "tests/sweep/playback.h"

namespace sureband::sweep {
namespace {

// No harm is an error at most 0.5 dB over the input's, plus one of 2 codes, which is hard to see.
double harm_in_decibels(double after, double before) {
  return 10 * std::log10((after + 1e-9) / (1.12 * before + 4));
}

bool is_hole(const Shot& shot, float sample) {
  return std::isnan(sample) || (shot.zeros_are_holes && sample == 0);
}

Errors errors_of(const Shot& shot, const Planes& frame, const Planes& truth) {
  struct Sum {
    double squares = 0;
    double count = 0;
  };
  std::vector<Sum> sums;
  const auto add = [&](size_t part, double squares, size_t count) {
    if (part >= sums.size()) sums.resize(part + 1);
    sums[part].squares += squares;
    sums[part].count += static_cast<double>(count);
  };
  for (size_t p = 0; p < frame.size(); ++p) {
    const std::vector<float>& samples = frame[p].samples;
    double squares = 0;
    for (size_t i = 0; i < samples.size(); ++i) {
      const double error = samples[i] - truth[p].samples[i];
      squares += error * error;
      if (shot.zones && !is_hole(shot, truth[p].samples[i]))
        add(static_cast<size_t>(shot.zones->samples[i]), error * error, 1);
    }
    const bool chroma = shot.config.format.layout == Layout::yuv420p && p > 0;
    if (!shot.zones) add(chroma ? 1 : 0, squares, samples.size());
  }
  Errors errors;
  for (const Sum& sum : sums)
    errors.push_back(sum.squares / std::max(sum.count, 1.0) / shot.code / shot.code);
  return errors;
}

std::vector<Errors> errors_of(const Shot& shot, const std::vector<Planes>& frames) {
  std::vector<Errors> errors;
  for (size_t f = 0; f < frames.size(); ++f)
    errors.push_back(errors_of(shot, frames[f], shot.truth[f]));
  return errors;
}

std::string fault_of(const Shot& shot, const Picture& output) {
  const Picture& input = shot.input[0][0];
  if (shot.keeps_bits && output.samples != input.samples) return "its bits changed";
  if (shot.keeps_light && std::abs(output.mean() - input.mean()) > 0.04 * input.mean())
    return std::to_string(std::lround(100 * output.mean() / input.mean())) +
           "% of its light is left";
  for (size_t i = 0; i < input.samples.size(); ++i) {
    if (is_hole(shot, input.samples[i]) != is_hole(shot, output.samples[i]))
      return "its holes changed";
  }
  return "";
}

}  // namespace

Verdict judge(const Shot& shot, const std::vector<Planes>& output) {
  Verdict verdict;
  verdict.before = errors_of(shot, shot.input);
  verdict.after = errors_of(shot, output);
  std::vector<Errors> with_no_history;  // Found only if an opening frame needs the excuse.
  double total_before = 0;
  double total_after = 0;
  for (size_t frame = 0; frame < output.size(); ++frame) {
    const bool opening = std::count(shot.opening_frames.begin(), shot.opening_frames.end(),
                                    static_cast<int>(frame)) > 0;
    for (size_t part = 0; part < verdict.after[frame].size(); ++part) {
      const double after = verdict.after[frame][part];
      double harm = harm_in_decibels(after, verdict.before[frame][part]);
      if (harm > 0 && opening) {
        Config alone = shot.config;
        alone.temporal = false;
        if (with_no_history.empty())
          with_no_history = errors_of(shot, play(alone, shot.input, false).output);
        harm = std::min(harm, harm_in_decibels(after, with_no_history[frame][part]));
      }
      if (harm > verdict.harm) {
        verdict.harm = harm;
        verdict.worst_frame = frame;
        verdict.worst_part = part;
      }
    }
    if (!opening) {
      total_before += verdict.before[frame][0];
      total_after += verdict.after[frame][0];
    }
  }
  if (total_before > static_cast<double>(output.size()))
    verdict.gain = 10 * std::log10(total_before / total_after);
  verdict.fault = fault_of(shot, output[0][0]);
  return verdict;
}

}  // namespace sureband::sweep
