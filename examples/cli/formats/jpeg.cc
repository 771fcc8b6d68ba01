// JPEG through libjpeg-turbo.
#include <cstdio>  // jpeglib.h needs it first.
#include <cstdlib>

#include <jpeglib.h>

#include <jerror.h>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/exif.h"
#include "examples/cli/formats/jpeg_markers.h"
#include "examples/cli/formats/long_jump.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

void on_error(j_common_ptr codec) {
  std::array<char, JMSG_LENGTH_MAX> message{};
  codec->err->format_message(codec, message.data());
  static_cast<LongJump*>(codec->client_data)->fail(message.data());
}

// After these warnings libjpeg would go on, and make up the pixels that are missing.
void on_message(j_common_ptr codec, int /*level*/) {
  const int code = codec->err->msg_code;
  if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
      code == JWRN_MUST_RESYNC || code == JWRN_ARITH_BAD_CODE) {
    on_error(codec);
  }
}

// A compressor or a decompressor, and any block that it hands over for its caller to free.
template <typename Codec>
struct Session {
  explicit Session(const char* context) : jump(context) {
    codec.err = jpeg_std_error(&errors);
    errors.error_exit = on_error;
    errors.emit_message = on_message;
    codec.client_data = &jump;
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    jpeg_destroy(reinterpret_cast<j_common_ptr>(&codec));
    std::free(block);
  }

  LongJump jump;
  jpeg_error_mgr errors{};
  Codec codec{};
  JOCTET* block = nullptr;
};

void keep_coding(const jpeg_decompress_struct& codec, Metadata& metadata) {
  auto& kept = metadata.jpeg;
  kept.was_read = true;
  kept.rgb = codec.jpeg_color_space == JCS_RGB;
  kept.progressive = codec.progressive_mode != 0;
  kept.arithmetic = codec.arith_code != 0;
  kept.restart_interval = codec.restart_interval;
  int blocks = 0;
  for (int i = 0; i < codec.num_components; ++i) {
    const jpeg_component_info& part = codec.comp_info[i];
    kept.components.push_back({part.component_id, part.h_samp_factor, part.v_samp_factor});
    blocks += part.h_samp_factor * part.v_samp_factor;
  }
  if (codec.num_components == 1) return;
  const auto& parts = kept.components;
  if (blocks > C_MAX_BLOCKS_IN_MCU || parts[0].id == parts[1].id || parts[0].id == parts[2].id ||
      parts[1].id == parts[2].id) {
    kept.components.clear();
    metadata.lose(Occasion::same_type, "subsampling and numbering of the components");
  }
}

void decode(std::string_view file, Frame& frame) {
  Session<jpeg_decompress_struct> session("bad JPEG");
  jpeg_decompress_struct& codec = session.codec;
  unsigned profile_bytes = 0;
  session.jump.run([&] {
    jpeg_create_decompress(&codec);
    jpeg_mem_src(&codec, as_bytes(file), file.size());
    for (int marker = JPEG_APP0; marker < JPEG_APP0 + 16; ++marker) {
      jpeg_save_markers(&codec, marker, kMaxMarkerBytes);
    }
    jpeg_save_markers(&codec, JPEG_COM, kMaxMarkerBytes);
    jpeg_read_header(&codec, TRUE);
    jpeg_read_icc_profile(&codec, &session.block, &profile_bytes);
  });
  if (codec.num_components != 1 && codec.num_components != 3) {
    throw Error("a JPEG must be grey or RGB, but this one is CMYK or the like");
  }
  const Shape shape = Shape::picture(codec.image_width, codec.image_height,
                                     static_cast<uint32_t>(codec.num_components), 255);
  // Huffman coding spends at least a bit on each block of 64 pixels; arithmetic coding far less.
  const uint64_t most_pixels_a_byte = codec.arith_code != 0 ? 65536 : 512;
  check_claim(shape, uint64_t{shape.width} * shape.height / most_pixels_a_byte, file.size());
  frame.reshape(shape);
  Metadata& metadata = frame.metadata();
  metadata.icc_profile.assign(session.block, session.block + profile_bytes);
  keep_coding(codec, metadata);
  session.jump.run([&] {
    jpeg_start_decompress(&codec);
    while (codec.output_scanline < codec.output_height) {
      JSAMPROW row = frame.row(codec.output_scanline);
      jpeg_read_scanlines(&codec, &row, 1);
    }
    while (jpeg_input_complete(&codec) == 0) jpeg_consume_input(&codec);
  });
  for (const auto* marker = codec.marker_list; marker != nullptr; marker = marker->next) {
    metadata.jpeg.markers.push_back(
        {marker->marker, {marker->data, marker->data + marker->data_length}});
  }
  const size_t end = file.size() - codec.src->bytes_in_buffer;
  metadata.jpeg.list_reach = picture_list_reach(file.substr(0, end));
  metadata.trailer = file.substr(end);
  interpret_jpeg_markers(metadata);
}

