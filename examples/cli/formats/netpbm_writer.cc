// PBM, PGM, PPM and PFM: binary, and PFM little-endian, unless the input was otherwise.
#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

std::string header(char kind, const Frame& frame) {
  // Few PFM readers take comments, so it gets only those that it came with.
  const bool comments = kind <= '6' || frame.shape().is_float();
  return std::string{'P', kind, '\n'} + (comments ? frame.metadata().netpbm.comments : "") +
         std::to_string(frame.shape().width) + " " + std::to_string(frame.shape().height) + "\n";
}

void encode_plain(const Frame& frame, bool bitmap, Sink& sink) {
  constexpr size_t kLongestLine = 70;  // As the format asks.
  const Shape& shape = frame.shape();
  std::string file =
      bitmap ? header('1', frame)
             : header(shape.is_rgb() ? '3' : '2', frame) + std::to_string(shape.white) + "\n";
  const size_t row_codes = frame.code_count() / shape.height;
  size_t line_start = file.size();
  for (size_t i = 0; i < frame.code_count(); ++i) {
    const std::string word = std::to_string(bitmap ? 1 - frame.code(i) : frame.code(i));
    if (i != 0) {
      const bool wrap =
          i % row_codes == 0 || file.size() - line_start + word.size() >= kLongestLine;
      file += wrap ? '\n' : ' ';
      if (wrap) line_start = file.size();
    }
    file += word;
  }
  sink.write(file + "\n");
}

void append(std::string& file, const uint8_t* row, size_t bytes) {
  file.append(reinterpret_cast<const char*>(row), bytes);
}

void encode_bitmap(const Frame& frame, Sink& sink) {
  const Shape& shape = frame.shape();
  std::string file = header('4', frame);
  for (uint32_t y = 0; y < shape.height; ++y) {
    std::vector<uint8_t> bits((shape.width + 7) / 8);
    for (uint32_t x = 0; x < shape.width; ++x) {
      if (frame.row(y)[x] == 0) bits[x / 8] |= static_cast<uint8_t>(0x80 >> x % 8);
    }
    append(file, bits.data(), bits.size());
  }
  sink.write(file);
}

void encode_pnm(const Frame& frame, const WriteSettings& settings, Sink& sink) {
  const Shape& shape = frame.shape();
  const bool bitmap = shape.white == 1 && !shape.is_rgb();
  const std::string& extension = settings.extension;
  if ((extension == "pbm" && !bitmap) || (extension == "pgm" && shape.is_rgb())) {
    throw Error(settings.name + ": a ." + extension + " file cannot hold " + shape.description() +
                "; name it .pnm");
  }
  const auto& before = frame.metadata().netpbm;
  const bool as_bitmap = extension == "pbm" || (bitmap && extension != "pgm" && !before.grey);
  if (before.plain) return encode_plain(frame, as_bitmap, sink);
  if (as_bitmap) return encode_bitmap(frame, sink);
  PictureRows rows(frame, shape.white);
  std::string file = header(shape.is_rgb() ? '6' : '5', frame) + std::to_string(shape.white) + "\n";
  file.reserve(file.size() + rows.row_bytes() * shape.height);
  for (uint32_t y = 0; y < shape.height; ++y) {
    uint8_t* row = rows.row(y);
    swap_bytes(row, rows.row_bytes(), shape.sample_bytes());
    append(file, row, rows.row_bytes());
  }
  sink.write(file);
}

void encode_pfm(const Frame& frame, const WriteSettings& /*settings*/, Sink& sink) {
  const Shape& shape = frame.shape();
  PictureRows rows(frame, 0);
  std::string scale = shortest(frame.metadata().netpbm.scale);
  if (scale.find_first_of(".e") == std::string::npos) scale += ".0";
  std::string file = header(shape.is_rgb() ? 'F' : 'f', frame) + scale + "\n";
  file.reserve(file.size() + rows.row_bytes() * shape.height);
  for (uint32_t y = shape.height; y > 0; --y) {
    uint8_t* row = rows.row(y - 1);
    if (frame.metadata().netpbm.scale > 0) swap_bytes(row, rows.row_bytes(), sizeof(float));
    append(file, row, rows.row_bytes());
  }
  sink.write(file);
}

}  // namespace

std::unique_ptr<Writer> pnm_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode_pnm, sink, settings);
}

std::unique_ptr<Writer> pfm_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode_pfm, sink, settings);
}

}  // namespace sureband::cli
