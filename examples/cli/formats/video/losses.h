// Muxers drop in silence what their format has no place for. This finds it by reading their work.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LOSSES_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LOSSES_H_

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/video/libav.h"

namespace sureband::cli::video {

// `given` is the muxer's file, with `video` among its streams. `found` is that file, read back.
void warn_of_losses(const AVFormatContext& given, const AVStream& video,
                    const AVFormatContext& found, const Warn& warn);

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LOSSES_H_
