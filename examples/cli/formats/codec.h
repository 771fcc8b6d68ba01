// What every type of file offers: a reader of frames and a writer of them.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_CODEC_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_CODEC_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "examples/cli/frame/frame.h"
#include "examples/cli/io/input.h"
#include "examples/cli/io/sink.h"

namespace sureband::cli {

namespace video {
class Source;
}

// Of a Netpbm header, and of each line of a Y4M stream.
inline constexpr size_t kMaxHeaderBytes = 65536;

inline constexpr const char* kJoinedFilesWarning =
    "another file is joined to the input, and is not denoised; give them as numbered files";

class Reader {
 public:
  virtual ~Reader() = default;
  // False after the last frame. A call gets the frame of the call before to fill again, or an empty
  // one if the caller only wants to know that the file has ended.
  virtual bool read(Frame& frame) = 0;
  // The whole file, if a writer of the same type works by editing it.
  [[nodiscard]] virtual std::string_view original() const { return {}; }
  // Once a frame has been read: whether that file has no other.
  [[nodiscard]] virtual bool original_is_one_frame() const { return false; }
  // From 0 to 1, if the reader knows better than the count of bytes does.
  [[nodiscard]] virtual std::optional<double> share_done() const { return std::nullopt; }
  // The open video file, from which a writer of that type takes all but the pictures.
  [[nodiscard]] virtual video::Source* video_source() { return nullptr; }
};

class Writer {
 public:
  virtual ~Writer() = default;
  virtual void write(const Frame& frame) = 0;
  virtual void finish() {}
};

using Warn = std::function<void(const std::string&)>;

// What the command line asks of the encoders.
struct Encoding {
  [[nodiscard]] bool states_quality() const { return crf || bit_rate > 0; }

  uint32_t jpeg_quality = 95;  // For lossy WebP too.
  // The rest is for video files. Whatever is empty follows the input.
  std::string container;  // As an extension.
  std::string codec;
  std::optional<float> crf;
  int64_t bit_rate = 0;
  bool lossless = false;
  std::vector<std::pair<std::string, std::string>> options;
};

struct WriteSettings {
  std::string name;       // Of the file, for messages.
  std::string extension;  // In lower case, without the dot.
  Encoding encoding;
  std::string_view original{};  // From the reader, if the frames are all of its frames, in order.
  video::Source* video_source = nullptr;  // Likewise.
  Warn warn = [](const std::string&) {};
};

// Fills a frame from samples that are stored as they are in memory.
void read_samples(Input& input, const Shape& shape, Frame& frame);

// Refuses, before memory is spent on it, a picture that its file is too short to hold.
void check_claim(const Shape& shape, uint64_t least_bytes, uint64_t file_bytes);

std::unique_ptr<Reader> bmp_reader(Input& input);
std::unique_ptr<Reader> headerless_reader(Input& input, const Shape& shape);
std::unique_ptr<Reader> jpeg_reader(Input& input);
std::unique_ptr<Reader> netpbm_reader(Input& input);  // PBM, PGM, PPM and PFM.
std::unique_ptr<Reader> png_reader(Input& input);
std::unique_ptr<Reader> tiff_reader(Input& input);  // DNG too.
std::unique_ptr<Reader> video_reader(Input& input);
std::unique_ptr<Reader> webp_reader(Input& input);
std::unique_ptr<Reader> y4m_reader(Input& input);

std::unique_ptr<Writer> bmp_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> dng_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> headerless_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> jpeg_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> pfm_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> png_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> pnm_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> tiff_rewriter(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> tiff_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> video_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> webp_writer(Sink& sink, const WriteSettings& settings);
std::unique_ptr<Writer> y4m_writer(Sink& sink, const WriteSettings& settings);

// Gives a frame of a video file another frame's shape. Only in a build that reads such files.
void scale_video_frame(const Frame& frame, const Shape& shape, Frame& scaled);

// For the types whose writers keep nothing from one frame to the next.
using EncodeFrame = void (*)(const Frame& frame, const WriteSettings& settings, Sink& sink);
std::unique_ptr<Writer> frame_by_frame_writer(EncodeFrame encode, Sink& sink,
                                              const WriteSettings& settings);

// For the types that hold one picture and are decoded from memory.
using DecodeFile = void (*)(std::string_view file, Frame& frame);
std::unique_ptr<Reader> single_picture_reader(DecodeFile decode, Input& input);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_CODEC_H_