void set_parameters(jpeg_compress_struct& codec, const Frame& frame, uint32_t quality) {
  const Shape& shape = frame.shape();
  const auto& kept = frame.metadata().jpeg;
  codec.image_width = shape.width;
  codec.image_height = shape.height;
  codec.input_components = shape.is_rgb() ? 3 : 1;
  codec.in_color_space = shape.is_rgb() ? JCS_RGB : JCS_GRAYSCALE;
  jpeg_set_defaults(&codec);
  if (kept.rgb) jpeg_set_colorspace(&codec, JCS_RGB);
  jpeg_set_quality(&codec, static_cast<int>(quality), TRUE);
  codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
  for (size_t i = 0; i < kept.components.size(); ++i) {
    codec.comp_info[i].component_id = kept.components[i].id;
    codec.comp_info[i].h_samp_factor = kept.components[i].sampling_x;
    codec.comp_info[i].v_samp_factor = kept.components[i].sampling_y;
  }
  if (kept.was_read) codec.write_JFIF_header = codec.write_Adobe_marker = FALSE;
  if (kept.progressive) jpeg_simple_progression(&codec);
  codec.arith_code = kept.arithmetic ? TRUE : FALSE;
  codec.optimize_coding = kept.arithmetic ? FALSE : TRUE;
  codec.restart_interval = kept.restart_interval;
}

// Passes the compressor's bytes to a sink, a block at a time.
struct JpegOutput : jpeg_destination_mgr {
  explicit JpegOutput(Sink& target) : jpeg_destination_mgr{}, sink(target) {
    init_destination = [](j_compress_ptr codec) { drain(codec, 0); };
    empty_output_buffer = [](j_compress_ptr codec) -> boolean {
      drain(codec, kBlockBytes);
      return TRUE;
    };
    term_destination = [](j_compress_ptr codec) {
      drain(codec, kBlockBytes - codec->dest->free_in_buffer);
    };
  }

  static void drain(j_compress_ptr codec, size_t bytes) {
    auto& self = *static_cast<JpegOutput*>(codec->dest);
    self.sink.write(self.block.data(), bytes);
    self.next_output_byte = self.block.data();
    self.free_in_buffer = kBlockBytes;
  }

  static constexpr size_t kBlockBytes = 65536;
  CallbackSink sink;
  std::array<JOCTET, kBlockBytes> block{};
};

void encode_picture(const Frame& frame, const WriteSettings& settings, Sink& sink) {
  const Metadata& metadata = frame.metadata();
  std::vector<Block<int>> markers = metadata.jpeg.markers;
  if (const std::string exif = exif_to_write(metadata); !metadata.jpeg.was_read && !exif.empty()) {
    if (kExifPrefix.size() + exif.size() > kMaxMarkerBytes) {
      throw Error(settings.name + ": JPEG cannot hold this much Exif data; use .png");
    }
    markers.insert(markers.begin(), {kExifMarker, std::string(kExifPrefix) + exif});
  }
  PictureRows rows(frame, 255);
  JpegOutput destination(sink);
  Session<jpeg_compress_struct> session("cannot encode JPEG");
  jpeg_compress_struct& codec = session.codec;
  session.jump.run([&] {
    jpeg_create_compress(&codec);
    codec.dest = &destination;
    set_parameters(codec, frame, settings.encoding.jpeg_quality);
    jpeg_start_compress(&codec, TRUE);
    for (const auto& marker : markers) {
      jpeg_write_marker(&codec, marker.name, as_bytes(marker.bytes),
                        static_cast<unsigned>(marker.bytes.size()));
    }
    if (!metadata.jpeg.was_read && !metadata.icc_profile.empty()) {
      jpeg_write_icc_profile(&codec, as_bytes(metadata.icc_profile),
                             static_cast<unsigned>(metadata.icc_profile.size()));
    }
    while (codec.next_scanline < codec.image_height) {
      JSAMPROW row = rows.row(codec.next_scanline);
      jpeg_write_scanlines(&codec, &row, 1);
    }
    jpeg_finish_compress(&codec);
  });
  destination.sink.throw_if_failed();
}

void encode(const Frame& frame, const WriteSettings& settings, Sink& sink) {
  const Metadata& metadata = frame.metadata();
  if (!metadata.jpeg.was_read) return encode_picture(frame, settings, sink);
  StringSink encoded;
  encode_picture(frame, settings, encoded);
  std::string picture = encoded.text();
  if (!mend_picture_list(picture, metadata.jpeg.list_reach)) {
    settings.warn("cannot keep the offsets of the appended pictures: their list is damaged");
  }
  sink.write(picture);
  sink.write(metadata.trailer);
}

}  // namespace

std::unique_ptr<Reader> jpeg_reader(Input& input) { return single_picture_reader(decode, input); }

std::unique_ptr<Writer> jpeg_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode, sink, settings);
}

}  // namespace sureband::cli
