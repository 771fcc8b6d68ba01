// All that a video file holds besides its pictures, on its way to the new file: the other
// streams, the chapters and the tags.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PASSENGERS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PASSENGERS_H_

#include <memory>
#include <vector>

#include "examples/cli/formats/video/container.h"
#include "examples/cli/formats/video/sound.h"
#include "examples/cli/formats/video/source.h"

namespace sureband::cli::video {

class Passengers {
 public:
  // From now on it takes the source's other packets.
  Passengers(Source& source, Container& container, const Warn& warn);
  Passengers(const Passengers&) = delete;
  Passengers& operator=(const Passengers&) = delete;
  ~Passengers() { source_.on_other_packet = nullptr; }

  // Gives the container its streams in the original's order, and its header. Returns the video's.
  AVStream& start(const AVCodecContext& video);
  // Before the container is finished.
  void flush();

 private:
  struct Route {
    AVStream* stream = nullptr;             // Null for one that is left out.
    bool has_packets = true;                // An attachment is all in the header.
    std::unique_ptr<SoundConverter> sound;  // Null for a plain copy.
  };

  AVStream& add_video(const AVCodecContext& video);
  Route add_other(const AVStream& original, const AVCodecContext& video);
  AVStream& attach_cover(const AVStream& original);
  void copy_file_tags();
  void carry(AVPacket& packet);
  void convert_sound(const Route& route, const AVPacket* packet);

  Source& source_;
  Container& container_;
  const Warn& warn_;
  std::vector<Route> routes_;  // For each stream of the original, once the header is written.
  std::vector<Packet> early_;  // Those that came before the first picture.
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PASSENGERS_H_
