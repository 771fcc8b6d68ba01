// WebP through libwebp. A new picture takes the place of the old among its file's other chunks.
#include <webp/decode.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/exif.h"
#include "examples/cli/formats/jpeg_markers.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

using Chunks = std::unique_ptr<WebPMux, void (*)(WebPMux*)>;

constexpr int kLossyFormat = 1;

WebPData data_of(std::string_view bytes) { return {as_bytes(bytes), bytes.size()}; }

// The file must outlive the result. No file gives no chunks.
Chunks chunks_of(std::string_view file) {
  const WebPData data = data_of(file);
  Chunks chunks(file.empty() ? WebPMuxNew() : WebPMuxCreate(&data, 0), WebPMuxDelete);
  if (!chunks) throw Error("bad WebP: the file is damaged or truncated");
  return chunks;
}

std::string chunk(const Chunks& chunks, const char* name) {
  WebPData data{};
  if (WebPMuxGetChunk(chunks.get(), name, &data) != WEBP_MUX_OK) return {};
  return {data.bytes, data.bytes + data.size};
}

WebPBitstreamFeatures features_of(std::string_view file) {
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(as_bytes(file), file.size(), &features) != VP8_STATUS_OK) {
    throw Error("bad WebP: its header is damaged or truncated");
  }
  return features;
}

void decode(std::string_view file, Frame& frame) {
  const WebPBitstreamFeatures features = features_of(file);
  if (features.has_animation != 0) throw Error("an animated WebP would lose its frames");
  const Chunks chunks = chunks_of(file);
  frame.reshape(Shape::picture(static_cast<uint32_t>(features.width),
                               static_cast<uint32_t>(features.height),
                               features.has_alpha != 0 ? 4 : 3, 255));
  const auto decode_into = features.has_alpha != 0 ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
  if (decode_into(as_bytes(file), file.size(), frame.data(), frame.size(),
                  static_cast<int>(frame.arrangement().planes[0].stride)) == nullptr) {
    throw Error("bad WebP: its picture is damaged or truncated");
  }
  Metadata& metadata = frame.metadata();
  uint64_t end = 0;  // The length in the header counts from its own end.
  for (size_t i = 7; i >= 4; --i) end = end << 8 | static_cast<uint8_t>(file[i]);
  metadata.webp_file =
      file.substr(0, static_cast<size_t>(std::min<uint64_t>(end + 8 + end % 2, file.size())));
  metadata.trailer = file.substr(metadata.webp_file.size());
  metadata.icc_profile = chunk(chunks, "ICCP");
  metadata.exif = chunk(chunks, "EXIF");
  if (starts_with(metadata.exif, kExifPrefix)) metadata.exif.erase(0, kExifPrefix.size());
  metadata.orientation = exif_orientation(metadata.exif);
  if (!chunk(chunks, "XMP ").empty()) metadata.lose(Occasion::other_type, "XMP data");
}

// A file with nothing but the picture.
std::string encode_picture(const Frame& frame, bool lossy, const WriteSettings& settings) {
  const Shape& shape = frame.shape();
  if (std::max(shape.width, shape.height) > WEBP_MAX_DIMENSION) {
    throw Error(settings.name + ": WebP cannot hold a side of over " +
                counted(WEBP_MAX_DIMENSION, "pixel") + "; use .png");
  }
  std::vector<uint32_t> pixels;
  pixels.reserve(size_t{shape.width} * shape.height);
  PictureRows rows(frame, 255);
  const size_t channels = rows.channels();
  const size_t step = shape.is_rgb() ? 1 : 0;
  for (uint32_t y = 0; y < shape.height; ++y) {
    const uint8_t* pixel = rows.row(y);
    for (uint32_t x = 0; x < shape.width; ++x, pixel += channels) {
      const uint32_t alpha = shape.has_alpha() ? pixel[channels - 1] : 255;
      pixels.push_back(alpha << 24 | uint32_t{pixel[0]} << 16 | uint32_t{pixel[step]} << 8 |
                       pixel[2 * step]);
    }
  }

  WebPConfig config;
  WebPPicture picture;
  if (WebPConfigInit(&config) == 0 || WebPPictureInit(&picture) == 0)
    throw Error("cannot start libwebp");
  config.quality = static_cast<float>(settings.encoding.jpeg_quality);
  config.exact = 1;           // Keeps the colour of transparent pixels.
  config.use_sharp_yuv = 1;   // Or each round through 4:2:0 would blur the colour further.
  constexpr int kEffort = 2;  // Of 9. More takes far longer than the denoising.
  if (!lossy) WebPConfigLosslessPreset(&config, kEffort);
  WebPMemoryWriter written;
  WebPMemoryWriterInit(&written);
  picture.use_argb = 1;
  picture.argb = pixels.data();
  picture.argb_stride = picture.width = static_cast<int>(shape.width);
  picture.height = static_cast<int>(shape.height);
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &written;
  const bool encoded = WebPEncode(&config, &picture) != 0;
  const int cause = picture.error_code;
  WebPPictureFree(&picture);
  const std::unique_ptr<uint8_t, void (*)(void*)> bytes(written.mem, WebPFree);
  if (!encoded) throw Error(settings.name + ": cannot encode WebP: error " + std::to_string(cause));
  return {written.mem, written.mem + written.size};
}

void encode(const Frame& frame, const WriteSettings& settings, Sink& sink) {
  const Metadata& metadata = frame.metadata();
  const std::string& old = metadata.webp_file;
  const auto require = [&](WebPMuxError code) {
    if (code != WEBP_MUX_OK) throw Error(settings.name + ": cannot put the WebP file together");
  };
  const Chunks chunks = chunks_of(old);
  const std::string picture =
      encode_picture(frame, !old.empty() && features_of(old).format == kLossyFormat, settings);
  const WebPData picture_data = data_of(picture);
  require(WebPMuxSetImage(chunks.get(), &picture_data, 0));
  const auto add = [&](const char* name, const std::string& bytes) {
    const WebPData data = data_of(bytes);
    if (old.empty() && !bytes.empty()) require(WebPMuxSetChunk(chunks.get(), name, &data, 1));
  };
  add("ICCP", metadata.icc_profile);
  add("EXIF", exif_to_write(metadata));
  WebPData file{};
  require(WebPMuxAssemble(chunks.get(), &file));
  const std::unique_ptr<WebPData, void (*)(WebPData*)> owner(&file, WebPDataClear);
  sink.write(file.bytes, file.size);
  if (!old.empty()) sink.write(metadata.trailer);
}

}  // namespace

std::unique_ptr<Reader> webp_reader(Input& input) { return single_picture_reader(decode, input); }

std::unique_ptr<Writer> webp_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode, sink, settings);
}

}  // namespace sureband::cli
