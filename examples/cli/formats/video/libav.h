// FFmpeg's libraries from C++: ownership, errors, byte streams, and what has changed since 5.1.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LIBAV_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LIBAV_H_

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
}

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <vector>

namespace sureband::cli::video {

template <auto kFree>
struct Freeing {
  template <typename Object>
  void operator()(Object* object) const {
    kFree(&object);
  }
};
using CodecContext = std::unique_ptr<AVCodecContext, Freeing<avcodec_free_context>>;
using CodecParameters = std::unique_ptr<AVCodecParameters, Freeing<avcodec_parameters_free>>;
using InputFile = std::unique_ptr<AVFormatContext, Freeing<avformat_close_input>>;
using Packet = std::unique_ptr<AVPacket, Freeing<av_packet_free>>;
using Picture = std::unique_ptr<AVFrame, Freeing<av_frame_free>>;

template <typename Object>
Object* allocated(Object* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

template <typename Value>
bool is_one_of(Value value, std::initializer_list<Value> values) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

// Whether a name is in a list such as "mov,mp4".
inline bool is_listed(const char* name, const char* list) { return av_match_name(name, list) != 0; }

// Keeps the libraries off standard error. Their errors go to the next two functions instead.
void capture_log();
// The cause of a failure in this thread: the first error logged since the last call, or the code's.
std::string cause_of(int code);
// The first error that a demuxer logged in this thread since the last call, or nothing.
std::string take_demuxer_complaint();

// Throws Error for a negative code.
void require(int code, const std::string& what);

// The libraries never open anything themselves, so no name can be taken for a URL.
class ByteStream {
 public:
  struct Calls {
    std::function<size_t(uint64_t offset, uint8_t* destination, size_t count)> read;
    std::function<void(uint64_t offset, std::string_view bytes)> write;  // Or else this.
    std::function<uint64_t()> size;  // Without it, the offsets only run forward.
  };

  explicit ByteStream(Calls calls);
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  ~ByteStream();

  [[nodiscard]] AVIOContext* get() const { return context_; }
  // An exception cannot pass through the libraries, so one from the calls waits for this.
  void throw_if_failed() const;

 private:
  template <typename Step>
  static int transfer(void* stream, const Step& step) noexcept;
  int64_t seek(int64_t offset, int origin);

  Calls calls_;
  uint64_t position_ = 0;
  std::exception_ptr failure_;
  AVIOContext* context_ = nullptr;
};

// Null, with the cause in `code`, on failure. A file that points to others cannot open them.
InputFile open_demuxer(const ByteStream& bytes, const AVInputFormat* demuxer, int& code);

// With its threads kept from the signals that the command handles.
int open_codec(AVCodecContext& context, AVDictionary** options = nullptr);

CodecParameters parameters_of(const AVCodecContext& encoder);

// Empty if the encoder takes any.
std::vector<AVPixelFormat> pixel_formats_of(const AVCodec& encoder);

std::vector<AVPacketSideData> side_data_of(const AVStream& stream);
void add_side_data(AVStream& stream, const AVPacketSideData& data);

// In the stream's time base, or 0 if it is unknown.
int64_t duration_of(const AVFrame& picture);
void mark_interlaced(AVFrame& picture, bool top_first);
bool says_lossless(const AVCodecContext& decoder, const AVFrame& picture);

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_LIBAV_H_
