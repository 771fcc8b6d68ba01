#include "examples/cli/formats/video/source.h"

extern "C" {
#include <libavutil/video_enc_params.h>
}

#include "examples/cli/error.h"
#include "examples/cli/formats/file_type.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

constexpr const char* kPlaylists = "concat,dash,hls,imf,sdp,vobsub";
constexpr int kH264LosslessProfile = 244;  // High 4:4:4 Predictive.

ByteStream::Calls calls_for(Input& input, std::optional<uint64_t> size) {
  ByteStream::Calls calls;
  calls.read = [&input, size](uint64_t offset, uint8_t* destination, size_t count) {
    if (size) input.seek_from_end(*size - std::min(offset, *size));
    return input.read_some(destination, count);
  };
  if (size) calls.size = [bytes = *size] { return bytes; };
  return calls;
}

// HEVC's decoder does not tell whether a stream is lossless, but x265 writes its settings into it.
bool has_lossless_setting(const uint8_t* data, int size) {
  const std::string_view text(reinterpret_cast<const char*>(data), static_cast<size_t>(size));
  return text.find(" lossless ") != std::string_view::npos;
}

const AVCodec* decoder_for(const AVStream& stream) {
  // FFmpeg's own decoders for WebM ignore its alpha.
  const AVCodecID id = stream.codecpar->codec_id;
  const AVDictionaryEntry* alpha = av_dict_get(stream.metadata, "alpha_mode", nullptr, 0);
  if (alpha != nullptr && alpha->value[0] == '1' &&
      is_one_of(id, {AV_CODEC_ID_VP8, AV_CODEC_ID_VP9})) {
    return avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  }
  return avcodec_find_decoder(id);
}

}  // namespace

