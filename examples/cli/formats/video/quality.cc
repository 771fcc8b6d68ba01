#include "examples/cli/formats/video/quality.h"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include <cmath>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

// The defaults are finer than the encoders' own, which would undo much of the denoising.
struct Recipe {
  const char* encoders;  // A list of names.
  float level;           // The default for --crf.
  const char* options;   // As "key=value,key=value".
  const char* lossless;  // Further options, or null if there is no such mode.
};

constexpr Recipe kRecipes[] = {
    {"libx264,libx264rgb", 14, "", "qp=0"},
    {"libx265", 14, "", ""},
    {"libvpx-vp9", 10, "cpu-used=4,row-mt=1", "lossless=1"},
    {"libvpx", 5, "cpu-used=4", nullptr},
    {"libaom-av1", 14, "cpu-used=6,row-mt=1", "crf=0,aom-params='lossless=1'"},
    {"libsvtav1", 14, "", nullptr},
    {"libtheora", 9, "", nullptr},  // From 0 to 10, and higher is finer.
    {"mjpeg", 1, "qmin=1", nullptr},
    {"jpeg2000", 1, "", "pred=dwt53"},
    {"ffv1", 0, "level=3,g=1", ""},  // As archives ask: checksums, and each frame on its own.
};

const Recipe& recipe_for(const AVCodec& codec) {
  static constexpr Recipe kQuantiser = {"", 2, "", nullptr};  // As in MPEG-2 and its kin.
  for (const Recipe& recipe : kRecipes) {
    if (is_listed(codec.name, recipe.encoders)) return recipe;
  }
  return kQuantiser;
}

void set_options(AVCodecContext& encoder, const char* options) {
  require(av_set_options_string(&encoder, options, "=", ","),
          std::string("cannot set up ") + encoder.codec->name);
}

void set_level(AVCodecContext& encoder, const Footage& footage, float level) {
  // Some encoders need a bit rate even so: as a ceiling, or to choose among fixed profiles.
  const bool same_codec =
      footage.original != nullptr && footage.original->codec_id == encoder.codec_id;
  const double bit_a_pixel = av_q2d(footage.rate) * encoder.width * encoder.height;
  const double rate = same_codec && encoder.codec_id == AV_CODEC_ID_DNXHD
                          ? static_cast<double>(footage.original->bit_rate)
                          : bit_a_pixel;
  if (av_opt_find(&encoder, "crf", nullptr, 0, AV_OPT_SEARCH_CHILDREN) == nullptr) {
    encoder.flags |= AV_CODEC_FLAG_QSCALE;
    encoder.global_quality = static_cast<int>(std::lround(level * FF_QP2LAMBDA));
    encoder.bit_rate = static_cast<int64_t>(std::min(rate, 1e9));
    return;
  }
  if (av_opt_set_double(&encoder, "crf", level, AV_OPT_SEARCH_CHILDREN) < 0) {
    throw UsageError("--crf " + shortest(level) + " is out of range for " + encoder.codec->name);
  }
  if (encoder.codec_id == AV_CODEC_ID_VP8) {
    encoder.bit_rate = static_cast<int64_t>(std::min(4 * rate, 1e9));
  }
}

// The mastering display and the light levels, in the syntax that x264 and x265 share.
std::string hdr_parameters(const AVFrame& picture, const char* display_key, const char* light_key) {
  const auto pair = [](const char* name, AVRational first, AVRational second, int unit) {
    return std::string(name) + "(" + fixed(av_q2d(first) * unit, 0) + "," +
           fixed(av_q2d(second) * unit, 0) + ")";
  };
  std::string text;
  if (const auto* data =
          av_frame_get_side_data(&picture, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA)) {
    const auto& display = *reinterpret_cast<const AVMasteringDisplayMetadata*>(data->data);
    const auto& rgb = display.display_primaries;
    if (display.has_primaries != 0 && display.has_luminance != 0) {
      text += std::string(":") + display_key + "=" + pair("G", rgb[1][0], rgb[1][1], 50000) +
              pair("B", rgb[2][0], rgb[2][1], 50000) + pair("R", rgb[0][0], rgb[0][1], 50000) +
              pair("WP", display.white_point[0], display.white_point[1], 50000) +
              pair("L", display.max_luminance, display.min_luminance, 10000);
    }
  }
  if (const auto* data = av_frame_get_side_data(&picture, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL)) {
    const auto& light = *reinterpret_cast<const AVContentLightMetadata*>(data->data);
    text += std::string(":") + light_key + "=" + std::to_string(light.MaxCLL) + "," +
            std::to_string(light.MaxFALL);
  }
  return text;
}

// x264 and x265 take one list of settings of their own, to which the user's are added.
struct OwnParameters {
  OwnParameters(const AVCodec& codec, const AVFrame& picture, bool lossless) {
    if (is_listed(codec.name, "libx265")) {
      key = "x265-params";
      text = hdr_parameters(picture, "master-display", "max-cll") + ":log-level=none" +
             (lossless ? ":lossless=1" : "");
    } else if (is_listed(codec.name, "libx264,libx264rgb")) {
      key = "x264-params";
      text = hdr_parameters(picture, "mastering-display", "cll");
    }
  }

  std::string key;
  std::string text;  // Each setting follows a colon.
};

}  // namespace

bool is_always_lossless(const AVCodec& codec) {
  const int properties = avcodec_descriptor_get(codec.id)->props;
  return (properties & (AV_CODEC_PROP_LOSSY | AV_CODEC_PROP_LOSSLESS)) == AV_CODEC_PROP_LOSSLESS;
}

bool can_be_lossless(const AVCodec& codec) {
  return is_always_lossless(codec) || recipe_for(codec).lossless != nullptr;
}

void set_quality(AVCodecContext& encoder, const Footage& footage, const Encoding& encoding,
                 bool lossless) {
  const AVCodec& codec = *encoder.codec;
  const Recipe& recipe = recipe_for(codec);
  set_options(encoder, recipe.options);
  if (lossless) {
    if (recipe.lossless != nullptr) set_options(encoder, recipe.lossless);
  } else if (encoding.bit_rate > 0) {
    encoder.bit_rate = encoding.bit_rate;
  } else if (!is_always_lossless(codec)) {
    set_level(encoder, footage, encoding.crf.value_or(recipe.level));
  }
  // The profile of an editing codec is its quality.
  if (footage.original != nullptr && footage.original->codec_id == codec.id &&
      is_one_of(codec.id, {AV_CODEC_ID_PRORES, AV_CODEC_ID_DNXHD})) {
    encoder.profile = footage.original->profile;
    av_opt_set_int(encoder.priv_data, "profile", encoder.profile, 0);
  }
  OwnParameters own(codec, *footage.picture, lossless);
  for (const auto& [key, value] : encoding.options) {
    if (key == own.key) {
      own.text += ":" + value;
    } else if (av_opt_set(&encoder, key.c_str(), value.c_str(), AV_OPT_SEARCH_CHILDREN) < 0) {
      throw UsageError(std::string(codec.name) + " does not take --codec-option " + excerpt(key) +
                       " of " + excerpt(value));
    }
  }
  if (!own.text.empty()) av_opt_set(encoder.priv_data, own.key.c_str(), own.text.c_str() + 1, 0);
}

}  // namespace sureband::cli::video
