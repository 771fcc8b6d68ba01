// PNG through libpng. Ancillary chunks bypass libpng's checks, which would drop or refuse many a
// real colour profile, and are copied as they are.
#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <array>

#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/exif.h"
#include "examples/cli/formats/long_jump.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

constexpr uint64_t kMaxDeflateRatio = 1032;
constexpr size_t kMaxProfileBytes = size_t{64} << 20;

const Bytef* as_bytes(std::string_view text) { return reinterpret_cast<const Bytef*>(text.data()); }

// An iCCP chunk is a name, a zero, the compression method (zero), and a zlib stream.
std::string unpack_profile(std::string_view chunk) {
  const size_t name_length = chunk.find('\0');
  if (name_length != std::string_view::npos && name_length + 2 < chunk.size()) {
    chunk.remove_prefix(name_length + 2);
    for (size_t room = 65536; room <= kMaxProfileBytes; room *= 4) {
      std::string profile(room, '\0');
      uLongf length = room;
      const int result = uncompress(reinterpret_cast<Bytef*>(profile.data()), &length,
                                    as_bytes(chunk), chunk.size());
      if (result == Z_OK) return profile.substr(0, length);
      if (result != Z_BUF_ERROR) break;
    }
  }
  throw Error("bad PNG: its ICC profile is damaged, or larger than 64 MiB");
}

std::string pack_profile(std::string_view profile) {
  uLongf length = compressBound(profile.size());
  std::string packed(length, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &length, as_bytes(profile),
               profile.size()) != Z_OK) {
    throw Error("cannot compress the ICC profile");
  }
  return std::string("ICC profile") + '\0' + '\0' + packed.substr(0, length);
}

// A small fourth letter marks a chunk that stays true when the pixels change. So do these.
bool survives_denoising(const std::string& name) {
  constexpr std::array kColourAndScale = {"cHRM", "cICP", "cLLI", "gAMA",
                                          "mDCV", "pCAL", "sCAL", "sRGB"};
  return name[3] >= 'a' ||
         std::find(kColourAndScale.begin(), kColourAndScale.end(), name) != kColourAndScale.end();
}

void keep_chunk(const png_unknown_chunk& chunk, Metadata& metadata) {
  const std::string name(chunk.name, chunk.name + 4);
  std::string bytes(chunk.data, chunk.data + chunk.size);
  if (name[0] < 'a') throw Error("bad PNG: unknown critical chunk " + excerpt(name));
  if (name == "acTL") throw Error("an animated PNG would lose its frames; pipe it in as Y4M");
  if (name == "iCCP") {
    metadata.icc_profile = unpack_profile(bytes);
  } else if (name == "eXIf") {
    metadata.orientation = exif_orientation(bytes);
    metadata.exif = std::move(bytes);
  } else if (survives_denoising(name)) {
    metadata.png_chunks.push_back({name, std::move(bytes)});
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
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_ALWAYS, nullptr, -1);
      png_read_info(png_, info_);
    });
    const Shape shape = stored_shape();
    static_cast<void>(Arrangement(shape));
    const uint64_t stored_bytes = uint64_t{png_get_rowbytes(png_, info_)} * shape.height;
    check_claim(shape, stored_bytes / kMaxDeflateRatio, file.size());
    frame.reshape(shape);
    jump_.run([&] { read_rows(frame); });
    png_unknown_chunkp chunks = nullptr;
    const int count = png_get_unknown_chunks(png_, info_, &chunks);
    for (int i = 0; i < count; ++i) keep_chunk(chunks[i], frame.metadata());
  }

  void encode(const Frame& frame, Sink& sink) {
    const Shape& shape = frame.shape();
    const bool few_greys = (shape.white == 1 || shape.white == 3 || shape.white == 15) &&
                           !shape.is_rgb() && !shape.has_alpha();
    const uint32_t white = few_greys ? shape.white : full_white(shape);
    PictureRows rows(frame, white);
    const Metadata& metadata = frame.metadata();
    std::vector<Block<std::string>> chunks = metadata.png_chunks;
    if (!metadata.icc_profile.empty()) {
      chunks.push_back({"iCCP", pack_profile(metadata.icc_profile)});
    }
    if (std::string exif = exif_to_write(metadata); !exif.empty()) {
      chunks.push_back({"eXIf", std::move(exif)});
    }
    CallbackSink callback_sink(sink);
    jump_.run([&] {
      png_set_write_fn(png_, &callback_sink, on_write, [](png_structp) {});
      const int type = (shape.is_rgb() ? PNG_COLOR_MASK_COLOR : 0) |
                       (shape.has_alpha() ? PNG_COLOR_MASK_ALPHA : 0);
      png_set_IHDR(png_, info_, shape.width, shape.height, __builtin_popcount(white), type,
                   PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      png_set_compression_level(png_, 4);  // Higher levels take far longer than the denoising.
      png_set_compression_buffer_size(png_, 65536);
      png_write_info(png_, info_);
      for (const auto& chunk : chunks) {
        png_write_chunk(png_, as_bytes(chunk.name), as_bytes(chunk.bytes), chunk.bytes.size());
      }
      png_set_packing(png_);
      png_set_swap(png_);
      for (uint32_t y = 0; y < shape.height; ++y) png_write_row(png_, rows.row(y));
      png_write_end(png_, nullptr);
    });
    callback_sink.throw_if_failed();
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

  // Palettes and transparent colours are spelled out, since denoising makes new colours.
  [[nodiscard]] bool needs_expanding() const {
    return png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE ||
           png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
  }

  [[nodiscard]] Shape stored_shape() const {
    const int type = png_get_color_type(png_, info_);
    const bool alpha =
        (type & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
    const uint32_t channels = ((type & PNG_COLOR_MASK_COLOR) != 0 ? 3U : 1U) + (alpha ? 1U : 0U);
    const int depth = std::max<int>(png_get_bit_depth(png_, info_), needs_expanding() ? 8 : 1);
    return Shape::picture(png_get_image_width(png_, info_), png_get_image_height(png_, info_),
                          channels, (1U << depth) - 1);
  }

  void read_rows(Frame& frame) {
    if (needs_expanding()) png_set_expand(png_);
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
