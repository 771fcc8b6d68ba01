#include "examples/cli/formats/codec.h"

#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

class FrameByFrameWriter final : public Writer {
 public:
  FrameByFrameWriter(EncodeFrame encode, Sink& sink, WriteSettings settings)
      : encode_(encode), sink_(sink), settings_(std::move(settings)) {}

  void write(const Frame& frame) override { encode_(frame, settings_, sink_); }

 private:
  EncodeFrame encode_;
  Sink& sink_;
  WriteSettings settings_;
};

class SinglePictureReader final : public Reader {
 public:
  SinglePictureReader(DecodeFile decode, Input& input) : decode_(decode), input_(input) {}

  bool read(Frame& frame) override {
    const std::string_view file = input_.read_rest();
    if (file.empty()) return false;
    frame.metadata() = {};
    decode_(file, frame);
    const std::string& trailer = frame.metadata().trailer;
    if (trailer.find_first_not_of('\0') != std::string::npos) {
      frame.metadata().lose(Occasion::other_type, "data after the picture");
    }
    if (starts_with(trailer, "\x89PNG") && starts_with(file, "\x89PNG")) {
      frame.metadata().warn(Occasion::always, kJoinedFilesWarning);
    }
    return true;
  }

 private:
  DecodeFile decode_;
  Input& input_;
};

[[noreturn]] void throw_cut_short(const Shape& shape, size_t expected, uint64_t found) {
  throw CutShort("truncated: expected " + counted(expected, "byte") + " for a frame of " +
                 shape.description() + ", but found " + std::to_string(found));
}

}  // namespace

void read_samples(Input& input, const Shape& shape, Frame& frame) {
  if (frame.size() == 0 || !(frame.shape() == shape)) {
    const size_t expected = Arrangement(shape).bytes;
    const uint64_t left = input.remaining().value_or(expected);
    if (left < expected) throw_cut_short(shape, expected, left);
    frame.reshape(shape);
  }
  const size_t found = input.read(frame.data(), frame.size());
  if (found < frame.size()) throw_cut_short(shape, frame.size(), found);
}

void check_claim(const Shape& shape, uint64_t least_bytes, uint64_t file_bytes) {
  if (least_bytes <= file_bytes) return;
  throw Error("truncated or damaged: " + counted(file_bytes, "byte") + " cannot hold the " +
              shape.description() + " picture that the header claims");
}

std::unique_ptr<Writer> frame_by_frame_writer(EncodeFrame encode, Sink& sink,
                                              const WriteSettings& settings) {
  return std::make_unique<FrameByFrameWriter>(encode, sink, settings);
}

std::unique_ptr<Reader> single_picture_reader(DecodeFile decode, Input& input) {
  return std::make_unique<SinglePictureReader>(decode, input);
}

}  // namespace sureband::cli
