#include "examples/cli/formats/video/encoder.h"

#include "examples/cli/error.h"
#include "examples/cli/formats/video/pixels.h"
#include "examples/cli/formats/video/quality.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

// Those that run on any machine.
void add_encoders(AVCodecID id, std::vector<const AVCodec*>& encoders) {
  constexpr int kUnsure = AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID | AV_CODEC_CAP_EXPERIMENTAL;
  void* place = nullptr;
  while (const AVCodec* codec = av_codec_iterate(&place)) {
    if (codec->id == id && av_codec_is_encoder(codec) != 0 &&
        (codec->capabilities & kUnsure) == 0) {
      encoders.push_back(codec);
    }
  }
}

// Few players show RGB or 4:4:4 video, so pictures become 4:2:0 where their size allows.
AVPixelFormat playable_format(const AVFrame& picture) {
  Shape shape = shape_of(format_of(picture), picture.width, picture.height).value();
  const bool even = shape.width % 2 == 0 && shape.height % 2 == 0;
  shape.extra_alpha = shape.has_alpha() ? ExtraAlpha::plane : ExtraAlpha::none;
  shape.format = {even ? Layout::yuv420p : Layout::yuv444p, std::min(shape.format.bits, 10U)};
  return format_for(shape);
}

// AV_PIX_FMT_NONE if the encoder has no format that keeps the samples, or with `may_lose` none
// that keeps the colour.
AVPixelFormat nearest_format(std::vector<AVPixelFormat> formats, AVPixelFormat wanted,
                             bool full_range, bool may_lose) {
  if (formats.empty() || std::count(formats.begin(), formats.end(), wanted) != 0) return wanted;
  const auto unsuited = [&](AVPixelFormat format) { return !shape_of(format, 1, 1); };
  formats.erase(std::remove_if(formats.begin(), formats.end(), unsuited), formats.end());
  for (const AVPixelFormat format : formats) {
    if (have_same_samples(format, wanted) && (full_range || !is_full_range_yuv(format))) {
      return format;
    }
  }
  if (!may_lose || formats.empty()) return AV_PIX_FMT_NONE;
  formats.push_back(AV_PIX_FMT_NONE);
  const int alpha = av_pix_fmt_desc_get(wanted)->nb_components % 2 == 0 ? 1 : 0;
  int loss = 0;
  const AVPixelFormat best =
      avcodec_find_best_pix_fmt_of_list(formats.data(), wanted, alpha, &loss);
  return (loss & FF_LOSS_CHROMA) != 0 ? AV_PIX_FMT_NONE : best;
}

void describe_colour(AVCodecContext& encoder, const Footage& footage) {
  const AVFrame& picture = *footage.picture;
  encoder.color_primaries = picture.color_primaries;
  encoder.color_trc = picture.color_trc;
  encoder.colorspace = picture.colorspace;
  encoder.color_range = picture.color_range;
  encoder.chroma_sample_location = picture.chroma_location;
  if (is_rgb(encoder.pix_fmt) != is_rgb(format_of(picture))) {
    encoder.colorspace = is_rgb(encoder.pix_fmt) ? AVCOL_SPC_RGB : AVCOL_SPC_BT709;
    encoder.color_range = is_rgb(encoder.pix_fmt) ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    encoder.chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;
  }
  // JPEG has no tags for these, and its decoders take them for granted.
  if (encoder.codec_id == AV_CODEC_ID_MJPEG &&
      (footage.original == nullptr || footage.original->codec_id != AV_CODEC_ID_MJPEG)) {
    encoder.colorspace = AVCOL_SPC_BT470BG;
    encoder.color_range = AVCOL_RANGE_JPEG;
  }
  if (is_full_range_yuv(encoder.pix_fmt)) encoder.color_range = AVCOL_RANGE_JPEG;
}

