#include "examples/cli/frame/channels.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace sureband::cli {

Channel Channel::alpha_of(const Frame& frame) {
  if (frame.shape().extra_alpha == ExtraAlpha::plane) {
    Channel alpha(frame, 0, 0, 1);
    alpha.first_row_ = frame.data() + frame.size() - alpha.stride_ * alpha.rows_;
    return alpha;
  }
  const Layout layout = frame.shape().format.layout;
  if (layout == Layout::gray) return {frame, 0, 1, 2};
  return {frame, 0, layout == Layout::argb || layout == Layout::abgr ? 0U : 3U, 4};
}

Channel::Channel(const Frame& frame, uint32_t plane, uint32_t first, uint32_t step, uint32_t step_x)
    : shape_(frame.shape()),
      first_row_(frame.data() + frame.arrangement().planes[plane].offset),
      origin_(frame.metadata().origin),
      stride_(frame.arrangement().planes[plane].stride),
      rows_(frame.arrangement().planes[plane].rows),
      first_(first),
      step_(step),
      step_x_(step_x) {}

uint32_t Channel::code(const uint8_t* row, size_t index) const {
  const Format format = shape_.format;
  if (shape_.is_csi2p()) {
    const uint32_t low_bits = format.bits - 8;
    const size_t per_group = format.bits == 12 ? 2 : 4;
    const size_t shared_bytes = per_group * low_bits / 8;
    const uint8_t* group = row + index / per_group * (per_group + shared_bytes);
    const size_t place = index % per_group;
    uint32_t shared = 0;
    std::memcpy(&shared, group + per_group, shared_bytes);
    const uint32_t low = shared >> place * low_bits & ((1U << low_bits) - 1);
    return uint32_t{group[place]} << low_bits | low;
  }
  const uint32_t word = Frame::load_code(row, index, shape_.sample_bytes());
  return format.layout == Layout::p010 ? word >> (16 - format.bits) : word;
}

double Channel::level(uint32_t x, uint32_t y) const {
  const uint8_t* row = first_row_ + y * stride_;
  const size_t index = first_ + size_t{x} * step_;
  if (!shape_.is_float()) return std::min(code(row, index), shape_.white) / (1.0 * shape_.white);
  float value = 0;
  std::memcpy(&value, row + index * sizeof value, sizeof value);
  return origin_ == 0 ? value : origin_ + value;
}

std::vector<Channel> colour_channels(const Frame& frame) {
  const Shape& shape = frame.shape();
  const auto rgb = [&](uint32_t red, uint32_t green, uint32_t blue) -> std::vector<Channel> {
    const uint32_t step = shape.has_alpha() ? 4 : 3;
    return {{frame, 0, red, step}, {frame, 0, green, step}, {frame, 0, blue, step}};
  };
  const uint32_t step_x = chroma_step_x(shape.format.layout);
  switch (shape.format.layout) {
    case Layout::yuv420p:
    case Layout::yuv422p:
    case Layout::yuv444p:
    case Layout::yuv411p:
      return {{frame, 0, 0, 1}, {frame, 1, 0, 1, step_x}, {frame, 2, 0, 1, step_x}};
    case Layout::yvu420p:
    case Layout::yvu422p:
    case Layout::yvu444p:
      return {{frame, 0, 0, 1}, {frame, 2, 0, 1, step_x}, {frame, 1, 0, 1, step_x}};
    case Layout::nv12:
    case Layout::nv16:
    case Layout::nv24:
    case Layout::p010:
      return {{frame, 0, 0, 1}, {frame, 1, 0, 2, step_x}, {frame, 1, 1, 2, step_x}};
    case Layout::nv21:
    case Layout::nv61:
    case Layout::nv42:
      return {{frame, 0, 0, 1}, {frame, 1, 1, 2, step_x}, {frame, 1, 0, 2, step_x}};
    case Layout::yuyv:
      return {{frame, 0, 0, 2}, {frame, 0, 1, 4, step_x}, {frame, 0, 3, 4, step_x}};
    case Layout::uyvy:
      return {{frame, 0, 1, 2}, {frame, 0, 0, 4, step_x}, {frame, 0, 2, 4, step_x}};
    case Layout::yvyu:
      return {{frame, 0, 0, 2}, {frame, 0, 3, 4, step_x}, {frame, 0, 1, 4, step_x}};
    case Layout::vyuy:
      return {{frame, 0, 1, 2}, {frame, 0, 2, 4, step_x}, {frame, 0, 0, 4, step_x}};
    case Layout::rgb:
    case Layout::rgba:
      return rgb(0, 1, 2);
    case Layout::bgr:
    case Layout::bgra:
      return rgb(2, 1, 0);
    case Layout::argb:
      return rgb(1, 2, 3);
    case Layout::abgr:
      return rgb(3, 2, 1);
    default:
      return {{frame, 0, 0, shape.has_alpha() ? 2U : 1U}};
  }
}

std::vector<Channel> all_channels(const Frame& frame) {
  std::vector<Channel> channels = colour_channels(frame);
  if (frame.shape().has_alpha()) channels.push_back(Channel::alpha_of(frame));
  return channels;
}

PictureRows::PictureRows(const Frame& frame, uint32_t white)
    : frame_(frame), channels_(all_channels(frame)) {
  const Shape& shape = frame.shape();
  wanted_ = Shape::picture(shape.width, shape.height, channels(), white);
  row_.resize(size_t{shape.width} * channels() * wanted_.sample_bytes());
}

uint8_t* PictureRows::row(uint32_t y) {
  if (frame_.shape() == wanted_) {
    std::copy_n(frame_.row(y), row_.size(), row_.data());
    return row_.data();
  }
  size_t index = 0;
  for (uint32_t x = 0; x < wanted_.width; ++x) {
    for (const Channel& channel : channels_) {
      const double level = channel.level(x, y);
      if (wanted_.is_float()) {
        const auto value = static_cast<float>(level);
        std::memcpy(&row_[index * sizeof value], &value, sizeof value);
      } else {
        const auto code = static_cast<uint32_t>(std::lround(level * wanted_.white));
        Frame::store_code(row_.data(), index, wanted_.sample_bytes(), code);
      }
      ++index;
    }
  }
  return row_.data();
}

}  // namespace sureband::cli
