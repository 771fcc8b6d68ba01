#include "examples/cli/options.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>
#include <functional>
#include <limits>

#include "examples/cli/error.h"
#include "examples/cli/io/output.h"
#include "examples/cli/names.h"
#include "examples/cli/path_check.h"
#include "examples/cli/text.h"
#include "sureband/thread_pool.h"

namespace sureband::cli {
namespace {

constexpr const char* kExamples = R"(Examples:
  sureband noisy.png clean.png
  sureband noisy.mp4 clean.mp4 --preset fast
  sureband photo.jpg photo.jpg --preset best --strength 0.8 --compare look.png
  sureband noisy.tif --estimate
  sureband in%04d.dng out%04d.dng
  sureband in.raw out.raw --format SRGGB10_CSI2P --size 1296x972 --stride 1632 --black-level 64
  sureband in.pgm out.pgm --preset paper --sigma 20 --tune --report -)";

constexpr const char* kPaperGroup = "The published filter (these imply --preset paper)";
constexpr const char* kVideoGroup = "Encoding a video file";
constexpr uint32_t kAnyWhole = std::numeric_limits<uint32_t>::max();
constexpr float kAnyReal = std::numeric_limits<float>::max();

uint32_t default_threads() {
  constexpr uint32_t kMostByDefault = 8;  // Beyond this a row's parts are too small to pay.
  return std::min(sureband_usable_cores(), kMostByDefault);
}

template <typename Names>
std::string joined(const Names& names, const char* separator) {
  std::string text;
  for (const auto& name : names) text += (text.empty() ? "" : separator) + std::string(name);
  return text;
}

// Values are read here, not by CLI11, which takes "010" as octal and "nan" as a number.
class Parser {
 public:
  Parser() : app_("Removes noise from pictures, video and raw sensor frames.", "sureband") {
    options_.config.threads = default_threads();
    app_.footer(kExamples);
    app_.get_formatter()->column_width(28);
    app_.get_formatter()->label("Positionals", "Files");
    app_.add_option("INPUT", options_.input,
                    "A picture, a stack or a video; - is standard input, %04d a number")
        ->type_name("");
    app_.add_option("OUTPUT", options_.output, "Its extension gives its type; - is standard output")
        ->type_name("");
    app_.add_flag("--version", version_, "Print the version and exit");
    app_.add_flag("--list-formats", formats_, "List the file types and the headerless formats");
    app_.add_flag("--list-simd", targets_, "List the SIMD targets that run here, fastest first");
    add_denoising();
    add_files();
    add_video();
    add_measuring();
    add_paper();
    add_execution();
  }

  std::optional<Options> parse(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
      return print(app_.help());
    } catch (const CLI::ParseError& error) {
      throw UsageError(error.what());
    }
    if (version_) return print(version_text());
    if (formats_) return print(list_formats());
    if (targets_) return print(list_simd_targets());
    settle_denoising();
    settle_headerless();
    settle_paths();
    return options_;
  }

 private:
  // Stores a value, or returns false if the text is not one.
  using Store = std::function<bool(const std::string&)>;

  static std::nullopt_t print(const std::string& text) {
    Output("-").write(text);
    return std::nullopt;
  }

  [[nodiscard]] bool given(const std::string& flag) const { return app_.count(flag) != 0; }

  void section(const char* title) {
    app_.option_defaults()->group(title)->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }

  CLI::Option* add(const std::string& flag, const std::string& value, const std::string& help,
                   const std::string& expected, const Store& store) {
    const std::function<void(const std::string&)> take = [=](const std::string& text) {
      if (!store(text)) throw UsageError(flag + " must be " + expected + ", not " + excerpt(text));
    };
    return app_.add_option_function(flag, take, help)->option_text(value);
  }

  void add_whole(const char* flag, const char* value, uint32_t& target, uint32_t least,
                 uint32_t most, const char* help) {
    const std::string range = most == kAnyWhole ? " up" : " to " + std::to_string(most);
    add(flag, value, help, "a whole number from " + std::to_string(least) + range,
        [=, &target](const std::string& text) {
          const auto number = parse_whole(text);
          target = number.value_or(0);
          return number && target >= least && target <= most;
        });
  }

