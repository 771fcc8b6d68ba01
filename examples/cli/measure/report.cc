#include "examples/cli/measure/report.h"

#include <nlohmann/json.hpp>
#include <vector>

#include "examples/cli/names.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

// Keeps the fields in order, and prints no more digits than a float has.
using Json = nlohmann::basic_json<nlohmann::ordered_map, std::vector, std::string, bool, int64_t,
                                  uint64_t, float>;

Json describe_component(const Options& options, const Report& report, uint32_t index) {
  const ComponentReport& component = report.components[index];
  Json object;
  object["sigma"] = component.sigma;
  object["correlation"] = component.correlation;
  if (options.estimate) return object;
  object["applied_sigma"] = report.applied_sigma[index];
  object["sure_mse"] = component.sure_mse;
  object["weights"] = std::vector(component.weights, component.weights + component.weight_count);
  if (options.config.preset != Preset::paper) return object;
  object["sigma_s"] = component.sigma_s;
  object["sigma_r"] = component.sigma_r;
  return object;
}

void add_denoising(const Options& options, const FrameRecord& record, Json& line) {
  const Report& report = record.report;
  line["candidates"] = Json::array();
  for (uint32_t i = 0; i < report.components[0].weight_count; ++i) {
    line["candidates"].push_back(report.candidates[i] == nullptr ? "" : report.candidates[i]);
  }
  line["preset"] = name_of(options.config.preset);
  line["engine"] = name_of(report.engine);
  line["simd"] = report.simd;
  line["threads"] = options.config.threads;
  line["workspace_bytes"] = record.requirements.workspace_bytes;
  line["history_bytes"] = record.requirements.history_bytes;
  line["latency_rows"] = record.requirements.latency_rows;
  if (!record.scores) return;
  line["psnr_before"] = record.scores->before.psnr();
  line["psnr_after"] = record.scores->after.psnr();
}

bool has_sensor_model(const Report& report) { return report.shot != 0 || report.read != 0; }

}  // namespace

std::string json_line(const Options& options, const FrameRecord& record) {
  const Report& report = record.report;
  Json line;
  line["input"] = record.input;
  if (!options.estimate) line["output"] = record.output;
  line["frame"] = record.index;
  line["width"] = record.shape.width;
  line["height"] = record.shape.height;
  line["bits"] = record.shape.format.bits;
  if (report.above_depth > 0) {
    line["above_depth"] = report.above_depth;
    line["likely_bits"] = report.likely_bits;
  }
  line.update(describe_component(options, report, 0));
  if (has_sensor_model(report)) {
    line["noise_model"] = {report.shot, report.read};
    line["black_level"] = record.black_level;
  }
  if (!options.estimate) add_denoising(options, record, line);
  line["milliseconds"] = record.milliseconds;
  for (uint32_t i = 0; i < report.component_count; ++i) {
    line["components"].push_back(describe_component(options, report, i));
  }
  // A file's name may be any bytes, and JSON must be UTF-8.
  return line.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string noise_text(const Report& report) {
  std::string text = "sigma";
  for (uint32_t i = 0; i < report.component_count; ++i) {
    text += (i == 0 ? " " : " / ") + significant(report.components[i].sigma, 3);
  }
  const float correlation = report.components[0].correlation;
  if (correlation >= 0.005F) text += ", correlation " + fixed(correlation, 2);
  if (has_sensor_model(report)) {
    text += ", noise model " + significant(report.shot, 4) + "," + significant(report.read, 4);
  }
  return text;
}

}  // namespace sureband::cli