Source::Source(Input& input)
    : size_(input.can_seek() ? input.remaining() : std::nullopt), bytes_(calls_for(input, size_)) {
  capture_log();
  int code = 0;
  file_ = open_demuxer(bytes_, probe(input), code);
  bytes_.throw_if_failed();
  require(code, "damaged or truncated");
  take_demuxer_complaint();
  require(avformat_find_stream_info(file_.get(), nullptr), "damaged or truncated");
  const int index = av_find_best_stream(file_.get(), AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
  if (index < 0 || (file_->streams[index]->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
    throw Error(std::string("there is no video in this ") + file_->iformat->name + " file");
  }
  stream_ = file_->streams[index];
  open_decoder();
}

const AVInputFormat* Source::probe(Input& input) {
  const std::string start(input.peek(8));
  if (starts_with(start, "\xFF\xD8\xFF")) return av_find_input_format("mjpeg");
  const AVInputFormat* demuxer = nullptr;
  const int score = av_probe_input_buffer2(bytes_.get(), &demuxer, "", nullptr, 0, 0);
  bytes_.throw_if_failed();
  // Headerless samples can look a little like anything. The demuxers of single pictures, such as
  // EXR, would lose all but the samples.
  if (score < AVPROBE_SCORE_RETRY || demuxer == nullptr ||
      std::string_view(demuxer->name).find("_pipe") != std::string_view::npos) {
    refuse_unknown_content(start);
  }
  if (is_listed(demuxer->name, kPlaylists)) {
    throw Error("this is a playlist, and no file that it names is opened; give the video itself");
  }
  return demuxer;
}

void Source::open_decoder() {
  const AVCodecParameters& parameters = *stream_->codecpar;
  const std::string failure = std::string("cannot decode ") + avcodec_get_name(parameters.codec_id);
  const AVCodec* codec = decoder_for(*stream_);
  if (codec == nullptr) throw Error(failure + ": this build of FFmpeg has no decoder for it");
  decoder_.reset(allocated(avcodec_alloc_context3(codec)));
  require(avcodec_parameters_to_context(decoder_.get(), &parameters), failure);
  decoder_->pkt_timebase = stream_->time_base;
  if (parameters.codec_id == AV_CODEC_ID_H264 && parameters.profile == kH264LosslessProfile) {
    decoder_->export_side_data |= AV_CODEC_EXPORT_DATA_VIDEO_ENC_PARAMS;
  }
  x265_lossless_ = has_lossless_setting(parameters.extradata, parameters.extradata_size);
  require(open_codec(*decoder_), failure);
}

bool Source::decode() {
  for (;;) {
    const int code = avcodec_receive_frame(decoder_.get(), picture_.get());
    if (code == AVERROR_EOF) break;
    if (code == AVERROR(EAGAIN)) {
      feed_decoder();
    } else if (code == AVERROR(ENOMEM)) {
      throw std::bad_alloc();
    } else if (code < 0) {
      if (pictures_ > 0) note_damage(cause_of(code));
    } else {
      if (picture_->decode_error_flags != 0) note_damage("a picture is incomplete");
      time_picture();
      ++pictures_;
      return true;
    }
  }
  if (pictures_ == 0 && !size_ && is_listed("mov", file_->iformat->name)) {
    throw Error("an MP4 or QuickTime file with its index at the end cannot come through a pipe");
  }
  if (!damage_.empty()) throw CutShort(damage_);
  if (pictures_ == 0) throw Error("none of its pictures can be decoded");
  return false;
}

// Gives the decoder its next packet, or tells it of the end.
void Source::feed_decoder() {
  av_packet_unref(packet_.get());
  int code = av_read_frame(file_.get(), packet_.get());
  if (code == AVERROR(EAGAIN)) return;
  if (const std::string cause = take_demuxer_complaint(); !cause.empty()) note_damage(cause);
  if (code < 0) {
    if (code != AVERROR_EOF && avio_feof(file_->pb) == 0) note_damage(cause_of(code));
    if (file_->pb->error < 0) note_damage(cause_of(file_->pb->error));
    avcodec_send_packet(decoder_.get(), nullptr);
    return;
  }
  if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0 && size_ && packet_->pos >= 0 &&
      static_cast<uint64_t>(packet_->pos + packet_->size) >= *size_) {
    return note_damage("the file ends within a packet");
  }
  bridge_restart(*packet_);
  if (packet_->stream_index != stream_->index) {
    if (on_other_packet) on_other_packet(*packet_);
    return;
  }
  if (packet_->size == 0) return;  // It repeats a picture, but a decoder would take it for the end.
  if (pictures_ == 0) x265_lossless_ |= has_lossless_setting(packet_->data, packet_->size);
  code = avcodec_send_packet(decoder_.get(), packet_.get());
  // A recording may well begin with pictures that refer to earlier ones.
  if (code < 0 && pictures_ > 0) note_damage(cause_of(code));
}

void Source::bridge_restart(AVPacket& packet) {
  if ((file_->iformat->flags & AVFMT_TS_DISCONT) == 0) return;
  clocks_.resize(file_->nb_streams);
  Clock& clock = clocks_[static_cast<size_t>(packet.stream_index)];
  if (packet.dts != AV_NOPTS_VALUE) {
    if (clock.last != AV_NOPTS_VALUE && packet.dts + clock.shift < clock.last) {
      clock.shift = clock.last + clock.duration - packet.dts;
    }
    packet.dts += clock.shift;
    if (packet.duration > 0) clock.duration = packet.duration;
    clock.last = packet.dts;
  }
  if (packet.pts != AV_NOPTS_VALUE) packet.pts += clock.shift;
}

void Source::time_picture() {
  int64_t time = picture_->best_effort_timestamp;
  const int64_t start = stream_->start_time == AV_NOPTS_VALUE ? 0 : stream_->start_time;
  // AVI has only the times of decoding. These come out late by the pictures that are held back
  // for reordering.
  if (pictures_ == 0 && picture_->pts == AV_NOPTS_VALUE && time != AV_NOPTS_VALUE) {
    decoder_lag_ = time - start;
  }
  if (time == AV_NOPTS_VALUE) {
    time = pictures_ == 0 ? start : av_sat_add64(time_, duration_);
  } else {
    time = av_sat_sub64(time, decoder_lag_);
  }
  picture_->pts = time_ = pictures_ == 0 ? time : std::max(time, av_sat_add64(time_, 1));
  duration_ = duration_of(*picture_);
  if (duration_ <= 0) {
    duration_ = std::max<int64_t>(av_rescale_q(1, av_inv_q(rate()), stream_->time_base), 1);
  }
}

void Source::note_damage(const std::string& cause) {
  if (damage_.empty()) damage_ = "damaged or truncated: " + cause;
}

AVRational Source::rate() const {
  const AVRational guess = av_guess_frame_rate(file_.get(), stream_, nullptr);
  // The guess is the clock's own rate where the frames keep to no grid.
  const bool plausible = guess.num > 0 && guess.den > 0 && av_q2d(guess) < 1000;
  if (plausible) return guess;
  const AVRational mean = stream_->avg_frame_rate;
  return mean.num > 0 && mean.den > 0 ? mean : AVRational{25, 1};
}

bool Source::is_lossless() const {
  const AVCodecID id = decoder_->codec_id;
  const int properties = avcodec_descriptor_get(id)->props;
  if ((properties & AV_CODEC_PROP_LOSSY) == 0) return (properties & AV_CODEC_PROP_LOSSLESS) != 0;
  if (id == AV_CODEC_ID_HEVC) return x265_lossless_;
  const AVFrameSideData* coding =
      av_frame_get_side_data(picture_.get(), AV_FRAME_DATA_VIDEO_ENC_PARAMS);
  if (coding != nullptr) return reinterpret_cast<const AVVideoEncParams*>(coding->data)->qp == 0;
  return says_lossless(*decoder_, *picture_);
}

std::optional<double> Source::share_done() const {
  if (file_->duration > 0 && file_->duration_estimation_method != AVFMT_DURATION_FROM_BITRATE) {
    const int64_t start = stream_->start_time == AV_NOPTS_VALUE ? 0 : stream_->start_time;
    const double ticks = static_cast<double>(time_) - static_cast<double>(start - duration_);
    return ticks * av_q2d(stream_->time_base) * AV_TIME_BASE / static_cast<double>(file_->duration);
  }
  if (!size_) return std::nullopt;
  return static_cast<double>(avio_tell(file_->pb)) / static_cast<double>(*size_);
}

}  // namespace sureband::cli::video
