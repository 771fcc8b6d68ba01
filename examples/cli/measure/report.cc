#include "examples/cli/measure/report.h"

#include "examples/cli/names.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

class JsonObject {
 public:
  void json(const char* key, const std::string& value) {
    members_ += (members_.empty() ? "" : ",") + json_string(key) + ":" + value;
  }
  void text(const char* key, std::string_view value) { json(key, json_string(value)); }
  void whole(const char* key, uint64_t value) { json(key, std::to_string(value)); }
  void real(const char* key, double value) { json(key, json_number(static_cast<float>(value))); }

  template <typename Item, typename ToJson>
  void array(const char* key, const Item* items, uint32_t count, const ToJson& to_json) {
    std::string list;
    for (uint32_t i = 0; i < count; ++i) list += (i == 0 ? "" : ",") + to_json(items[i]);
    json(key, "[" + list + "]");
  }

  [[nodiscard]] std::string str() const { return "{" + members_ + "}"; }

 private:
  std::string members_;
};

void add_component(const Options& options, const Report& report, ptrdiff_t index,
                   JsonObject& object) {
  const ComponentReport& component = report.components[index];
  object.real("sigma", component.sigma);
  object.real("correlation", component.correlation);
  if (options.estimate) return;
  object.real("applied_sigma", report.applied_sigma[index]);
  object.real("sure_mse", component.sure_mse);
  object.array("weights", component.weights, component.weight_count, json_number);
  if (options.config.preset != Preset::paper) return;
  object.real("sigma_s", component.sigma_s);
  object.real("sigma_r", component.sigma_r);
}

void add_denoising(const Options& options, const FrameRecord& record, JsonObject& line) {
  const Report& report = record.report;
  line.array("candidates", report.candidates, report.components[0].weight_count,
             [](const char* name) { return json_string(name == nullptr ? "" : name); });
  line.text("preset", name_of(options.config.preset));
  line.text("engine", name_of(report.engine));
  line.text("simd", report.simd);
  line.whole("threads", options.config.threads);
  line.whole("workspace_bytes", record.requirements.workspace_bytes);
  line.whole("history_bytes", record.requirements.history_bytes);
  line.whole("latency_rows", record.requirements.latency_rows);
  if (!record.scores) return;
  line.real("psnr_before", record.scores->before.psnr());
  line.real("psnr_after", record.scores->after.psnr());
}

bool has_sensor_model(const Report& report) { return report.shot != 0 || report.read != 0; }

}  // namespace

std::string json_line(const Options& options, const FrameRecord& record) {
  const Report& report = record.report;
  JsonObject line;
  line.text("input", record.input);
  if (!options.estimate) line.text("output", record.output);
  line.whole("frame", record.index);
  line.whole("width", record.shape.width);
  line.whole("height", record.shape.height);
  line.whole("bits", record.shape.format.bits);
  if (report.above_depth > 0) {
    line.real("above_depth", report.above_depth);
    line.whole("likely_bits", report.likely_bits);
  }
  add_component(options, report, 0, line);
  if (has_sensor_model(report)) {
    const float model[] = {report.shot, report.read};
    line.array("noise_model", model, 2, json_number);
    line.real("black_level", record.black_level);
  }
  if (!options.estimate) add_denoising(options, record, line);
  line.real("milliseconds", record.milliseconds);
  line.array("components", report.components, report.component_count,
             [&](const ComponentReport& component) {
               JsonObject object;
               add_component(options, report, &component - report.components, object);
               return object.str();
             });
  return line.str() + "\n";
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
