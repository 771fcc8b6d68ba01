#include "tests/cli/files.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

#include "examples/cli/error.h"

namespace sureband::cli::test {

std::vector<Frame> decode_all(std::string_view file) {
  Input input = Input::from_memory(file);
  const auto reader = type_of_content(input).reader(input);
  std::vector<Frame> frames;
  for (Frame frame; reader->read(frame);) frames.emplace_back().copy_from(frame);
  return frames;
}

Frame decode(std::string_view file) {
  std::vector<Frame> frames = decode_all(file);
  REQUIRE(frames.size() == 1);
  return std::move(frames[0]);
}

std::string refusal(std::string_view file) {
  try {
    decode_all(file);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

std::string encode(const char* type, const Frame& frame) {
  StringSink sink;
  const auto writer = type_named(type)->writer(sink, {});
  writer->write(frame);
  writer->finish();
  return sink.text();
}

Rewritten rewrite(std::string_view file, void (*change)(Frame&)) {
  Input input = Input::from_memory(file);
  const FileType& type = type_of_content(input);
  const auto reader = type.reader(input);
  Rewritten result;
  WriteSettings settings;
  settings.original = reader->original();
  settings.warn = [&](const std::string& text) { result.warnings += text + "\n"; };
  StringSink sink;
  const auto writer = type.writer(sink, settings);
  Frame frame;
  while (reader->read(frame)) {
    if (change != nullptr) change(frame);
    writer->write(frame);
  }
  writer->finish();
  for (const auto& [occasion, text] : frame.metadata().warnings) {
    if (occasion != Occasion::other_type) settings.warn(text);
  }
  result.file = sink.text();
  return result;
}

std::string bytes_of(const Frame& frame) { return {frame.data(), frame.data() + frame.size()}; }

Codes codes_of(const Frame& frame) {
  Codes codes(frame.code_count());
  for (size_t i = 0; i < codes.size(); ++i) codes[i] = frame.code(i);
  return codes;
}

Frame make_frame(const Shape& shape, double sigma, unsigned seed) {
  Frame frame;
  frame.reshape(shape);
  std::mt19937 random(seed);
  std::normal_distribution<double> noise;
  const size_t row = frame.arrangement().planes[0].stride / shape.sample_bytes();
  for (size_t i = 0; i < frame.code_count(); ++i) {
    const bool bright = (i % row * 2 / row + i / row / 24) % 2 == 1;
    const double level = ((bright ? 170 : 85) + sigma * noise(random)) / 255;
    if (shape.is_float()) {
      const auto value = static_cast<float>(level);
      std::memcpy(frame.data() + i * sizeof value, &value, sizeof value);
    } else {
      frame.set_code(i,
                     static_cast<uint32_t>(std::lround(std::clamp(level, 0., 1.) * shape.white)));
    }
  }
  return frame;
}

std::string make_clip(unsigned frames) {
  std::string clip = "YUV4MPEG2 W64 H48 F30:1 Ip A1:1 C420jpeg XOWNER=test\n";
  for (unsigned i = 0; i < frames; ++i) {
    clip += "FRAME\n" + bytes_of(make_frame(Shape::video(64, 48, {Layout::yuv420p, 8}), 12, i));
  }
  return clip;
}

}  // namespace sureband::cli::test
