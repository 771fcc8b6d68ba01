// Encodes frames into a video file. From another video file, they keep their times and tags.
#include <cmath>
#include <map>
#include <utility>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/video/encoder.h"
#include "examples/cli/formats/video/losses.h"
#include "examples/cli/formats/video/passengers.h"
#include "examples/cli/formats/video/pixels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace video {
namespace {

// For a frame that comes from no video file.
Picture blank_for(const Frame& frame) {
  const Shape& shape = frame.shape();
  const VideoTags& tags = frame.metadata().video;
  Picture picture(allocated(av_frame_alloc()));
  picture->width = static_cast<int>(shape.width);
  picture->height = static_cast<int>(shape.height);
  picture->format = format_for(shape);
  picture->color_primaries = static_cast<AVColorPrimaries>(tags.primaries);
  picture->color_trc = static_cast<AVColorTransferCharacteristic>(tags.transfer);
  picture->colorspace = shape.is_rgb() ? AVCOL_SPC_RGB : static_cast<AVColorSpace>(tags.matrix);
  if (tags.limited_range) picture->color_range = AVCOL_RANGE_MPEG;
  if (shape.full_range || (!shape.is_yuv() && !tags.limited_range)) {
    picture->color_range = AVCOL_RANGE_JPEG;
  }
  constexpr AVChromaLocation kSites[] = {AVCHROMA_LOC_UNSPECIFIED, AVCHROMA_LOC_CENTER,
                                         AVCHROMA_LOC_LEFT, AVCHROMA_LOC_TOPLEFT};
  picture->chroma_location = kSites[static_cast<size_t>(tags.chroma_site)];
  return picture;
}

class VideoWriter final : public Writer {
 public:
  VideoWriter(Sink& sink, WriteSettings settings)
      : settings_(std::move(settings)),
        source_(settings_.video_source),
        container_(sink, settings_, source_ != nullptr ? &source_->file() : nullptr),
        choice_(container_, settings_) {
    if (source_ != nullptr) passengers_.emplace(*source_, container_, settings_.warn);
  }

  void write(const Frame& frame) override {
    Picture picture = describe(frame);
    if (!encoder_) {
      start(*picture, frame.metadata().video);
    } else if (picture->width != encoder_->width || picture->height != encoder_->height) {
      follow_size(*picture);
    }
    picture = fill(std::move(picture), frame);
    set_time(*picture);
    picture->pict_type = AV_PICTURE_TYPE_NONE;  // Or the encoder would copy the old choices.
    picture->quality = encoder_->global_quality;
    encode(picture.get());
    ++frames_;
  }

  void finish() override {
    if (!encoder_) return;
    encode(nullptr);
    if (passengers_) passengers_->flush();
    container_.finish();
    if (const InputFile found = container_.read_back()) {
      warn_of_losses(container_.file(), *stream_, *found, settings_.warn);
    }
  }

 private:
  [[nodiscard]] bool has_times() const { return source_ != nullptr && source_->has_times(); }

  // A blank picture in which the frame's samples fit as they are.
  [[nodiscard]] Picture describe(const Frame& frame) const {
    Picture picture = source_ != nullptr ? blank_like(source_->picture()) : blank_for(frame);
    if (!shape_of(format_of(*picture), picture->width, picture->height)) {
      settings_.warn(std::string("cannot denoise ") + av_get_pix_fmt_name(format_of(*picture)) +
                     " as it is, so it becomes " + av_get_pix_fmt_name(format_for(frame.shape())));
      picture->format = format_for(frame.shape());
    }
    if (av_frame_get_side_data(picture.get(), AV_FRAME_DATA_DYNAMIC_HDR_PLUS) != nullptr) {
      av_frame_remove_side_data(picture.get(), AV_FRAME_DATA_DYNAMIC_HDR_PLUS);
      settings_.warn("cannot keep the HDR10+ data");
    }
    const VideoTags& tags = frame.metadata().video;
    if (tags.aspect.known()) {
      picture->sample_aspect_ratio = {tags.aspect.numerator, tags.aspect.denominator};
    }
    if (tags.field_order != FieldOrder::progressive) {
      mark_interlaced(*picture, tags.field_order == FieldOrder::top_first);
    }
    return picture;
  }

