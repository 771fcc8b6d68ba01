// PBM, PGM and PPM, plain or binary, and PFM. A file may hold any number of pictures.
#include <algorithm>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

// What a header has left after its numbers.
constexpr size_t kMaxCommentBytes = kMaxHeaderBytes - 64;

bool is_magic(std::string_view text) {
  return text.size() == 2 && text[0] == 'P' &&
         std::string_view("123456fF").find(text[1]) != std::string_view::npos;
}

bool is_line_end(int byte) { return byte == '\n' || byte == '\r' || byte == Input::kEnd; }

class NetpbmReader final : public Reader {
 public:
  explicit NetpbmReader(Input& input) : input_(input) {}

  bool read(Frame& frame) override {
    budget_ = kMaxHeaderBytes;
    comments_.clear();
    skip_blanks_and_comments();
    Metadata& metadata = frame.metadata();
    if (input_.peek_byte() == Input::kEnd) {
      if (!comments_.empty()) metadata.lose(Occasion::same_type, "comments after the last picture");
      return false;
    }
    metadata = {};
    read_picture(frame);
    if (comments_.size() > kMaxCommentBytes) {
      comments_.erase(comments_.rfind('\n', kMaxCommentBytes) + 1);
      metadata.lose(Occasion::same_type, "comments that a header has no room for");
    }
    metadata.netpbm.comments = comments_;
    return true;
  }

 private:
  void read_picture(Frame& frame) {
    const std::string magic(input_.peek(2));
    if (magic == "P") throw CutShort("truncated in a header");
    if (!is_magic(magic)) {
      throw Error("expected a Netpbm header or the end of the file, but found " +
                  excerpt(input_.peek(8)) + "; the size in the header may be wrong");
    }
    input_.skip(2);
    const char kind = magic[1];
    const uint32_t width = read_whole("width");
    const uint32_t height = read_whole("height");
    const uint32_t channels = kind == '3' || kind == '6' || kind == 'F' ? 3 : 1;
    if (kind == 'f' || kind == 'F') {
      return read_floats(Shape::picture(width, height, channels, 0), frame);
    }
    frame.metadata().netpbm.plain = kind <= '3';
    frame.metadata().netpbm.grey = kind == '2' || kind == '5';
    const uint32_t white = kind == '1' || kind == '4' ? 1 : read_whole("maxval");
    if (white == 0 || white > 65535) {
      throw Error("maxval must be from 1 to 65535, not " + std::to_string(white));
    }
    const Shape shape = Shape::picture(width, height, channels, white);
    if (kind <= '3') {
      read_plain(shape, kind == '1', frame);
    } else if (kind == '4') {
      read_bitmap(shape, frame);
    } else {
      read_binary(shape, frame);
    }
  }

  int take() {
    if (budget_-- == 0) {
      throw Error("a header is longer than the limit of " + counted(kMaxHeaderBytes, "byte"));
    }
    return input_.get();
  }

  void skip_comment() {
    if (input_.peek_byte() != '#') return;
    std::string comment;
    while (!is_line_end(input_.peek_byte())) comment += static_cast<char>(take());
    keep_comment(comment);
  }

  void keep_comment(std::string_view line) {
    if (comments_.size() > kMaxCommentBytes) return;
    for (const char letter : line) comments_ += letter == '\r' ? ' ' : letter;
    comments_ += '\n';
  }

  void skip_blanks_and_comments() {
    for (skip_comment(); is_blank(input_.peek_byte()); skip_comment()) take();
  }

  std::string read_word(const char* what, size_t longest = kMaxHeaderBytes) {
    skip_blanks_and_comments();
    std::string word;
    while (word.size() < longest) {
      const int next = input_.peek_byte();
      if (next == Input::kEnd || next == '#' || is_blank(next)) break;
      word += static_cast<char>(take());
    }
    if (word.empty()) throw CutShort(std::string("truncated: the next ") + what + " is missing");
    return word;
  }

  uint32_t read_whole(const char* what, size_t longest = kMaxHeaderBytes) {
    const std::string word = read_word(what, longest);
    const auto value = parse_whole(word);
    if (!value) throw Error(std::string("bad ") + what + " " + excerpt(word));
    return *value;
  }

