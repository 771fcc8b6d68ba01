// Encodes sound afresh, for a container that cannot hold it as it is.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOUND_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOUND_H_

#include <functional>

#include "examples/cli/formats/video/container.h"

struct AVAudioFifo;
struct SwrContext;

namespace sureband::cli::video {

class SoundConverter {
 public:
  // Null if the sound cannot be decoded, or if the container takes none of the usual codecs.
  static std::unique_ptr<SoundConverter> open(const AVStream& original, const Container& container,
                                              const AVCodecContext& video);

  [[nodiscard]] const AVCodecContext& encoder() const { return *encoder_; }
  // A null packet ends the stream. `write` gets packets in the encoder's time base.
  void convert(const AVPacket* packet, const std::function<void(AVPacket&)>& write);

 private:
  [[nodiscard]] Picture new_block() const;
  void queue(const AVFrame* decoded);
  void encode(const AVFrame* block, const std::function<void(AVPacket&)>& write);

  CodecContext decoder_;
  CodecContext encoder_;
  std::shared_ptr<SwrContext> resampler_;
  std::shared_ptr<AVAudioFifo> samples_;  // Encoders take blocks of a size of their own.
  int64_t time_ = AV_NOPTS_VALUE;         // Of the first of those samples.
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOUND_H_
