#include "examples/cli/formats/video/pixels.h"

extern "C" {
#include <libswscale/swscale.h>
}

#include <array>
#include <cstring>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli::video {
namespace {

constexpr int kCodeBytes = sizeof(uint16_t);

bool has(const AVPixFmtDescriptor& format, uint64_t flags) { return (format.flags & flags) != 0; }

std::optional<Layout> planar_layout(const AVPixFmtDescriptor& format) {
  constexpr std::array kFullHeight = {Layout::yuv444p, Layout::yuv422p, Layout::yuv411p};
  if (format.log2_chroma_h == 0 && format.log2_chroma_w < kFullHeight.size()) {
    return kFullHeight[format.log2_chroma_w];
  }
  if (format.log2_chroma_h == 1 && format.log2_chroma_w == 1) return Layout::yuv420p;
  return std::nullopt;
}

// A Bayer mosaic is one plane of grey, although FFmpeg describes it as three colours.
const AVPixFmtDescriptor& describe_samples(const AVFrame& picture) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(format_of(picture));
  if (!has(format, AV_PIX_FMT_FLAG_BAYER)) return format;
  return *av_pix_fmt_desc_get(format.comp[0].step == 1 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_GRAY16LE);
}

// Whether a component's rows are plain arrays of little-endian codes.
bool is_plain(const AVPixFmtDescriptor& format, const AVComponentDescriptor& component) {
  return !has(format, AV_PIX_FMT_FLAG_BE) && component.shift == 0 &&
         component.step == (component.depth + 7) / 8;
}

uint8_t* row_of(const AVFrame& picture, int plane, uint32_t y) {
  return picture.data[plane] + static_cast<ptrdiff_t>(y) * picture.linesize[plane];
}

void allocate(AVFrame& picture) {
  require(av_frame_get_buffer(&picture, 0), "cannot make room for a picture");
}

bool spans_all_codes(const AVFrame& picture) {
  return picture.color_range == AVCOL_RANGE_JPEG || is_rgb(format_of(picture));
}

}  // namespace

