#include "examples/cli/formats/video/losses.h"

#include "examples/cli/formats/video/pixels.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

// These describe the file's own making, or have places that no tag shows.
constexpr const char* kHousekeeping =
    "alpha_mode,encoder,handler_name,ISFT,software,vendor_id,WM/EncodingSettings";

void compare_tags(const AVDictionary* given, std::initializer_list<const AVDictionary*> places,
                  const Warn& warn) {
  const AVDictionaryEntry* tag = nullptr;
  while ((tag = av_dict_get(given, "", tag, AV_DICT_IGNORE_SUFFIX)) != nullptr) {
    if (is_listed(tag->key, kHousekeeping) || std::string_view(tag->value) == "und") continue;
    const auto holds_it = [&](const AVDictionary* place) {
      return av_dict_get(place, tag->key, nullptr, 0) != nullptr;
    };
    if (std::none_of(places.begin(), places.end(), holds_it)) {
      warn("cannot keep the tag " + excerpt(tag->key));
    }
  }
}

void compare_video(const AVStream& given, const AVStream& found, const Warn& warn) {
  const AVCodecParameters& before = *given.codecpar;
  const AVCodecParameters& after = *found.codecpar;
  const auto expect = [&](bool kept, const std::string& what) {
    if (!kept) warn("cannot keep the " + what);
  };
  // Players take untagged YUV for limited range, and RGB needs neither range nor matrix.
  if (!is_rgb(static_cast<AVPixelFormat>(before.format))) {
    expect(before.color_range != AVCOL_RANGE_JPEG || after.color_range == AVCOL_RANGE_JPEG,
           "tag for full range");
    expect(is_one_of(before.color_space, {AVCOL_SPC_UNSPECIFIED, after.color_space}),
           "colour matrix");
  }
  expect(is_one_of(before.color_primaries, {AVCOL_PRI_UNSPECIFIED, after.color_primaries}),
         "colour primaries");
  expect(is_one_of(before.color_trc, {AVCOL_TRC_UNSPECIFIED, after.color_trc}),
         "transfer function");
  expect(before.field_order <= AV_FIELD_PROGRESSIVE || after.field_order > AV_FIELD_PROGRESSIVE,
         "field order");
  const AVRational aspect = before.sample_aspect_ratio;
  expect(aspect.num == 0 || aspect.num == aspect.den || after.sample_aspect_ratio.num != 0 ||
             found.sample_aspect_ratio.num != 0,
         "aspect ratio");
  const std::vector<AVPacketSideData> kept = side_data_of(found);
  for (const AVPacketSideData& data : side_data_of(given)) {
    // H.264 and HEVC hold HDR's tags in the stream itself.
    const bool in_stream = is_one_of(data.type, {AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
                                                 AV_PKT_DATA_CONTENT_LIGHT_LEVEL}) &&
                           is_one_of(before.codec_id, {AV_CODEC_ID_H264, AV_CODEC_ID_HEVC});
    const char* name = av_packet_side_data_name(data.type);
    if (in_stream || data.type == AV_PKT_DATA_CPB_PROPERTIES || name == nullptr) continue;
    const auto same_type = [&](const AVPacketSideData& other) { return other.type == data.type; };
    expect(std::any_of(kept.begin(), kept.end(), same_type),
           data.type == AV_PKT_DATA_DISPLAYMATRIX ? "rotation" : lower_case(name));
  }
}

std::vector<const AVStream*> streams_of(const AVFormatContext& file, AVMediaType type) {
  std::vector<const AVStream*> streams;
  for (unsigned i = 0; i < file.nb_streams; ++i) {
    const AVStream* stream = file.streams[i];
    const bool cover = (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
    if ((cover ? AVMEDIA_TYPE_ATTACHMENT : stream->codecpar->codec_type) == type) {
      streams.push_back(stream);
    }
  }
  return streams;
}

}  // namespace

void warn_of_losses(const AVFormatContext& given, const AVStream& video,
                    const AVFormatContext& found, const Warn& warn) {
  const AVDictionary* video_tags = nullptr;
  for (const AVMediaType type :
       {AVMEDIA_TYPE_VIDEO, AVMEDIA_TYPE_AUDIO, AVMEDIA_TYPE_SUBTITLE, AVMEDIA_TYPE_ATTACHMENT}) {
    const std::vector<const AVStream*> before = streams_of(given, type);
    const std::vector<const AVStream*> after = streams_of(found, type);
    if (after.size() < before.size()) {
      warn(std::string("cannot keep every ") + av_get_media_type_string(type) + " stream");
      continue;
    }
    for (size_t i = 0; i < before.size(); ++i) {
      compare_tags(before[i]->metadata, {after[i]->metadata, found.metadata}, warn);
      if (before[i] != &video) continue;
      compare_video(video, *after[i], warn);
      video_tags = after[i]->metadata;
    }
  }
  compare_tags(given.metadata, {found.metadata, video_tags}, warn);
  if (found.nb_chapters < given.nb_chapters) warn("cannot keep the chapters");
}

}  // namespace sureband::cli::video
