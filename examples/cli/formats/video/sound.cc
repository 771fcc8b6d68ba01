#include "examples/cli/formats/video/sound.h"

extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

namespace sureband::cli::video {
namespace {

constexpr const char* kFailure = "cannot convert the sound";
constexpr int kBitsForAChannel = 128000;

struct SoundCodec {
  const char* encoder;
  AVSampleFormat format;
  int rate;  // Or 0 for that of the input.
};

// MP4 and most others, WebM and Ogg, MPEG's program stream, and MXF.
constexpr SoundCodec kCodecs[] = {
    {"aac", AV_SAMPLE_FMT_FLTP, 0},        {"aac", AV_SAMPLE_FMT_FLTP, 48000},
    {"libopus", AV_SAMPLE_FMT_FLT, 48000}, {"libvorbis", AV_SAMPLE_FMT_FLTP, 48000},
    {"mp2", AV_SAMPLE_FMT_S16, 48000},     {"pcm_s16le", AV_SAMPLE_FMT_S16, 48000}};

}  // namespace

std::unique_ptr<SoundConverter> SoundConverter::open(const AVStream& original,
                                                     const Container& container,
                                                     const AVCodecContext& video) {
  const AVCodecParameters& sound = *original.codecpar;
  const AVCodec* decoder = avcodec_find_decoder(sound.codec_id);
  if (decoder == nullptr || sound.ch_layout.nb_channels <= 0) return nullptr;
  auto self = std::make_unique<SoundConverter>();
  self->decoder_.reset(allocated(avcodec_alloc_context3(decoder)));
  require(avcodec_parameters_to_context(self->decoder_.get(), &sound), kFailure);
  self->decoder_->pkt_timebase = original.time_base;
  if (open_codec(*self->decoder_) < 0) return nullptr;
  for (const SoundCodec& choice : kCodecs) {
    const AVCodec* codec = avcodec_find_encoder_by_name(choice.encoder);
    if (codec == nullptr || !container.may_hold(codec->id)) continue;
    self->encoder_.reset(allocated(avcodec_alloc_context3(codec)));
    AVCodecContext& encoder = *self->encoder_;
    av_channel_layout_default(&encoder.ch_layout, sound.ch_layout.nb_channels);
    encoder.sample_fmt = choice.format;
    encoder.sample_rate = choice.rate != 0 ? choice.rate : sound.sample_rate;
    encoder.time_base = {1, encoder.sample_rate};
    encoder.bit_rate = int64_t{kBitsForAChannel} * sound.ch_layout.nb_channels;
    if (container.wants_global_header()) encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    if (open_codec(encoder) < 0 || container.try_streams(video, parameters_of(encoder).get()) < 0) {
      continue;
    }
    self->resampler_.reset(allocated(swr_alloc()), Freeing<swr_free>());
    self->samples_.reset(
        allocated(av_audio_fifo_alloc(encoder.sample_fmt, encoder.ch_layout.nb_channels, 1)),
        av_audio_fifo_free);
    return self;
  }
  return nullptr;
}

Picture SoundConverter::new_block() const {
  Picture block(allocated(av_frame_alloc()));
  block->format = encoder_->sample_fmt;
  block->sample_rate = encoder_->sample_rate;
  require(av_channel_layout_copy(&block->ch_layout, &encoder_->ch_layout), kFailure);
  return block;
}

// Null brings out the samples that the resampler holds back.
void SoundConverter::queue(const AVFrame* decoded) {
  if (decoded == nullptr && swr_is_initialized(resampler_.get()) == 0) return;
  const Picture block = new_block();
  int code = swr_convert_frame(resampler_.get(), block.get(), decoded);
  if (code == AVERROR_INPUT_CHANGED) {
    swr_close(resampler_.get());
    code = swr_convert_frame(resampler_.get(), block.get(), decoded);
  }
  require(code, kFailure);
  if (decoded != nullptr && decoded->pts != AV_NOPTS_VALUE) {
    // The samples are counted, since a container may round its times. But a gap must stay one.
    const int64_t stated = av_rescale_q(decoded->pts, decoder_->pkt_timebase, encoder_->time_base) -
                           av_audio_fifo_size(samples_.get());
    if (time_ == AV_NOPTS_VALUE || stated > time_ + encoder_->sample_rate / 10) time_ = stated;
  }
  if (time_ == AV_NOPTS_VALUE) time_ = 0;
  if (block->nb_samples == 0) return;
  require(av_audio_fifo_write(samples_.get(), reinterpret_cast<void**>(block->extended_data),
                              block->nb_samples),
          kFailure);
}

void SoundConverter::convert(const AVPacket* packet, const std::function<void(AVPacket&)>& write) {
  avcodec_send_packet(decoder_.get(), packet);  // A damaged packet leaves a gap.
  const Picture decoded(allocated(av_frame_alloc()));
  while (avcodec_receive_frame(decoder_.get(), decoded.get()) >= 0) {
    AVChannelLayout& layout = decoded->ch_layout;
    if (layout.order == AV_CHANNEL_ORDER_UNSPEC)
      av_channel_layout_default(&layout, layout.nb_channels);
    queue(decoded.get());
  }
  if (packet == nullptr) queue(nullptr);
  constexpr int kAnyBlock = 1920;
  const int whole_block = encoder_->frame_size > 0 ? encoder_->frame_size : kAnyBlock;
  while (av_audio_fifo_size(samples_.get()) >= (packet == nullptr ? 1 : whole_block)) {
    const Picture block = new_block();
    block->nb_samples = std::min(av_audio_fifo_size(samples_.get()), whole_block);
    require(av_frame_get_buffer(block.get(), 0), kFailure);
    av_audio_fifo_read(samples_.get(), reinterpret_cast<void**>(block->extended_data),
                       block->nb_samples);
    block->pts = time_;
    time_ += block->nb_samples;
    encode(block.get(), write);
  }
  if (packet == nullptr) encode(nullptr, write);
}

void SoundConverter::encode(const AVFrame* block, const std::function<void(AVPacket&)>& write) {
  require(avcodec_send_frame(encoder_.get(), block), kFailure);
  const Packet packet(allocated(av_packet_alloc()));
  while (avcodec_receive_packet(encoder_.get(), packet.get()) >= 0) write(*packet);
}

}  // namespace sureband::cli::video