AVRational time_base_for(const AVCodec& codec, const Footage& footage) {
  if (is_one_of(codec.id, {AV_CODEC_ID_MPEG1VIDEO, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_DVVIDEO,
                           AV_CODEC_ID_THEORA})) {
    return av_inv_q(footage.rate);  // These count whole frames.
  }
  constexpr int kFinestMpeg4Clock = 65535;
  if (codec.id == AV_CODEC_ID_MPEG4 && footage.time_base.den > kFinestMpeg4Clock) return {1, 60000};
  return footage.time_base;
}

}  // namespace

// In groups. Any encoder of one group is better than all of the next, even if it loses depth.
std::vector<std::vector<const AVCodec*>> EncoderChoice::candidates(const Footage& footage) const {
  std::vector<const AVCodec*> first;
  if (const std::string& name = settings_.encoding.codec; !name.empty()) {
    if (const AVCodec* named = avcodec_find_encoder_by_name(name.c_str())) first.push_back(named);
    const AVCodecDescriptor* codec = avcodec_descriptor_get_by_name(name.c_str());
    if (first.empty() && codec != nullptr) add_encoders(codec->id, first);
    if (first.empty() || first[0]->type != AVMEDIA_TYPE_VIDEO) {
      throw UsageError("--codec " + excerpt(name) + " is not a video encoder of this FFmpeg; " +
                       "'ffmpeg -encoders' lists them");
    }
    return {first};
  }
  if (footage.original != nullptr) add_encoders(footage.original->codec_id, first);
  std::vector<const AVCodec*> others;
  if (lossless_) add_encoders(AV_CODEC_ID_FFV1, others);
  for (const AVCodecID id : {AV_CODEC_ID_H264, AV_CODEC_ID_HEVC, AV_CODEC_ID_VP9,
                             container_.usual_codec(), AV_CODEC_ID_FFV1}) {
    add_encoders(id, others);
  }
  return {first, others};
}

CodecContext EncoderChoice::open_best(const Footage& footage) {
  const Encoding& encoding = settings_.encoding;
  const bool may_be_lossy = !encoding.lossless;
  for (const bool lossless : {true, false}) {
    const bool wanted = encoding.lossless || (footage.lossless && !encoding.states_quality());
    if (lossless ? !wanted : !may_be_lossy) continue;
    lossless_ = lossless;
    for (const std::vector<const AVCodec*>& group : candidates(footage)) {
      for (const bool may_lose : {false, true}) {
        for (const AVCodec* codec : group) {
          if (CodecContext encoder = try_encoder(*codec, footage, may_lose)) {
            warn_of_changes(*encoder, footage);
            return encoder;
          }
        }
      }
    }
  }
  const std::string what = encoding.codec.empty() ? "any codec" : encoding.codec;
  throw Error(settings_.name + ": cannot encode " +
              av_get_pix_fmt_name(format_of(*footage.picture)) +
              (encoding.lossless ? " without loss" : "") + " with " + what + " into " +
              container_.name() + (obstacle_.empty() ? "" : " (" + obstacle_ + ")") +
              (container_.is("matroska") ? "" : "; .mkv holds the most"));
}

