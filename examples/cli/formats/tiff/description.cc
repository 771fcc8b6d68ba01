#include "examples/cli/formats/tiff/description.h"

#include <algorithm>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>
#include <pugixml.hpp>
#include <string>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

// From the end of `key` to the first of `ends`; empty if the key is absent.
std::string_view value_after(std::string_view text, std::string_view key, std::string_view ends) {
  const size_t place = text.find(key);
  if (place == std::string_view::npos) return {};
  text.remove_prefix(place + key.size());
  return text.substr(0, text.find_first_of(ends));
}

std::string_view text_of(std::string_view description) {
  return trimmed(description.substr(0, description.find('\0')));
}

bool by_imagej(std::string_view text) {
  return starts_with(text, "ImageJ=") || starts_with(text, "SCIFIO=");
}

// The object in which tifffile states an array's shape, or null.
nlohmann::json tifffile_object(std::string_view description) {
  std::string text(description);
  // Python writes these in a user's metadata, although JSON has no such numbers.
  for (const std::string_view word : {"NaN", "Infinity"}) {
    for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at)) {
      text.replace(at, word.size(), "0" + std::string(word.size() - 1, ' '));
    }
  }
  nlohmann::json object = nlohmann::json::parse(text, nullptr, false);
  if (!object.is_object() || !object["shape"].is_array()) return nullptr;
  return object;
}

uint64_t imagej_number(std::string_view text, const std::string& key) {
  std::string lines(text);
  std::replace(lines.begin(), lines.end(), '\r', '\n');
  return parse_whole(value_after(lines, "\n" + key + "=", "\n")).value_or(1);
}

struct Axis {
  char name;  // C, Z, T or one of tifffile's others.
  uint64_t size;
};

// The axes along which a stack's pages run, the fastest first.
class Axes {
 public:
  // False, and no change, if the pages would then number 0 or too many to count.
  bool add(char name, uint64_t size) {
    if (size == 0 || size > UINT32_MAX / count_) return false;
    axes_.push_back({name, size});
    count_ *= size;
    return true;
  }
  [[nodiscard]] uint64_t count() const { return count_; }

  // The pages from one step along an axis to the next.
  [[nodiscard]] uint64_t stride(char name) const {
    uint64_t pages = 1;
    for (size_t i = 0; i < axes_.size() && axes_[i].name != name; ++i) pages *= axes_[i].size;
    return pages;
  }

  [[nodiscard]] uint64_t at_first_time(uint64_t page) const {
    for (const char name : {'T', 'Z', 'I', 'Q'}) {  // The last two are tifffile's for "unknown".
      for (const Axis& axis : axes_) {
        if (axis.name != name || axis.size == 1) continue;
        return page - page / stride(name) % axis.size * stride(name);
      }
    }
    return page;
  }

 private:
  std::vector<Axis> axes_;
  uint64_t count_ = 1;
};

Axes imagej_axes(std::string_view text) {
  Axes axes;
  const uint64_t channels = imagej_number(text, "channels");
  const uint64_t slices = imagej_number(text, "slices");
  const uint64_t frames = imagej_number(text, "frames");
  // tifffile labels a plain series of pictures as channels, but a microscope has only a few.
  constexpr uint64_t kMostChannels = 7;
  axes.add(channels > kMostChannels && slices == 1 && frames == 1 ? 'Q' : 'C', channels);
  axes.add('Z', slices);
  axes.add('T', frames);
  return axes;
}

// Its shape runs from the slowest axis to the fastest, and ends with those within a page.
Axes tifffile_axes(nlohmann::json array, uint64_t page_count) {
  const std::string names = array["axes"].is_string() ? array["axes"].get<std::string>() : "";
  const nlohmann::json& shape = array["shape"];
  const auto size = [&](size_t i) {
    return shape[i].is_number_unsigned() ? shape[i].get<uint64_t>() : 0;
  };
  Axes outer;
  size_t end = 0;
  while (end < std::min(names.size(), shape.size()) && outer.count() < page_count &&
         outer.add(names[end], size(end))) {
    ++end;
  }
  Axes axes;
  for (; end > 0; --end) axes.add(names[end - 1], size(end - 1));
  return axes;
}

