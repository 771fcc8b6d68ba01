// PNG through libpng.
#include <png.h>

#include <algorithm>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/long_jump.h"
#include "examples/cli/formats/png_chunks.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/frame/colour_table.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

constexpr uint64_t kMaxDeflateRatio = 1032;

// Turns a row's alpha back into the one colour that is transparent, which no other pixel may have.
void fold_alpha(uint8_t* row, uint32_t width, size_t bytes, const std::vector<uint32_t>& colour) {
  const size_t channels = colour.size();
  for (size_t x = 0; x < width; ++x) {
    const size_t from = x * (channels + 1);
    const bool opaque = Frame::load_code(row, from + channels, bytes) != 0;
    bool same = true;
    for (size_t c = 0; c < channels; ++c) {
      const uint32_t code = opaque ? Frame::load_code(row, from + c, bytes) : colour[c];
      same = same && code == colour[c];
      Frame::store_code(row, x * channels + c, bytes, code);
    }
    if (opaque && same) Frame::store_code(row, x * channels, bytes, colour[0] ^ 1);
  }
}

class Png {
 public:
  enum class Direction : uint8_t { read, write };

  explicit Png(Direction direction)
      : reading_(direction == Direction::read),
        jump_(reading_ ? "bad PNG" : "cannot encode PNG"),
        png_((reading_ ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, &jump_, on_error, [](png_structp, const char*) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw Error("cannot start libpng");
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Frame has its own.
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;
  ~Png() {
    if (reading_) {
      png_destroy_read_struct(&png_, &info_, nullptr);
    } else {
      png_destroy_write_struct(&png_, &info_);
    }
  }

  void decode(std::string_view file, Frame& frame) {
    unread_ = file;
    jump_.run([&] {
      png_set_read_fn(png_, this, on_read);
      png_set_chunk_malloc_max(png_, file.size());
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_read_info(png_, info_);
    });
    Metadata& metadata = frame.metadata();
    const ColourTable palette = describe_colours(metadata);
    const Shape shape = stored_shape();
    static_cast<void>(Arrangement(shape));
    const uint64_t stored_bytes = uint64_t{png_get_rowbytes(png_, info_)} * shape.height;
    check_claim(shape, stored_bytes / kMaxDeflateRatio, file.size());
    frame.reshape(shape);
    jump_.run([&] { read_rows(frame); });
    read_png_chunks(file.substr(0, file.size() - unread_.size()), metadata);
    if (expands_ && !palette.empty()) drop_png_palette(palette, shape.has_alpha(), metadata);
    metadata.trailer = unread_;
  }

  void encode(const Frame& frame, Sink& sink) {
    const Shape& shape = frame.shape();
    const Metadata& metadata = frame.metadata();
    const std::vector<uint32_t>& transparent = metadata.png.transparent_colour;
    const bool few_greys = (shape.white == 1 || shape.white == 3 || shape.white == 15) &&
                           !shape.is_rgb() && !shape.has_alpha();
    uint32_t white = few_greys ? shape.white : full_white(shape);
    if (!transparent.empty()) white = (1U << metadata.png.transparent_bits) - 1;
    int type = (shape.is_rgb() ? PNG_COLOR_MASK_COLOR : 0) |
               (shape.has_alpha() && transparent.empty() ? PNG_COLOR_MASK_ALPHA : 0);
    if (!metadata.colour_table.empty()) type = PNG_COLOR_TYPE_PALETTE;
    PictureRows rows(frame, white);
    const std::vector<Block<std::string>> chunks = png_chunks_to_write(metadata);
    CallbackSink callback_sink(sink);
    jump_.run([&] {
      png_set_write_fn(png_, &callback_sink, on_write, [](png_structp) {});
      png_set_IHDR(png_, info_, shape.width, shape.height, __builtin_popcount(white), type,
                   metadata.png.interlaced ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE,
                   PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      png_set_compression_level(png_, 4);  // Higher levels take far longer than the denoising.
      png_set_compression_buffer_size(png_, 65536);
      png_set_check_for_invalid_index(png_, 0);  // libpng never sees the palette.
      png_write_info_before_PLTE(png_, info_);
      for (const auto& chunk : chunks) {
        if (chunk.name == "IDAT") {
          write_rows(rows, shape, transparent);
        } else {
          png_write_chunk(png_, as_bytes(chunk.name), as_bytes(chunk.bytes), chunk.bytes.size());
        }
      }
      png_write_end(png_, nullptr);
    });
    callback_sink.throw_if_failed();
    if (!metadata.png.chunks.empty()) sink.write(metadata.trailer);
  }

 private:
  static void on_error(png_structp png, const char* message) {
    static_cast<LongJump*>(png_get_error_ptr(png))->fail(message);
  }

  static void on_read(png_structp png, png_bytep destination, size_t count) {
    std::string_view& unread = static_cast<Png*>(png_get_io_ptr(png))->unread_;
    if (unread.size() < count) png_error(png, "the file is truncated");
    std::copy_n(unread.data(), count, destination);
    unread.remove_prefix(count);
  }

  static void on_write(png_structp png, png_bytep bytes, size_t count) {
    static_cast<CallbackSink*>(png_get_io_ptr(png))->write(bytes, count);
  }

  void write_rows(PictureRows& rows, const Shape& shape, const std::vector<uint32_t>& transparent) {
    png_set_packing(png_);
    png_set_swap(png_);
    for (int passes = png_set_interlace_handling(png_); passes > 0; --passes) {
      for (uint32_t y = 0; y < shape.height; ++y) {
        uint8_t* row = rows.row(y);
        if (!transparent.empty()) fold_alpha(row, shape.width, shape.sample_bytes(), transparent);
        png_write_row(png_, row);
      }
    }
  }

  // A transparent colour becomes alpha in the frame, and a palette RGB unless it colours levels.
  ColourTable describe_colours(Metadata& metadata) {
    metadata.png.interlaced = png_get_interlace_type(png_, info_) != PNG_INTERLACE_NONE;
    const int type = png_get_color_type(png_, info_);
    png_color_16p key = nullptr;
    expands_ = png_get_tRNS(png_, info_, nullptr, nullptr, &key) != 0;
    if (type == PNG_COLOR_TYPE_PALETTE) {
      png_colorp colours = nullptr;
      int count = 0;
      png_get_PLTE(png_, info_, &colours, &count);
      ColourTable palette;
      for (int i = 0; i < count; ++i) {
        palette.push_back({colours[i].red, colours[i].green, colours[i].blue});
      }
      expands_ = png_get_valid(png_, info_, PNG_INFO_tRNS) != 0 || !is_ramp(palette);
      if (!expands_) metadata.colour_table = palette;
      return palette;
    }
    if (expands_) {
      const uint32_t bits = metadata.png.transparent_bits = png_get_bit_depth(png_, info_);
      auto& colour = metadata.png.transparent_colour = {key->gray};
      if (type == PNG_COLOR_TYPE_RGB) colour = {key->red, key->green, key->blue};
      for (uint32_t& code : colour) code &= (1U << bits) - 1;
    }
    return {};
  }

  [[nodiscard]] Shape stored_shape() const {
    const int type = png_get_color_type(png_, info_);
    const bool alpha =
        (type & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
    const bool rgb = type == PNG_COLOR_TYPE_PALETTE ? expands_ : (type & PNG_COLOR_MASK_COLOR) != 0;
    const uint32_t channels = (rgb ? 3U : 1U) + (alpha ? 1U : 0U);
    const int depth = std::max<int>(png_get_bit_depth(png_, info_), expands_ ? 8 : 1);
    return Shape::picture(png_get_image_width(png_, info_), png_get_image_height(png_, info_),
                          channels, (1U << depth) - 1);
  }

  void read_rows(Frame& frame) {
    if (expands_) png_set_expand(png_);
    png_set_packing(png_);
    png_set_swap(png_);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    if (png_get_rowbytes(png_, info_) != frame.arrangement().planes[0].row_bytes) {
      png_error(png_, "its colour type and transparency disagree");
    }
    for (int pass = 0; pass < passes; ++pass) {
      for (uint32_t y = 0; y < frame.shape().height; ++y) png_read_row(png_, frame.row(y), nullptr);
    }
    png_read_end(png_, info_);
    if (starts_with(unread_, "\x89PNG")) png_error(png_, "a second picture follows; use Y4M");
  }

  bool reading_;
  bool expands_ = false;
  LongJump jump_;
  png_structp png_;
  png_infop info_;
  std::string_view unread_;
};

void decode(std::string_view file, Frame& frame) { Png(Png::Direction::read).decode(file, frame); }

void encode(const Frame& frame, const WriteSettings& /*settings*/, Sink& sink) {
  Png(Png::Direction::write).encode(frame, sink);
}

}  // namespace

std::unique_ptr<Reader> png_reader(Input& input) { return single_picture_reader(decode, input); }

std::unique_ptr<Writer> png_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode, sink, settings);
}

}  // namespace sureband::cli
