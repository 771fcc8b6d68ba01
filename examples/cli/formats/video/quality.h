// How to ask each of FFmpeg's video encoders for a quality.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_QUALITY_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_QUALITY_H_

#include "examples/cli/formats/video/encoder.h"

namespace sureband::cli::video {

bool is_always_lossless(const AVCodec& codec);
bool can_be_lossless(const AVCodec& codec);

// For an encoder that is not yet open. Throws UsageError for a --codec-option that it refuses.
void set_quality(AVCodecContext& encoder, const Footage& footage, const Encoding& encoding,
                 bool lossless);

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_QUALITY_H_
