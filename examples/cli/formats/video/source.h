// A video file that is being read: the pictures of its main stream, and the packets of the others.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOURCE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOURCE_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "examples/cli/formats/video/libav.h"
#include "examples/cli/io/input.h"

namespace sureband::cli::video {

class Source {
 public:
  explicit Source(Input& input);

  // False after the last picture. Decoding goes on past damage, which the last call then reports
  // by throwing CutShort.
  bool decode();

  // These describe the last picture. Its pts is always set, and is later than the one before.
  [[nodiscard]] const AVFrame& picture() const { return *picture_; }
  [[nodiscard]] int64_t duration() const { return duration_; }
  [[nodiscard]] bool is_lossless() const;
  [[nodiscard]] std::optional<double> share_done() const;

  [[nodiscard]] AVFormatContext& file() const { return *file_; }
  [[nodiscard]] AVStream& stream() const { return *stream_; }
  // A bare stream, such as Motion JPEG, has only an order of pictures.
  [[nodiscard]] bool has_times() const { return (file_->iformat->flags & AVFMT_NOTIMESTAMPS) == 0; }
  [[nodiscard]] AVRational rate() const;

  // Hears of each packet that is not of the main stream, and may take its contents.
  std::function<void(AVPacket&)> on_other_packet;

 private:
  // Transport streams restart their clocks, as where two recordings were joined.
  struct Clock {
    int64_t last = AV_NOPTS_VALUE;
    int64_t duration = 0;
    int64_t shift = 0;
  };

  const AVInputFormat* probe(Input& input);
  void open_decoder();
  void feed_decoder();
  void bridge_restart(AVPacket& packet);
  void time_picture();
  void note_damage(const std::string& cause);

  std::optional<uint64_t> size_;  // Unknown for a pipe.
  ByteStream bytes_;
  InputFile file_;
  AVStream* stream_ = nullptr;
  CodecContext decoder_;
  Packet packet_{allocated(av_packet_alloc())};
  Picture picture_{allocated(av_frame_alloc())};
  std::vector<Clock> clocks_;
  uint64_t pictures_ = 0;
  int64_t time_ = 0;
  int64_t duration_ = 0;
  int64_t decoder_lag_ = 0;
  bool x265_lossless_ = false;
  std::string damage_;  // The first that was found.
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_SOURCE_H_