  // One blank should part the header from binary samples, but some writers leave CRLF, spaces or
  // a comment there. Those are valid samples too, so the length of the data decides.
  void skip_header_end(size_t raster_bytes) {
    skip_comment();
    if (take() == '\n') return;
    bool in_comment = false;
    for (size_t length = 1; length <= budget_; ++length) {
      const std::string_view line = input_.peek(length);
      if (line.size() < length) return;
      in_comment = in_comment || line.back() == '#';
      if (!in_comment && !is_blank(line.back())) return;
      if (line.back() != '\n') continue;
      const std::string_view data = input_.peek(raster_bytes + 2);
      if (data.size() <= raster_bytes || is_magic(data.substr(raster_bytes))) return;
      if (in_comment) keep_comment(trimmed(input_.peek(length)));
      return input_.skip(length);
    }
  }

  // Gives the frame its shape unless the file is known to be too short.
  void reshape_if_room(const Shape& shape, uint64_t least_bytes, Frame& frame) {
    if (input_.remaining().value_or(least_bytes) < least_bytes) {
      throw CutShort("truncated: too short for a picture of " + shape.description());
    }
    frame.reshape(shape);
  }

  static void check_code(uint32_t code, const Shape& shape) {
    if (code <= shape.white) return;
    throw Error("the sample " + std::to_string(code) + " is above the maxval of " +
                std::to_string(shape.white));
  }

  void read_plain(const Shape& shape, bool bitmap, Frame& frame) {
    reshape_if_room(shape, Arrangement(shape).bytes / shape.sample_bytes(), frame);
    for (size_t i = 0; i < frame.code_count(); ++i) {
      budget_ = kMaxHeaderBytes;
      const uint32_t code = read_whole("sample", bitmap ? 1 : kMaxHeaderBytes);
      check_code(code, shape);
      frame.set_code(i, bitmap ? 1 - code : code);
    }
  }

  void read_bitmap(const Shape& shape, Frame& frame) {
    const size_t row_bytes = (Arrangement(shape).planes[0].row_bytes + 7) / 8;
    skip_header_end(row_bytes * shape.height);
    reshape_if_room(shape, row_bytes * shape.height, frame);
    for (uint32_t y = 0; y < shape.height; ++y) {
      const std::string_view bits = input_.peek(row_bytes);
      if (bits.size() < row_bytes) throw CutShort("truncated in row " + std::to_string(y));
      for (uint32_t x = 0; x < shape.width; ++x) {
        frame.row(y)[x] = (bits[x / 8] & 0x80 >> x % 8) == 0 ? 1 : 0;
      }
      input_.skip(row_bytes);
    }
  }

  void read_binary(const Shape& shape, Frame& frame) {
    skip_header_end(Arrangement(shape).bytes);
    read_samples(input_, shape, frame);
    swap_bytes(frame.data(), frame.size(), shape.sample_bytes());
    if (shape.white == 255 || shape.white == 65535) return;
    for (size_t i = 0; i < frame.code_count(); ++i) check_code(frame.code(i), shape);
  }

  void read_floats(const Shape& shape, Frame& frame) {
    std::string word = read_word("scale");
    std::replace(word.begin(), word.end(), ',', '.');  // As printf writes it in some locales.
    const float scale = parse_real(word).value_or(0);
    if (scale == 0) throw Error("bad scale " + excerpt(word));
    skip_header_end(Arrangement(shape).bytes);
    read_samples(input_, shape, frame);
    frame.metadata().netpbm.scale = scale;
    if (scale > 0) swap_bytes(frame.data(), frame.size(), sizeof(float));
    for (uint32_t y = 0; y < shape.height / 2; ++y) {
      std::swap_ranges(frame.row(y), frame.row(y + 1), frame.row(shape.height - 1 - y));
    }
  }

  Input& input_;
  size_t budget_ = 0;  // Bytes that the header may yet take.
  std::string comments_;
};

}  // namespace

std::unique_ptr<Reader> netpbm_reader(Input& input) {
  return std::make_unique<NetpbmReader>(input);
}

}  // namespace sureband::cli
