#include "examples/cli/formats/video/libav.h"

#include <array>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/io/signals.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

using Message = std::array<char, 256>;
thread_local Message first_error{};
thread_local Message demuxer_error{};

bool is_demuxer(void* object) {
  return object != nullptr && *static_cast<const AVClass**>(object) == avformat_get_class() &&
         static_cast<AVFormatContext*>(object)->iformat != nullptr;
}

__attribute__((format(printf, 3, 0))) void on_log(void* object, int level, const char* format,
                                                  va_list arguments) {
  if (level > AV_LOG_ERROR) return;
  Message message{};
  std::vsnprintf(message.data(), message.size(), format, arguments);
  if (first_error[0] == '\0') first_error = message;
  if (demuxer_error[0] == '\0' && is_demuxer(object)) demuxer_error = message;
}

// A message may quote the file, whose bytes must not steer a terminal.
std::string take(Message& message) {
  std::string text(trimmed(message.data()));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, ' ');
  message[0] = '\0';
  return text;
}

}  // namespace

void capture_log() { av_log_set_callback(on_log); }

std::string cause_of(int code) {
  if (first_error[0] == '\0') av_strerror(code, first_error.data(), first_error.size());
  return take(first_error);
}

std::string take_demuxer_complaint() { return take(demuxer_error); }

void require(int code, const std::string& what) {
  if (code < 0) throw Error(what + ": " + cause_of(code));
  first_error[0] = '\0';
}

template <typename Step>
int ByteStream::transfer(void* stream, const Step& step) noexcept {
  auto& self = *static_cast<ByteStream*>(stream);
  try {
    const size_t count = step(self);
    self.position_ += count;
    return count == 0 ? AVERROR_EOF : static_cast<int>(count);
  } catch (...) {
    if (!self.failure_) self.failure_ = std::current_exception();
    return AVERROR(EIO);
  }
}

ByteStream::ByteStream(Calls calls) : calls_(std::move(calls)) {
  const auto on_read = [](void* stream, uint8_t* bytes, int count) {
    return transfer(stream, [&](ByteStream& self) {
      return self.calls_.read(self.position_, bytes, static_cast<size_t>(count));
    });
  };
  const auto on_write = [](void* stream, auto* bytes, int count) {  // They are const from 7.0.
    return transfer(stream, [&](ByteStream& self) {
      const std::string_view text(reinterpret_cast<const char*>(bytes), static_cast<size_t>(count));
      self.calls_.write(self.position_, text);
      return text.size();
    });
  };
  const auto on_seek = [](void* stream, int64_t offset, int origin) {
    return static_cast<ByteStream*>(stream)->seek(offset, origin);
  };
  constexpr int kBufferBytes = 65536;
  auto* buffer = static_cast<uint8_t*>(allocated(av_malloc(kBufferBytes)));
  context_ = allocated(avio_alloc_context(buffer, kBufferBytes, calls_.write ? 1 : 0, this, on_read,
                                          on_write, calls_.size ? +on_seek : nullptr));
}

ByteStream::~ByteStream() {
  av_freep(&context_->buffer);
  avio_context_free(&context_);
}

// The libraries turn any other origin into SEEK_SET.
int64_t ByteStream::seek(int64_t offset, int origin) {
  if ((origin & AVSEEK_SIZE) != 0) return static_cast<int64_t>(calls_.size());
  if ((origin & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
  position_ = static_cast<uint64_t>(offset);
  return offset;
}

void ByteStream::throw_if_failed() const {
  if (failure_) std::rethrow_exception(failure_);
}

InputFile open_demuxer(const ByteStream& bytes, const AVInputFormat* demuxer, int& code) {
  AVFormatContext* file = allocated(avformat_alloc_context());
  file->pb = bytes.get();
  file->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
    return AVERROR(EPERM);
  };
  // Some demuxers go round io_open, but all heed this list. No protocol has this name.
  file->protocol_whitelist = allocated(av_strdup("none"));
  code = avformat_open_input(&file, "", demuxer, nullptr);
  return InputFile(file);
}

int open_codec(AVCodecContext& context, AVDictionary** options) {
  const SignalsDeferred deferred;
  first_error[0] = '\0';
  context.thread_count = 0;  // One for each core.
  return avcodec_open2(&context, nullptr, options);
}

CodecParameters parameters_of(const AVCodecContext& encoder) {
  CodecParameters parameters(allocated(avcodec_parameters_alloc()));
  require(avcodec_parameters_from_context(parameters.get(), &encoder), "cannot describe a stream");
  return parameters;
}

std::vector<AVPixelFormat> pixel_formats_of(const AVCodec& encoder) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
  const void* list = nullptr;
  avcodec_get_supported_config(nullptr, &encoder, AV_CODEC_CONFIG_PIX_FORMAT, 0, &list, nullptr);
  const auto* format = static_cast<const AVPixelFormat*>(list);
#else
  const AVPixelFormat* format = encoder.pix_fmts;
#endif
  std::vector<AVPixelFormat> formats;
  for (; format != nullptr && *format != AV_PIX_FMT_NONE; ++format) formats.push_back(*format);
  return formats;
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
std::vector<AVPacketSideData> side_data_of(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  return {codec.coded_side_data, codec.coded_side_data + codec.nb_coded_side_data};
}

void add_side_data(AVStream& stream, const AVPacketSideData& data) {
  AVCodecParameters& codec = *stream.codecpar;
  const AVPacketSideData* copy = allocated(av_packet_side_data_new(
      &codec.coded_side_data, &codec.nb_coded_side_data, data.type, data.size, 0));
  std::memcpy(copy->data, data.data, data.size);
}
#else
std::vector<AVPacketSideData> side_data_of(const AVStream& stream) {
  return {stream.side_data, stream.side_data + stream.nb_side_data};
}

void add_side_data(AVStream& stream, const AVPacketSideData& data) {
  std::memcpy(allocated(av_stream_new_side_data(&stream, data.type, data.size)), data.data,
              data.size);
}
#endif

int64_t duration_of(const AVFrame& picture) {
#if LIBAVUTIL_VERSION_MAJOR >= 58
  return picture.duration;
#else
  return picture.pkt_duration;
#endif
}

void mark_interlaced(AVFrame& picture, bool top_first) {
#ifdef AV_FRAME_FLAG_INTERLACED
  picture.flags |= AV_FRAME_FLAG_INTERLACED | (top_first ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
  picture.interlaced_frame = 1;
  picture.top_field_first = top_first ? 1 : 0;
#endif
}

bool says_lossless([[maybe_unused]] const AVCodecContext& decoder,
                   [[maybe_unused]] const AVFrame& picture) {
#ifdef AV_FRAME_FLAG_LOSSLESS
  return (picture.flags & AV_FRAME_FLAG_LOSSLESS) != 0;
#else
  return (decoder.properties & FF_CODEC_PROPERTY_LOSSLESS) != 0;
#endif
}

}  // namespace sureband::cli::video