CodecContext EncoderChoice::try_encoder(const AVCodec& codec, const Footage& footage,
                                        bool may_lose) {
  if (!container_.may_hold(codec.id) || (lossless_ && !can_be_lossless(codec)) ||
      (settings_.encoding.states_quality() && is_always_lossless(codec))) {
    return nullptr;
  }
  const AVFrame& picture = *footage.picture;
  AVPixelFormat wanted = format_of(picture);
  const bool same_codec = footage.original != nullptr && footage.original->codec_id == codec.id;
  if (is_rgb(wanted) && !lossless_ && !is_always_lossless(codec) &&
      (!same_codec || footage.lossless)) {
    wanted = playable_format(picture);
  }
  std::vector<AVPixelFormat> formats = pixel_formats_of(codec);
  // VP8 and VP9 keep alpha beside their packets, where only Matroska has room for it.
  if (is_one_of(codec.id, {AV_CODEC_ID_VP8, AV_CODEC_ID_VP9}) && !container_.is("matroska,webm")) {
    formats.erase(std::remove(formats.begin(), formats.end(), AV_PIX_FMT_YUVA420P), formats.end());
  }
  const AVPixelFormat format =
      nearest_format(formats, wanted, picture.color_range == AVCOL_RANGE_JPEG, may_lose);
  if (format == AV_PIX_FMT_NONE || (lossless_ && !have_same_samples(format, wanted)))
    return nullptr;
  CodecContext encoder = prepare(codec, format, footage);
  if (container_.wants_global_header()) encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  int code = open(*encoder, footage);
  if (code >= 0) code = container_.try_streams(*encoder, nullptr);
  if (code >= 0) return encoder;
  const std::string cause = cause_of(code);
  if (obstacle_.empty()) obstacle_ = cause;
  return nullptr;
}

CodecContext EncoderChoice::reopen(const Footage& footage, const AVCodecContext& old) const {
  // Without a global header, these state their size again in each key frame.
  if (!is_one_of(old.codec_id,
                 {AV_CODEC_ID_H264, AV_CODEC_ID_HEVC, AV_CODEC_ID_VP8, AV_CODEC_ID_VP9,
                  AV_CODEC_ID_MJPEG, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG4})) {
    return nullptr;
  }
  CodecContext encoder = prepare(*old.codec, old.pix_fmt, footage);
  if (open(*encoder, footage) < 0) return nullptr;
  return encoder;
}

CodecContext EncoderChoice::prepare(const AVCodec& codec, AVPixelFormat format,
                                    const Footage& footage) const {
  CodecContext encoder(allocated(avcodec_alloc_context3(&codec)));
  encoder->pix_fmt = format;
  encoder->width = footage.picture->width;
  encoder->height = footage.picture->height;
  encoder->sample_aspect_ratio = footage.picture->sample_aspect_ratio;
  encoder->framerate = footage.rate;
  encoder->time_base = time_base_for(codec, footage);
  encoder->field_order = footage.field_order;
  encoder->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;  // As JPEG in limited range is.
  describe_colour(*encoder, footage);
  if (footage.field_order > AV_FIELD_PROGRESSIVE &&
      is_one_of(codec.id, {AV_CODEC_ID_H264, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG4,
                           AV_CODEC_ID_PRORES, AV_CODEC_ID_DNXHD, AV_CODEC_ID_DVVIDEO})) {
    encoder->flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  }
  if (container_.is("avi")) encoder->max_b_frames = 0;  // It has no times for reordered frames.
  return encoder;
}

int EncoderChoice::open(AVCodecContext& encoder, const Footage& footage) const {
  set_quality(encoder, footage, settings_.encoding, lossless_);
  return open_codec(encoder);
}

void EncoderChoice::warn_of_changes(const AVCodecContext& encoder, const Footage& footage) const {
  const auto becomes = [&](const char* what, const std::string& before, const char* after) {
    settings_.warn(std::string("cannot keep the ") + what + " " + before + ", so it becomes " +
                   after);
  };
  const Encoding& encoding = settings_.encoding;
  const bool chosen = !encoding.codec.empty() || encoding.lossless || encoding.states_quality();
  if (footage.original != nullptr && footage.original->codec_id != encoder.codec_id && !chosen) {
    becomes("codec", avcodec_get_name(footage.original->codec_id),
            avcodec_get_name(encoder.codec_id));
  }
  if (footage.lossless && !lossless_ && !chosen) settings_.warn("cannot keep the video lossless");
  const AVPixelFormat format = format_of(*footage.picture);
  if (!have_same_samples(format, encoder.pix_fmt)) {
    becomes("pixel format", av_get_pix_fmt_name(format), av_get_pix_fmt_name(encoder.pix_fmt));
  }
}

}  // namespace sureband::cli::video
