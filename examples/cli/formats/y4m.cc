// YUV4MPEG2 streams. Header lines are passed on byte for byte, so every tag survives.
#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

struct ColourSpace {
  std::string_view name;
  Layout layout;
  std::string_view before_depth;  // Between the name and a depth above 8: "420p10", "mono16".
};

constexpr std::array<ColourSpace, 5> kColourSpaces = {{{"420", Layout::yuv420p, "p"},
                                                       {"422", Layout::yuv422p, "p"},
                                                       {"444", Layout::yuv444p, "p"},
                                                       {"411", Layout::yuv411p, "p"},
                                                       {"mono", Layout::gray, ""}}};

std::optional<Format> parse_colour_space(std::string_view name) {
  if (name == "420jpeg" || name == "420mpeg2" || name == "420paldv") name = "420";
  if (name == "444alpha") name = "444";
  for (const ColourSpace& space : kColourSpaces) {
    if (!starts_with(name, space.name)) continue;
    const std::string_view rest = name.substr(space.name.size());
    if (rest.empty()) return Format{space.layout, 8};
    if (!starts_with(rest, space.before_depth)) break;
    const uint32_t bits = parse_whole(rest.substr(space.before_depth.size())).value_or(0);
    if (bits >= 8 && bits <= 16) return Format{space.layout, bits};
  }
  return std::nullopt;
}

// Removes the first word from `text` and returns it.
std::string_view take_word(std::string_view& text) {
  text = trimmed(text);
  const auto length =
      static_cast<size_t>(std::find_if(text.begin(), text.end(), is_blank) - text.begin());
  return std::exchange(text, text.substr(length)).substr(0, length);
}

uint32_t parse_dimension(std::string_view tag, const char* name) {
  if (tag.empty()) throw Error(std::string("the Y4M header has no ") + name + " tag");
  const auto value = parse_whole(tag.substr(1));
  if (!value) throw Error(std::string("the Y4M header has a bad ") + name + ": " + excerpt(tag));
  return *value;
}

// Y4M has no tag for the primaries, the transfer and the matrix, so this one is our own.
constexpr std::string_view kColourTag = "XCICP=";

