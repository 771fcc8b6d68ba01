// The frames of a video file, with what must be said when they go to a file of another type.
#include <cmath>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/video/pixels.h"
#include "examples/cli/formats/video/source.h"

namespace sureband::cli {
namespace video {
namespace {

// As Exif numbers it, or 0 for upright.
uint16_t orientation_of(const AVStream& stream) {
  for (const AVPacketSideData& data : side_data_of(stream)) {
    if (data.type != AV_PKT_DATA_DISPLAYMATRIX || data.size < 9 * sizeof(int32_t)) continue;
    const auto* matrix = reinterpret_cast<const int32_t*>(data.data);
    // A stored (x, y) is shown at (m0 x + m3 y, m1 x + m4 y).
    if (std::abs(double{1} * matrix[0]) >= std::abs(double{1} * matrix[1])) {
      if (matrix[0] < 0) return matrix[4] < 0 ? 3 : 2;
      return matrix[4] < 0 ? 4 : 0;
    }
    if (matrix[1] > 0) return matrix[3] < 0 ? 6 : 5;
    return matrix[3] < 0 ? 7 : 8;
  }
  return 0;
}

VideoTags tags_of(const Source& source, const AVFrame& picture) {
  VideoTags tags;
  const AVRational rate = source.rate();
  tags.rate = {rate.num, rate.den};
  tags.timed = source.has_times();
  const AVRational aspect = av_guess_sample_aspect_ratio(&source.file(), &source.stream(), nullptr);
  tags.aspect = {aspect.num, aspect.den};
  const AVFieldOrder order = source.stream().codecpar->field_order;
  if (is_one_of(order, {AV_FIELD_TT, AV_FIELD_TB})) tags.field_order = FieldOrder::top_first;
  if (is_one_of(order, {AV_FIELD_BB, AV_FIELD_BT})) tags.field_order = FieldOrder::bottom_first;
  if (picture.chroma_location == AVCHROMA_LOC_CENTER) tags.chroma_site = ChromaSite::centre;
  if (picture.chroma_location == AVCHROMA_LOC_LEFT) tags.chroma_site = ChromaSite::left;
  if (picture.chroma_location == AVCHROMA_LOC_TOPLEFT) tags.chroma_site = ChromaSite::top_left;
  tags.primaries = static_cast<uint8_t>(picture.color_primaries);
  tags.transfer = static_cast<uint8_t>(picture.color_trc);
  if (!is_rgb(format_of(picture))) tags.matrix = static_cast<uint8_t>(picture.colorspace);
  tags.limited_range = picture.color_range == AVCOL_RANGE_MPEG;
  return tags;
}

// For the formats that no frame holds: palettes, RGB565, 4:1:0, 4:4:0 and the like.
AVPixelFormat working_format(AVPixelFormat format) {
  const AVPixFmtDescriptor& description = *av_pix_fmt_desc_get(format);
  if ((description.flags & AV_PIX_FMT_FLAG_FLOAT) != 0) {
    throw Error(std::string("video of floats (") + description.name + ") is not supported");
  }
  constexpr AVPixelFormat kHeld[] = {
      AV_PIX_FMT_GRAY8,       AV_PIX_FMT_YUV420P,     AV_PIX_FMT_YUV444P,
      AV_PIX_FMT_YUV444P10LE, AV_PIX_FMT_YUV444P16LE, AV_PIX_FMT_RGB24,
      AV_PIX_FMT_RGB48LE,     AV_PIX_FMT_RGBA64LE,    AV_PIX_FMT_NONE};
  if (format == AV_PIX_FMT_PAL8) return AV_PIX_FMT_RGB24;
  return avcodec_find_best_pix_fmt_of_list(kHeld, format, 1, nullptr);
}

class VideoReader final : public Reader {
 public:
  explicit VideoReader(Input& input) : source_(input) {}

  bool read(Frame& frame) override {
    const int64_t expected_time = av_sat_add64(last_time_, frame_time());
    if (!source_.decode()) return false;
    const AVFrame& picture = source_.picture();
    Metadata& metadata = frame.metadata() = {};
    if (shape_of(format_of(picture), picture.width, picture.height)) {
      load(picture, frame);
      metadata.video = tags_of(source_, picture);
    } else {
      const Picture converted = blank_like(picture);
      converted->format = working_format(format_of(picture));
      converter_.convert(picture, *converted);
      load(*converted, frame);
      metadata.video = tags_of(source_, *converted);
    }
    metadata.orientation = orientation_of(source_.stream());
    if (started_ && source_.has_times() &&
        std::abs(static_cast<double>(av_sat_sub64(picture.pts, expected_time))) >
            static_cast<double>(frame_time()) / 4) {
      metadata.lose(Occasion::other_type, "uneven times of the frames");
    }
    if (!started_) name_the_rest(metadata);
    started_ = true;
    last_time_ = picture.pts;
    return true;
  }

  [[nodiscard]] std::optional<double> share_done() const override { return source_.share_done(); }
  [[nodiscard]] Source* video_source() override { return &source_; }

 private:
  [[nodiscard]] int64_t frame_time() const {
    return av_rescale_q(1, av_inv_q(source_.rate()), source_.stream().time_base);
  }

  // What only another video file can hold.
  void name_the_rest(Metadata& metadata) const {
    const AVFormatContext& file = source_.file();
    for (unsigned i = 0; i < file.nb_streams; ++i) {
      const AVMediaType type = file.streams[i]->codecpar->codec_type;
      if (file.streams[i] == &source_.stream()) continue;
      const char* what = type == AVMEDIA_TYPE_SUBTITLE ? "subtitles" : "other streams";
      metadata.lose(Occasion::other_type, type == AVMEDIA_TYPE_AUDIO ? "sound" : what);
    }
    if (file.nb_chapters > 0) metadata.lose(Occasion::other_type, "chapters");
    if (av_dict_get(file.metadata, "creation_time", nullptr, 0) != nullptr ||
        av_dict_get(file.metadata, "title", nullptr, 0) != nullptr) {
      metadata.lose(Occasion::other_type, "file's metadata");
    }
    if (is_one_of(source_.picture().color_trc, {AVCOL_TRC_SMPTE2084, AVCOL_TRC_ARIB_STD_B67})) {
      metadata.lose(Occasion::other_type, "HDR tags");
    }
  }

  Source source_;
  Converter converter_;
  bool started_ = false;
  int64_t last_time_ = 0;
};

}  // namespace
}  // namespace video

std::unique_ptr<Reader> video_reader(Input& input) {
  return std::make_unique<video::VideoReader>(input);
}

}  // namespace sureband::cli
