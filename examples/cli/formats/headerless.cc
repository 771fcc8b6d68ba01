// Frames back to back, as a driver or `ffmpeg -f rawvideo` delivers them.
#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

class HeaderlessReader final : public Reader {
 public:
  HeaderlessReader(Input& input, const Shape& shape)
      : input_(input), shape_(shape), frame_bytes_(Arrangement(shape).bytes) {}

  bool read(Frame& frame) override {
    if (length_ == 0) {
      const uint64_t left = input_.remaining().value_or(frame_bytes_);
      if (left < frame_bytes_) throw_misfit(left);
    } else if (frame.size() == 0 && input_.peek_byte() == Input::kEnd) {
      return false;
    }
    frame.reshape(shape_);
    const size_t found = input_.read(frame.data(), frame_bytes_);
    length_ += found;
    if (found == 0 && length_ != 0) return false;
    if (found < frame_bytes_) throw_misfit(length_);
    return true;
  }

 private:
  [[noreturn]] void throw_misfit(uint64_t length) const {
    throw CutShort("truncated, or --format, --size or --stride is wrong: expected a multiple of " +
                   counted(frame_bytes_, "byte") + " (one frame of " + shape_.description() +
                   "), but the length is " + std::to_string(length));
  }

  Input& input_;
  Shape shape_;
  size_t frame_bytes_;
  uint64_t length_ = 0;
};

void encode(const Frame& frame, const WriteSettings& /*settings*/, Sink& sink) {
  sink.write(frame.data(), frame.size());
}

}  // namespace

std::unique_ptr<Reader> headerless_reader(Input& input, const Shape& shape) {
  return std::make_unique<HeaderlessReader>(input, shape);
}

std::unique_ptr<Writer> headerless_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode, sink, settings);
}

}  // namespace sureband::cli