  void add_real(const char* flag, const char* value, float& target, float least, float most,
                const char* help) {
    std::string expected = "a finite number";
    if (least > -kAnyReal) expected += least > 0 ? " above 0" : " from 0";
    if (most < kAnyReal) expected += " up to " + fixed(most, 0);
    if (most == kAnyReal && least == 0) expected += " up";
    add(flag, value, help, expected, [=, &target](const std::string& text) {
      const auto number = parse_real(text);
      target = number.value_or(0);
      return number && target >= least && target <= most;
    });
  }

  template <typename Enum, size_t kCount>
  void add_choice(const char* flag, Enum& target, const std::array<const char*, kCount>& names,
                  const char* help) {
    add(flag, joined(names, "|"), help, "one of " + joined(names, ", "),
        [&](const std::string& text) {
          const auto found = std::find(names.begin(), names.end(), lower_case(text));
          if (found != names.end()) target = static_cast<Enum>(found - names.begin());
          return found != names.end();
        });
  }

  void add_path(const char* flag, const char* value, std::string& target, const char* help) {
    add(flag, value, help, "a file name", [&target](const std::string& text) {
      target = text;
      return !text.empty();
    });
  }

  void add_denoising() {
    Config& config = options_.config;
    section("Denoising (levels are in the units of the samples)");
    add_choice("--preset", config.preset, kPresetNames, "Speed against quality (balanced)");
    add_choice("--temporal", options_.temporal, kTemporalNames,
               "Use earlier frames (auto: for video, headerless and numbered frames)");
    add_real("--strength", "X", config.strength.luma, 0, SUREBAND_MAX_STRENGTH,
             "Below 1 keeps grain, above 1 smooths harder (1)");
    add_real("--chroma-strength", "X", config.strength.chroma, 0, SUREBAND_MAX_STRENGTH,
             "The same for colour alone (as --strength)");
    add_real("--temporal-strength", "X", config.strength.temporal, 0, 1,
             "Below 1 shortens trails, and 0 averages no frames (1)");
    add_real("--sigma", "S", config.noise.sigma, 0, kAnyReal,
             "The noise's standard deviation; 0 copies (estimated)");
    add("--noise-model", "A,B", "Sensor noise of variance A*(value - N) + B (estimated)",
        "two numbers from 0 up, such as 16,100", [&config](const std::string& text) {
          const auto model = parse_real_pair(text).value_or(std::pair{-1.0F, -1.0F});
          config.noise.shot = model.first;
          config.noise.read = model.second;
          return model.first >= 0 && model.second >= 0;
        });
    add_real("--black-level", "N", config.noise.black_level, -kAnyReal, kAnyReal,
             "The sensor's black; selects sensor noise for grey (0, or a DNG's)");
    add("--remove", "DEFECTS", "hot-pixels, banding or hot-pixels,banding",
        "hot-pixels, banding, or both with a comma between",
        [&config](const std::string& text) { return add_defects(lower_case(text), config.remove); })
        ->multi_option_policy(CLI::MultiOptionPolicy::Join)
        ->delimiter(',');
    add_choice("--weights", config.weights, kWeightsNames, "Where the blend is measured (auto)");
  }

  void add_files() {
    section("Formats");
    add("--format", "NAME", "INPUT is headerless frames, such as nv12 or SRGGB12",
        "a name from --list-formats", [this](const std::string& text) {
          const Status status = parse_format(text.c_str(), format_);
          full_range_ = starts_with(lower_case(text), "yuvj");
          if (status.ok()) return true;
          const std::string reason = std::string(status.message).substr(sizeof "format:");
          throw UsageError("--format " + excerpt(text) + ": " + reason + "; see --list-formats");
        });
    add("--size", "WxH", "Their size in pixels", "a width and a height, such as 1920x1080",
        [this](const std::string& text) { return (size_ = parse_size(text)).has_value(); });
    add_whole("--stride", "B", stride_, 1, kAnyWhole, "Bytes from row to row (no padding)");
    add("--output-type", "TYPE", "Such as png, y4m or mkv (by extension)",
        "a type or an extension from --list-formats", [this](const std::string& text) {
          type_word_ = lower_case(text);
          return (options_.output_type = type_named(type_word_)) != nullptr;
        });
    add_whole("--jpeg-quality", "Q", options_.encoding.jpeg_quality, 1, 100, "From 1 to 100 (95)");
    add("--frame-rate", "R", "For input that states none (25)",
        "a rate such as 25, 29.97 or 30000/1001", [this](const std::string& text) {
          const auto rate = parse_rate(text).value_or(std::pair{0, 0});
          return (options_.frame_rate = {rate.first, rate.second}).known();
        });
  }

