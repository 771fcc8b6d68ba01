// Binary PBM, PGM and PPM, and little-endian PFM.
#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

std::string header(const char* magic, const Shape& shape) {
  return std::string(magic) + "\n" + std::to_string(shape.width) + " " +
         std::to_string(shape.height) + "\n";
}

void append(std::string& file, const uint8_t* row, size_t bytes) {
  file.append(reinterpret_cast<const char*>(row), bytes);
}

void encode_bitmap(const Frame& frame, Sink& sink) {
  const Shape& shape = frame.shape();
  std::string file = header("P4", shape);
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
  if (bitmap && extension != "pgm") return encode_bitmap(frame, sink);
  PictureRows rows(frame, shape.white);
  std::string file =
      header(shape.is_rgb() ? "P6" : "P5", shape) + std::to_string(shape.white) + "\n";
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
  std::string scale = json_number(-frame.metadata().pfm_scale);
  if (scale.find_first_of(".e") == std::string::npos) scale += ".0";
  std::string file = header(shape.is_rgb() ? "PF" : "Pf", shape) + scale + "\n";
  file.reserve(file.size() + rows.row_bytes() * shape.height);
  for (uint32_t y = shape.height; y > 0; --y) append(file, rows.row(y - 1), rows.row_bytes());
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
