// Chooses a video encoder and its settings: the input's codec and pixel format wherever it can.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_ENCODER_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_ENCODER_H_

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/video/container.h"
#include "examples/cli/formats/video/libav.h"

namespace sureband::cli::video {

// What is to be encoded.
struct Footage {
  const AVFrame* picture = nullptr;             // The first. Only its size, format and tags count.
  const AVCodecParameters* original = nullptr;  // Null unless it comes from a video file.
  bool lossless = false;                        // Whether that file was.
  AVRational time_base{};
  AVRational rate{};
  AVFieldOrder field_order = AV_FIELD_UNKNOWN;
};

class EncoderChoice {
 public:
  EncoderChoice(const Container& container, const WriteSettings& settings)
      : container_(container), settings_(settings) {}

  // Opens the first encoder that suits, and warns of what that one loses.
  CodecContext open_best(const Footage& footage);
  // The same encoder again, for pictures of a new size within the stream. Null if the codec or
  // the container has one size for the whole stream.
  [[nodiscard]] CodecContext reopen(const Footage& footage, const AVCodecContext& old) const;

 private:
  [[nodiscard]] std::vector<std::vector<const AVCodec*>> candidates(const Footage& footage) const;
  CodecContext try_encoder(const AVCodec& codec, const Footage& footage, bool may_lose);
  [[nodiscard]] CodecContext prepare(const AVCodec& codec, AVPixelFormat format,
                                     const Footage& footage) const;
  [[nodiscard]] int open(AVCodecContext& encoder, const Footage& footage) const;
  void warn_of_changes(const AVCodecContext& encoder, const Footage& footage) const;

  const Container& container_;
  const WriteSettings& settings_;
  bool lossless_ = false;
  std::string obstacle_;  // Why the first encoder that failed did so.
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_ENCODER_H_