// OME-XML may put a prefix on its names.
pugi::xpath_node_set children(const pugi::xml_node& parent, const std::string& name) {
  return parent.select_nodes(("*[local-name()='" + name + "']").c_str());
}

Axes ome_axes(const pugi::xml_node& pixels) {
  // The three samples of an RGB page count as three channels.
  const pugi::xml_node channel = children(pixels, "Channel").first().node();
  const uint64_t samples = std::max(channel.attribute("SamplesPerPixel").as_uint(), 1U);
  Axes axes;
  for (const char name : std::string_view(pixels.attribute("DimensionOrder").as_string("XYCZT"))) {
    const uint64_t size = pixels.attribute((std::string("Size") + name).c_str()).as_uint(1);
    if (name != 'X' && name != 'Y') axes.add(name, name == 'C' ? size / samples : size);
  }
  return axes;
}

// A file may hold several pictures, or part of one. Their TiffData say which planes are which
// pages.
std::vector<uint64_t> ome_series(std::string_view text, uint64_t page_count) {
  pugi::xml_document document;
  if (!document.load_buffer(text.data(), text.size())) return {};
  const pugi::xml_node root = document.document_element();
  const std::string_view own_id = root.attribute("UUID").value();
  std::vector<uint64_t> series(static_cast<size_t>(page_count));
  std::iota(series.begin(), series.end(), 0);
  uint64_t pages_left = page_count;  // Entries that overlap must not cost the square of the file.
  for (const pugi::xpath_node& image : children(root, "Image")) {
    const pugi::xml_node pixels = children(image.node(), "Pixels").first().node();
    const Axes axes = ome_axes(pixels);
    std::map<uint64_t, uint64_t> first_pages;
    for (const pugi::xpath_node& entry : children(pixels, "TiffData")) {
      const pugi::xml_node data = entry.node();
      const std::string_view file_id = children(data, "UUID").first().node().child_value();
      if (!file_id.empty() && !own_id.empty() && file_id != own_id) continue;
      uint64_t plane = 0;
      for (const char name : {'C', 'Z', 'T'}) {
        plane +=
            data.attribute((std::string("First") + name).c_str()).as_uint() * axes.stride(name);
      }
      uint64_t page = data.attribute("IFD").as_uint();
      uint64_t count =
          data.attribute("PlaneCount").as_ullong(data.attribute("IFD") ? 1 : axes.count());
      for (; count > 0 && page < page_count && pages_left > 0; --count, --pages_left, ++page) {
        series[static_cast<size_t>(page)] =
            first_pages.emplace(axes.at_first_time(plane++), page).first->second;
      }
    }
  }
  return pages_left < page_count ? series : std::vector<uint64_t>();
}

}  // namespace

bool describes_layout(std::string_view description) {
  description = text_of(description);
  return by_imagej(description) || !tifffile_object(description).is_null() ||
         description.find("<OME") != std::string_view::npos;
}

uint64_t pages_described(std::string_view description, uint64_t samples_in_page) {
  description = text_of(description);
  if (by_imagej(description)) return imagej_number(description, "images");
  nlohmann::json array = tifffile_object(description);
  if (array["truncated"] != true) return 1;
  uint64_t samples = 1;
  for (const nlohmann::json& number : array["shape"]) {
    const uint64_t side = number.is_number_unsigned() ? number.get<uint64_t>() : 0;
    if (side == 0 || samples > std::numeric_limits<uint64_t>::max() / side) {
      throw Error("this stack lists only its first page, and states a bad shape");
    }
    samples *= side;
  }
  return samples / samples_in_page;
}

std::vector<uint64_t> series_of_pages(std::string_view description, uint64_t page_count) {
  description = text_of(description);
  if (page_count < 2) return {};
  if (description.find("OME") != std::string_view::npos) {
    if (auto series = ome_series(description, page_count); !series.empty()) return series;
  }
  const Axes axes = by_imagej(description)
                        ? imagej_axes(description)
                        : tifffile_axes(tifffile_object(description), page_count);
  std::vector<uint64_t> series;
  for (uint64_t page = 0; axes.count() == page_count && page < page_count; ++page) {
    series.push_back(axes.at_first_time(page));
  }
  return series;
}

}  // namespace sureband::cli::tiff