  void add_video() {
    Encoding& encoding = options_.encoding;
    section(kVideoGroup);
    add("--codec", "NAME", "FFmpeg's name, such as h264 or libx265 (the input's)", "a name",
        [&encoding](const std::string& text) {
          return !(encoding.codec = lower_case(text)).empty();
        });
    add("--crf", "Q", "The encoder's quality level; lower is finer (14 for H.264)",
        "a number from 0 to 100", [&encoding](const std::string& text) {
          const float level = parse_real(text).value_or(-1);
          encoding.crf = level;
          return level >= 0 && level <= 100;
        });
    add("--bitrate", "B", "Bits a second, in place of a quality level", "a rate such as 800k or 8M",
        [&encoding](const std::string& text) {
          return (encoding.bit_rate = parse_bit_rate(text).value_or(0)) > 0;
        });
    app_.add_flag("--lossless", encoding.lossless, "Encode without loss (if the input was)");
    app_.add_option("--codec-option", codec_options_,
                    "Any option of the encoder, such as preset=fast")
        ->option_text("KEY=VALUE")
        ->allow_extra_args(false)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  void add_measuring() {
    section("Measuring");
    app_.add_flag("--estimate", options_.estimate, "Only print each frame's noise; no OUTPUT");
    add_path("--reference", "CLEAN", options_.reference, "Print PSNR against CLEAN");
    add_path("--compare", "FILE", options_.compare, "Draw before, after and the removed noise");
    add_path("--report", "FILE", options_.report, "Write one JSON line for each frame");
    app_.add_flag("-q,--quiet", options_.quiet, "No progress line and no summary");
  }

  void add_paper() {
    constexpr float kAboveZero = std::numeric_limits<float>::min();
    PaperSettings& paper = options_.config.paper;
    section(kPaperGroup);
    add_choice("--filter", paper.filter, kFilterNames, "Weighted, standard or robust (wbf)");
    add_real("--sigma-s", "X", paper.sigma_s, kAboveZero, SUREBAND_MAX_SIGMA_S,
             "The spatial kernel's width in pixels");
    add_real("--sigma-r", "Y", paper.sigma_r, kAboveZero, kAnyReal,
             "The range kernel's width (follows the noise)");
    add_whole("--box", "L", paper.box, 0, SUREBAND_MAX_BOX, "The robust guide's radius (1)");
    app_.add_flag("--tune", paper.tune, "Search by SURE for the widths not given");
    add_choice("--engine", paper.engine, kEngineNames, "How the filter is computed (auto)");
    add_choice("--kernel", paper.kernel, kKernelNames, "The recursive engine's kernel (fitted)");
  }

  void add_execution() {
    section("Execution");
    add_whole("--threads", "N", options_.config.threads, 1, SUREBAND_MAX_THREADS,
              "Does not change the result (one a core, up to 8)");
    add_whole("--band-rows", "N", options_.band_rows, 1, kAnyWhole,
              "Rows handed over per call; does not change the result");
    add("--simd", "NAME", "Force a target (the fastest)", "a name from --list-simd",
        [this](const std::string& text) {
          for (uint32_t i = 0; simd_target(i) != nullptr; ++i) {
            if (lower_case(simd_target(i)) == lower_case(text)) options_.simd = simd_target(i);
          }
          return !options_.simd.empty();
        });
  }

  void forbid_together(const char* flag, std::initializer_list<const char*> others) const {
    for (const char* other : others) {
      if (given(flag) && given(other)) {
        throw UsageError(std::string(flag) + " and " + other + " cannot be used together");
      }
    }
  }

  void settle_denoising() {
    Config& config = options_.config;
    for (const CLI::Option* option : app_.get_options()) {
      if (option->get_group() != kPaperGroup || option->count() == 0) continue;
      if (given("--preset") && config.preset != Preset::paper) {
        throw UsageError(option->get_name() + " belongs to --preset paper, not to --preset " +
                         name_of(config.preset));
      }
      config.preset = Preset::paper;
    }
    if (config.preset == Preset::paper && options_.temporal == Temporal::on)
      throw UsageError("--temporal on needs a preset other than paper");
    forbid_together("--sigma", {"--noise-model"});
    forbid_together("--estimate",
                    {"OUTPUT", "--sigma", "--noise-model", "--reference", "--compare"});
    options_.black_level_given = given("--black-level");
    if (options_.black_level_given) config.noise.kind = NoiseKind::sensor_estimated;
    if (given("--noise-model")) config.noise.kind = NoiseKind::sensor_given;
    if (given("--sigma")) config.noise.kind = NoiseKind::given;
    if (!given("--chroma-strength")) config.strength.chroma = config.strength.luma;
  }

  void settle_headerless() {
    if (!given("--format") && !size_ && stride_ == 0) return;
    if (!given("--format") || !size_) {
      throw UsageError("headerless frames need both --format and --size");
    }
    options_.headerless = Shape::video(size_->first, size_->second, format_);
    options_.headerless->stride = stride_;
    options_.headerless->full_range = full_range_;
  }

  // A name that says nothing keeps the input's type, but "out.gif" must not get PNG bytes.
  void settle_output_type() {
    const std::string extension = extension_of(options_.output);
    if (options_.output_type != nullptr || same_file(options_.input, options_.output)) return;
    options_.output_type = type_named(extension);
    std::error_code ignored;
    if (options_.output_type == nullptr && !extension.empty() && !options_.headerless &&
        extension != extension_of(options_.input) &&
        !std::filesystem::is_other(options_.output, ignored)) {
      throw UsageError(options_.output + ": cannot tell a type from the extension " +
                       excerpt(extension) + "; see --list-formats, or give --output-type");
    }
  }

  void settle_video() {
    Encoding& encoding = options_.encoding;
    const FileType* const video = type_named("video");
    const std::string word = type_word_.empty() ? extension_of(options_.output) : type_word_;
    if (type_named(word) == video && word != video->name) encoding.container = word;
    forbid_together("--crf", {"--bitrate", "--lossless"});
    forbid_together("--bitrate", {"--lossless"});
    for (const CLI::Option* option : app_.get_options()) {
      if (option->get_group() == kVideoGroup && option->count() != 0 &&
          options_.output_type != nullptr && options_.output_type != video) {
        throw UsageError(option->get_name() + " is for a video file, such as out.mp4");
      }
    }
    for (const std::string& text : codec_options_) {
      const size_t split = text.find('=');
      if (split == std::string::npos) {
        throw UsageError("--codec-option must be KEY=VALUE, not " + excerpt(text));
      }
      encoding.options.emplace_back(text.substr(0, split), text.substr(split + 1));
    }
  }

  void settle_paths() {
    Options& o = options_;
    if (o.input.empty()) throw UsageError("INPUT is missing");
    if (o.output.empty() && !o.estimate) throw UsageError("OUTPUT is missing");
    settle_output_type();
    settle_video();
    o.compare_type = type_named(extension_of(o.compare));
    if (!o.compare.empty() && (o.compare_type == nullptr || o.compare_type->has(kVideo))) {
      throw UsageError("--compare needs the name of a picture, such as look.png");
    }
    check_paths_apart(o);
  }

  CLI::App app_;
  Options options_;
  std::string type_word_;
  std::vector<std::string> codec_options_;
  Format format_;
  std::optional<std::pair<uint32_t, uint32_t>> size_;
  uint32_t stride_ = 0;
  bool full_range_ = false;
  bool version_ = false;
  bool formats_ = false;
  bool targets_ = false;
};

}  // namespace

std::optional<Options> parse_options(int argc, const char* const* argv) {
  return Parser().parse(argc, argv);
}

}  // namespace sureband::cli