// As "30000:1001" or "1:1:1". A number that is bad or missing is `absent`.
std::array<int, 3> parse_numbers(std::string_view text, uint32_t greatest, uint32_t absent) {
  std::array<int, 3> numbers{};
  for (int& number : numbers) {
    const size_t end = std::min(text.find(':'), text.size());
    const uint32_t value = parse_whole(text.substr(0, end)).value_or(absent);
    number = static_cast<int>(value <= greatest ? value : absent);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return numbers;
}

void parse_video_tag(std::string_view tag, VideoTags& tags) {
  if (tag[0] == 'F' || tag[0] == 'A') {
    const auto terms = parse_numbers(tag.substr(1), INT32_MAX, 0);
    (tag[0] == 'F' ? tags.rate : tags.aspect) = {terms[0], terms[1]};
  }
  if (starts_with(tag, kColourTag)) {
    const auto numbers = parse_numbers(tag.substr(kColourTag.size()), 255, kUnspecifiedColour);
    tags.primaries = static_cast<uint8_t>(numbers[0]);
    tags.transfer = static_cast<uint8_t>(numbers[1]);
    tags.matrix = static_cast<uint8_t>(numbers[2]);
  }
  if (tag == "It") tags.field_order = FieldOrder::top_first;
  if (tag == "Ib") tags.field_order = FieldOrder::bottom_first;
  if (tag == "C420jpeg") tags.chroma_site = ChromaSite::centre;
  if (tag == "C420mpeg2") tags.chroma_site = ChromaSite::left;
  if (tag == "C420paldv") tags.chroma_site = ChromaSite::top_left;
  if (tag == "XCOLORRANGE=LIMITED") tags.limited_range = true;
}

std::string ratio_text(Ratio ratio) {
  if (!ratio.known()) return "0:0";
  return std::to_string(ratio.numerator) + ":" + std::to_string(ratio.denominator);
}

Shape parse_stream_header(std::string_view line, VideoTags& tags) {
  if (take_word(line) != "YUV4MPEG2") throw Error("the header does not start with 'YUV4MPEG2 '");
  constexpr std::string_view kOldColourTag = "XYSCSS=";  // FFmpeg honours it where C is absent.
  std::string_view width;
  std::string_view height;
  std::optional<std::string_view> colour;
  std::string_view old_colour = "420jpeg";
  bool full_range = false;
  for (auto tag = take_word(line); !tag.empty(); tag = take_word(line)) {
    parse_video_tag(tag, tags);
    if (tag[0] == 'W') width = tag;
    if (tag[0] == 'H') height = tag;
    if (tag[0] == 'C') colour = tag.substr(1);
    if (tag == "XCOLORRANGE=FULL") full_range = true;
    if (starts_with(tag, kOldColourTag)) old_colour = tag.substr(kOldColourTag.size());
  }
  const std::string name = lower_case(colour.value_or(old_colour));
  const auto format = parse_colour_space(name);
  if (!format) throw Error("unknown Y4M colour space " + excerpt(name));
  Shape shape = Shape::video(parse_dimension(width, "width (W)"), 0, *format);
  shape.height = parse_dimension(height, "height (H)");
  if (name == "444alpha") shape.extra_alpha = ExtraAlpha::plane;
  shape.full_range = full_range;
  return shape;
}

class Y4mReader final : public Reader {
 public:
  explicit Y4mReader(Input& input) : input_(input) {}

  bool read(Frame& frame) override {
    Metadata& metadata = frame.metadata();
    if (!shape_) {
      read_line(metadata.y4m_stream_header);
      shape_ = parse_stream_header(metadata.y4m_stream_header, metadata.video);
      metadata.video.timed = true;
      static_cast<void>(Arrangement(*shape_));  // A size past the limits is refused at once.
    }
    if (input_.peek_byte() == Input::kEnd) return false;
    constexpr std::string_view kMarker = "FRAME";
    const std::string_view start = input_.peek(kMarker.size());
    if (!starts_with(kMarker, start)) {
      throw CutShort("damaged: expected 'FRAME', but found " + excerpt(start));
    }
    read_line(metadata.y4m_frame_header);
    read_samples(input_, *shape_, frame);
    return true;
  }

 private:
  void read_line(std::string& line) {
    line.clear();
    while (line.empty() || line.back() != '\n') {
      if (line.size() == kMaxHeaderBytes) {
        throw CutShort("a Y4M header is longer than the limit of " +
                       counted(kMaxHeaderBytes, "byte"));
      }
      const int byte = input_.get();
      if (byte == Input::kEnd) throw CutShort("truncated in a Y4M header");
      line += static_cast<char>(byte);
    }
  }

  Input& input_;
  std::optional<Shape> shape_;
};

class Y4mWriter final : public Writer {
 public:
  Y4mWriter(Sink& sink, const WriteSettings& settings)
      : sink_(sink), name_(settings.name), warn_(settings.warn) {}

  void write(const Frame& frame) override {
    const Metadata& metadata = frame.metadata();
    const bool from_y4m = !metadata.y4m_stream_header.empty();
    if (!shape_) {
      shape_ = frame.shape();
      sink_.write(from_y4m ? metadata.y4m_stream_header : new_header(*shape_, metadata.video));
    }
    if (!(frame.shape() == *shape_)) {
      throw Error(name_ + ": Y4M frames must all be alike, but " + frame.shape().description() +
                  " follows " + shape_->description());
    }
    sink_.write(from_y4m ? std::string_view(metadata.y4m_frame_header) : "FRAME\n");
    if (shape_->stride == 0) return sink_.write(frame.data(), frame.size());
    for (const Plane& plane : frame.arrangement().planes) {
      for (uint32_t y = 0; y < plane.rows; ++y) {
        sink_.write(frame.data() + plane.offset + y * plane.stride, plane.row_bytes);
      }
    }
  }

 private:
  [[nodiscard]] std::string new_header(const Shape& shape, const VideoTags& tags) const {
    constexpr std::array kOrders = {" Ip", " It", " Ib"};
    std::string header = "YUV4MPEG2 W" + std::to_string(shape.width) + " H" +
                         std::to_string(shape.height) + " F" + ratio_text(tags.rate_or_default()) +
                         kOrders.at(static_cast<size_t>(tags.field_order)) + " A" +
                         ratio_text(tags.aspect) + " C" + colour_space(shape, tags.chroma_site);
    if (shape.full_range) header += " XCOLORRANGE=FULL";
    if (tags.limited_range && !shape.full_range) header += " XCOLORRANGE=LIMITED";
    if (tags.primaries == kUnspecifiedColour && tags.transfer == kUnspecifiedColour &&
        tags.matrix == kUnspecifiedColour) {
      return header + "\n";
    }
    if (shape.is_yuv() && tags.matrix != kUnspecifiedColour && tags.matrix != 5 &&
        tags.matrix != 6) {
      warn_(
          "only sureband reads the colour matrix from Y4M; tell other programs that it is not "
          "BT.601");
    }
    const std::string colour = " " + std::string(kColourTag) + std::to_string(tags.primaries) +
                               ":" + std::to_string(tags.transfer) + ":" +
                               std::to_string(tags.matrix);
    constexpr size_t kLongestForFfmpeg = 95;
    if (header.size() + colour.size() <= kLongestForFfmpeg) return header + colour + "\n";
    warn_("cannot keep the colour tags");
    return header + "\n";
  }

  [[nodiscard]] std::string colour_space(const Shape& shape, ChromaSite site) const {
    constexpr std::array kSites = {"420jpeg", "420jpeg", "420mpeg2", "420paldv"};
    const uint32_t bits = shape.format.bits;
    for (const ColourSpace& space : kColourSpaces) {
      if (space.layout != shape.format.layout || shape.is_float()) continue;
      std::string colour(space.name);
      if (bits > 8) colour += std::string(space.before_depth) + std::to_string(bits);
      if (!shape.has_alpha())
        return colour == "420" ? kSites.at(static_cast<size_t>(site)) : colour;
      if (colour == "444") return "444alpha";
    }
    throw Error(name_ + ": Y4M holds only planar YUV and plain grey integers, not this " +
                shape.description());
  }

  Sink& sink_;
  std::string name_;
  Warn warn_;
  std::optional<Shape> shape_;
};

}  // namespace

std::unique_ptr<Reader> y4m_reader(Input& input) { return std::make_unique<Y4mReader>(input); }

std::unique_ptr<Writer> y4m_writer(Sink& sink, const WriteSettings& settings) {
  return std::make_unique<Y4mWriter>(sink, settings);
}

}  // namespace sureband::cli