  void start(const AVFrame& picture, const VideoTags& tags) {
    const Ratio rate = tags.rate_or_default();
    footage_.picture = &picture;
    footage_.rate = {rate.numerator, rate.denominator};
    footage_.time_base = av_inv_q(footage_.rate);
    constexpr AVFieldOrder kOrders[] = {AV_FIELD_PROGRESSIVE, AV_FIELD_TT, AV_FIELD_BB};
    footage_.field_order = kOrders[static_cast<size_t>(tags.field_order)];
    if (source_ != nullptr) {
      footage_.original = source_->stream().codecpar;
      footage_.lossless = source_->is_lossless();
      footage_.field_order = footage_.original->field_order;
    }
    if (has_times()) {
      first_time_ = picture.pts;
      if (!container_.counts_frames() || container_.is_like_original()) {
        footage_.time_base = source_->stream().time_base;
      }
    }
    encoder_ = choice_.open_best(footage_);
    if (passengers_) {
      stream_ = &passengers_->start(*encoder_);
      return;
    }
    stream_ = &container_.add_stream(*parameters_of(*encoder_), encoder_->time_base);
    stream_->avg_frame_rate = footage_.rate;
    container_.write_header();
  }

  void follow_size(const AVFrame& picture) {
    footage_.picture = &picture;
    if (CodecContext next = choice_.reopen(footage_, *encoder_)) {
      encode(nullptr);
      encoder_ = std::move(next);
      return;
    }
    settings_.warn(
        "cannot change size within the stream, so all frames become " +
        size_text(static_cast<uint32_t>(encoder_->width), static_cast<uint32_t>(encoder_->height)));
  }

  // The frame as the encoder takes it.
  Picture fill(Picture picture, const Frame& frame) {
    const AVCodecContext& encoder = *encoder_;
    Picture wanted = blank_like(*picture);
    wanted->format = encoder.pix_fmt;
    wanted->width = encoder.width;
    wanted->height = encoder.height;
    wanted->color_range = encoder.color_range;
    wanted->colorspace = encoder.colorspace;
    const bool same_colours =
        is_rgb(encoder.pix_fmt) ||
        (picture->colorspace == encoder.colorspace &&
         (picture->color_range == AVCOL_RANGE_JPEG) == (encoder.color_range == AVCOL_RANGE_JPEG));
    if (same_colours && have_same_samples(format_of(*picture), encoder.pix_fmt) &&
        picture->width == encoder.width && picture->height == encoder.height) {
      store(frame, *wanted);
    } else {
      store(frame, *picture);
      converter_.convert(*picture, *wanted);
    }
    return wanted;
  }

  // The encoder's clock starts at the first frame, so that a coarse one still fits an even rate.
  void set_time(AVFrame& picture) {
    const AVRational clock = has_times() ? source_->stream().time_base : av_inv_q(footage_.rate);
    const int64_t time = has_times() ? av_sat_sub64(picture.pts, first_time_) : frames_;
    picture.pts = last_time_ =
        std::max(av_rescale_q(time, clock, encoder_->time_base), av_sat_add64(last_time_, 1));
    durations_[picture.pts] = std::max<int64_t>(
        av_rescale_q(has_times() ? source_->duration() : 1, clock, encoder_->time_base), 1);
    constexpr double kToleranceSeconds = 0.002;  // Matroska rounds to milliseconds.
    if (std::abs(static_cast<double>(picture.pts) * av_q2d(encoder_->time_base) -
                 static_cast<double>(time) * av_q2d(clock)) > kToleranceSeconds) {
      settings_.warn("cannot keep the exact times of the frames");
    }
  }

  // Null brings out the packets that the encoder holds back.
  void encode(const AVFrame* picture) {
    const std::string failure = settings_.name + ": cannot encode";
    require(avcodec_send_frame(encoder_.get(), picture), failure);
    const Packet packet(allocated(av_packet_alloc()));
    for (;;) {
      const int code = avcodec_receive_packet(encoder_.get(), packet.get());
      if (code == AVERROR(EAGAIN) || code == AVERROR_EOF) return;
      require(code, failure);
      if (const auto entry = durations_.extract(packet->pts)) packet->duration = entry.mapped();
      av_packet_rescale_ts(packet.get(), encoder_->time_base, stream_->time_base);
      if (has_times()) {
        const int64_t start =
            av_rescale_q(first_time_, source_->stream().time_base, stream_->time_base);
        packet->pts = av_sat_add64(packet->pts, start);
        if (packet->dts != AV_NOPTS_VALUE) packet->dts = av_sat_add64(packet->dts, start);
      }
      container_.write(*packet, *stream_, stream_->time_base);
    }
  }

  WriteSettings settings_;
  Source* source_;
  Container container_;
  EncoderChoice choice_;
  std::optional<Passengers> passengers_;
  Footage footage_;
  CodecContext encoder_;
  AVStream* stream_ = nullptr;
  Converter converter_;
  int64_t frames_ = 0;
  int64_t first_time_ = 0;                // In the source's time base.
  int64_t last_time_ = -1;                // In the encoder's, as are these:
  std::map<int64_t, int64_t> durations_;  // by their times, for the frames within the encoder.
};

}  // namespace
}  // namespace video

std::unique_ptr<Writer> video_writer(Sink& sink, const WriteSettings& settings) {
  return std::make_unique<video::VideoWriter>(sink, settings);
}

}  // namespace sureband::cli