bool is_rgb(AVPixelFormat format) {
  return has(*av_pix_fmt_desc_get(format), AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

bool is_full_range_yuv(AVPixelFormat format) {
  return starts_with(av_get_pix_fmt_name(format), "yuvj");
}

std::optional<Shape> shape_of(AVPixelFormat pixel_format, int width, int height) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(pixel_format);
  const auto columns = static_cast<uint32_t>(width);
  const auto rows = static_cast<uint32_t>(height);
  if (has(format, AV_PIX_FMT_FLAG_BAYER)) {
    Format mosaic;
    if (!parse_format(format.name, mosaic).ok()) return std::nullopt;
    return Shape::video(columns, rows, mosaic);
  }
  const int bits = format.comp[0].depth;
  const auto differs = [&](const AVComponentDescriptor& other) { return other.depth != bits; };
  if (has(format, AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_HWACCEL |
                      AV_PIX_FMT_FLAG_FLOAT) ||
      bits < 8 || bits > 16 ||
      std::any_of(format.comp, format.comp + format.nb_components, differs)) {
    return std::nullopt;
  }
  if (format.nb_components < 3 || has(format, AV_PIX_FMT_FLAG_RGB)) {
    return Shape::picture(columns, rows, format.nb_components, (1U << bits) - 1);
  }
  const auto layout = planar_layout(format);
  // The first has luma samples at uneven steps, and the second is not YUV.
  if (!layout || pixel_format == AV_PIX_FMT_UYYVYY411 || starts_with(format.name, "xyz")) {
    return std::nullopt;
  }
  Shape shape = Shape::video(columns, rows, {*layout, static_cast<uint32_t>(bits)});
  if (format.nb_components == 4) shape.extra_alpha = ExtraAlpha::plane;
  return shape;
}

bool have_same_samples(AVPixelFormat first, AVPixelFormat second) {
  const auto shape = shape_of(first, 1, 1);
  return shape && shape == shape_of(second, 1, 1);
}

AVPixelFormat format_for(const Shape& shape) {
  Shape wanted =
      Shape::picture(1, 1, (shape.is_rgb() ? 3U : 1U) + (shape.has_alpha() ? 1 : 0), 255);
  if (shape.is_yuv()) {
    const uint32_t step = chroma_step_x(shape.format.layout);
    Shape two_rows = shape;
    two_rows.height = 2;
    const Arrangement planes(two_rows);
    wanted.format.layout = step == 1 ? Layout::yuv444p : Layout::yuv422p;
    if (step == 4) wanted.format.layout = Layout::yuv411p;
    if (planes.planes[1].rows == 1) wanted.format.layout = Layout::yuv420p;
    wanted.extra_alpha = shape.extra_alpha;
  }
  for (uint32_t bits = shape.format.bits; bits <= 16; ++bits) {
    wanted.format.bits = bits;
    wanted.white = (1U << bits) - 1;
    for (const AVPixFmtDescriptor* format = av_pix_fmt_desc_next(nullptr); format != nullptr;
         format = av_pix_fmt_desc_next(format)) {
      const AVPixelFormat id = av_pix_fmt_desc_get_id(format);
      if (!has(*format, AV_PIX_FMT_FLAG_BE) && shape_of(id, 1, 1) == wanted) return id;
    }
  }
  throw Error("FFmpeg has no pixel format for " + shape.description());
}

Picture blank_like(const AVFrame& picture) {
  Picture blank(allocated(av_frame_alloc()));
  require(av_frame_copy_props(blank.get(), &picture), "cannot copy a picture's tags");
  blank->format = picture.format;
  blank->width = picture.width;
  blank->height = picture.height;
  return blank;
}

void load(const AVFrame& picture, Frame& frame) {
  Shape shape = shape_of(format_of(picture), picture.width, picture.height).value();
  shape.full_range = !shape.is_rgb() && (picture.color_range == AVCOL_RANGE_JPEG ||
                                         is_full_range_yuv(format_of(picture)));
  frame.reshape(shape);
  const AVPixFmtDescriptor& format = describe_samples(picture);
  std::array<const uint8_t*, 4> planes{};
  std::copy_n(picture.data, planes.size(), planes.begin());
  const size_t bytes = shape.sample_bytes();
  std::vector<uint16_t> codes(shape.width);
  int index = 0;
  for (const Channel& channel : all_channels(frame)) {
    const AVComponentDescriptor& component = format.comp[index];
    for (uint32_t y = 0; y < channel.height(); ++y) {
      uint8_t* row = frame.data() + (channel.first_sample(y) - frame.data());
      if (channel.is_plain() && is_plain(format, component)) {
        std::memcpy(row, row_of(picture, component.plane, y), channel.width() * bytes);
        continue;
      }
      av_read_image_line2(codes.data(), planes.data(), picture.linesize, &format, 0,
                          static_cast<int>(y), index, static_cast<int>(channel.width()), 0,
                          kCodeBytes);
      for (size_t x = 0; x < channel.width(); ++x) {
        Frame::store_code(row, x * channel.step(), bytes, codes[x]);
      }
    }
    ++index;
  }
}

void store(const Frame& frame, AVFrame& picture) {
  allocate(picture);
  // av_write_image_line2() only sets bits.
  for (const AVBufferRef* buffer : picture.buf) {
    if (buffer != nullptr) std::memset(buffer->data, 0, buffer->size);
  }
  const AVPixFmtDescriptor& format = describe_samples(picture);
  const uint32_t white = frame.shape().white;
  std::vector<uint16_t> codes(frame.shape().width);
  int index = 0;
  for (const Channel& channel : all_channels(frame)) {
    const AVComponentDescriptor& component = format.comp[index];
    const uint32_t new_white = (1U << component.depth) - 1;
    for (uint32_t y = 0; y < channel.height(); ++y) {
      if (channel.is_plain() && is_plain(format, component) && white == new_white) {
        std::memcpy(row_of(picture, component.plane, y), channel.first_sample(y),
                    channel.width() * frame.shape().sample_bytes());
        continue;
      }
      for (uint32_t x = 0; x < channel.width(); ++x) {
        uint32_t code = std::min(channel.code_at(x, y), white);
        if (white != new_white) code = (code * new_white + white / 2) / white;
        codes[x] = static_cast<uint16_t>(code);
      }
      av_write_image_line2(codes.data(), picture.data, picture.linesize, &format, 0,
                           static_cast<int>(y), index, static_cast<int>(channel.width()),
                           kCodeBytes);
    }
    ++index;
  }
}

void Converter::convert(const AVFrame& from, AVFrame& to) {
  const std::pair<const char*, int> options[] = {
      {"srcw", from.width},
      {"srch", from.height},
      {"src_format", from.format},
      {"src_range", spans_all_codes(from)},
      {"dstw", to.width},
      {"dsth", to.height},
      {"dst_format", to.format},
      {"dst_range", spans_all_codes(to)},
      {"sws_flags", SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP}};
  std::vector<int> settings = {from.colorspace, to.colorspace};
  for (const auto& option : options) settings.push_back(option.second);
  const std::string failure = std::string("cannot convert ") +
                              av_get_pix_fmt_name(format_of(from)) + " to " +
                              av_get_pix_fmt_name(format_of(to));
  if (settings != settings_) {
    context_ = {allocated(sws_alloc_context()), sws_freeContext};
    for (const auto& [name, value] : options) {
      require(av_opt_set_int(context_.get(), name, value, 0), failure);
    }
    require(sws_init_context(context_.get(), nullptr, nullptr), failure);
    constexpr int kUnity = 1 << 16;  // Of contrast and saturation.
    sws_setColorspaceDetails(context_.get(), sws_getCoefficients(from.colorspace),
                             spans_all_codes(from), sws_getCoefficients(to.colorspace),
                             spans_all_codes(to), 0, kUnity, kUnity);
    settings_ = settings;
  }
  allocate(to);
  require(sws_scale(context_.get(), from.data, from.linesize, 0, from.height, to.data, to.linesize),
          failure);
}

}  // namespace sureband::cli::video

namespace sureband::cli {

void scale_video_frame(const Frame& frame, const Shape& shape, Frame& scaled) {
  const auto blank = [&](const Shape& of) {
    video::Picture picture(video::allocated(av_frame_alloc()));
    picture->format = video::format_for(of);
    picture->width = static_cast<int>(of.width);
    picture->height = static_cast<int>(of.height);
    picture->color_range = of.full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    return picture;
  };
  const video::Picture from = blank(frame.shape());
  const video::Picture to = blank(shape);
  video::store(frame, *from);
  video::Converter().convert(*from, *to);
  video::load(*to, scaled);
  scaled.metadata() = frame.metadata();
}

}  // namespace sureband::cli
