// A video file that is being written: which streams it can hold, and their packets.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_CONTAINER_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_CONTAINER_H_

#include <memory>
#include <optional>
#include <vector>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/video/libav.h"
#include "examples/cli/io/seekable_output.h"

namespace sureband::cli::video {

struct FreeOutputFile {
  void operator()(AVFormatContext* file) const { avformat_free_context(file); }
};
using OutputFile = std::unique_ptr<AVFormatContext, FreeOutputFile>;

class Container {
 public:
  // Its kind is that which the settings name, or else that of the original, or else Matroska.
  Container(Sink& sink, const WriteSettings& settings, const AVFormatContext* original);

  [[nodiscard]] std::string name() const { return file_->oformat->name; }
  [[nodiscard]] bool is(const char* names) const { return is_listed(file_->oformat->name, names); }
  [[nodiscard]] bool is_mp4_family() const { return is("mov,mp4,3gp"); }
  [[nodiscard]] bool is_like_original() const { return like_original_; }
  // Whether its clock ticks once a frame, so that a finer one would fill it with empty frames.
  [[nodiscard]] bool counts_frames() const { return is("avi,dv,mxf"); }
  [[nodiscard]] AVCodecID usual_codec() const { return file_->oformat->video_codec; }
  [[nodiscard]] bool wants_global_header() const {
    return (file_->oformat->flags & AVFMT_GLOBALHEADER) != 0;
  }

  // A first guess, since few muxers list all that they take or refuse.
  [[nodiscard]] bool may_hold(AVCodecID codec) const;
  // The test: writes a header for the video, and any other stream, to nowhere. Returns its code.
  [[nodiscard]] int try_streams(const AVCodecContext& video, const AVCodecParameters* other) const;

  [[nodiscard]] AVFormatContext& file() const { return *file_; }
  AVStream& add_stream(const AVCodecParameters& parameters, AVRational time_base);
  void write_header();
  // Takes the packet's contents. Its times are in `time_base`.
  void write(AVPacket& packet, const AVStream& stream, AVRational time_base);
  void finish();
  // The finished file as a player will find it, or null if it went down a pipe.
  InputFile read_back();

 private:
  void check(int code) const;
  void reopen();

  const WriteSettings& settings_;
  std::optional<SeekableOutput> seekable_;
  uint64_t size_ = 0;
  std::unique_ptr<ByteStream> bytes_;
  std::unique_ptr<ByteStream> reopened_;
  OutputFile file_;
  bool like_original_ = false;
  std::vector<int64_t> last_times_;  // Of decoding, for each stream.
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_CONTAINER_H_
