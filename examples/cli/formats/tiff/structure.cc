#include "examples/cli/formats/tiff/structure.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

constexpr uint32_t kSubDirectoriesTag = 330;
constexpr uint32_t kExifTag = 34665;
constexpr uint32_t kGpsTag = 34853;
constexpr uint32_t kInteroperabilityTag = 40965;
constexpr uint32_t kDngVersionTag = 50706;
// The tags for the offsets and the sizes of strips, of tiles and of an old-style JPEG preview.
constexpr std::pair<uint32_t, uint32_t> kBlockTags[] = {{273, 279}, {324, 325}, {513, 514}};

enum class Kind : uint8_t { other, whole, integer, ratio, signed_ratio, real };

struct FieldType {
  uint32_t bytes;
  Kind kind;
};

FieldType field_type(uint16_t type) {
  // clang-format off
  constexpr std::array<FieldType, 19> kTypes = {{
      {0, Kind::other},   {1, Kind::whole},   {1, Kind::other},        {2, Kind::whole},
      {4, Kind::whole},   {8, Kind::ratio},   {1, Kind::integer},      {1, Kind::whole},
      {2, Kind::integer}, {4, Kind::integer}, {8, Kind::signed_ratio}, {4, Kind::real},
      {8, Kind::real},    {4, Kind::whole},   {0, Kind::other},        {0, Kind::other},
      {8, Kind::whole},   {8, Kind::integer}, {8, Kind::whole}}};
  // clang-format on
  return kTypes[type < kTypes.size() ? type : 0];
}

double as_signed(uint64_t word, uint32_t bytes) {
  const uint64_t sign = uint64_t{1} << (8 * bytes - 1);
  return static_cast<double>(static_cast<int64_t>((word ^ sign) - sign));
}

template <typename Real>
double as_real(uint64_t word) {
  Real value = 0;
  std::memcpy(&value, &word, sizeof value);
  return value;
}

}  // namespace

uint32_t type_bytes(uint16_t type) { return field_type(type).bytes; }

const Entry* Directory::find(uint32_t tag) const {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const Entry& entry) { return entry.tag == tag; });
  return found == entries.end() ? nullptr : &*found;
}

Structure::Structure(std::string_view file)
    : file_(file),
      big_endian_(starts_with(file, "MM")),
      offset_bytes_(load(2, 2) == 43 ? 8 : 4),
      budget_(uint64_t{2} * file.size()) {
  if (!big_endian_ && !starts_with(file, "II")) return;
  whole_ = add_chain(offset_bytes_, load(offset_bytes_, offset_bytes_), true);
  for (size_t i = 0; i < directories_.size(); ++i) add_children(i);
}

bool Structure::is_dng() const {
  return !directories_.empty() && directories_[0].has(kDngVersionTag);
}

std::vector<Extent> Structure::used_extents() const {
  std::vector<Extent> used;
  const auto add = [&](uint64_t offset, uint64_t size) {
    if (offset >= file_.size() || size == 0) return;
    used.push_back({offset, std::min<uint64_t>(size, file_.size() - offset)});
  };
  add(0, 2 * offset_bytes_);
  for (const Extent& table : broken_tables_) add(table.offset, entry_count_bytes());
  for (const Directory& directory : directories_) {
    add(directory.table.offset, directory.table.bytes);
    for (const Entry& entry : directory.entries) {
      if (!entry.holds_its_value()) add(entry.value.offset, entry.value.bytes);
    }
    for (const auto& [offsets_tag, sizes_tag] : kBlockTags) {
      const std::vector<uint64_t> offsets = wholes(directory, offsets_tag);
      const std::vector<uint64_t> sizes = wholes(directory, sizes_tag);
      for (size_t i = 0; i < offsets.size(); ++i) {
        add(offsets[i], i < sizes.size() ? std::max<uint64_t>(sizes[i], 1) : 1);
      }
    }
    if (used.size() > file_.size()) throw Error("bad TIFF: it lists more blocks than it has bytes");
  }
  return used;
}

bool Structure::contains(uint64_t offset, uint64_t count, uint64_t item_bytes) const {
  return offset <= file_.size() && count <= (file_.size() - offset) / item_bytes;
}

uint64_t Structure::load(uint64_t offset, uint32_t bytes) const {
  uint64_t value = 0;
  if (!contains(offset, bytes, 1)) return value;
  for (uint32_t i = 0; i < bytes; ++i) {
    const size_t place = static_cast<size_t>(offset) + (big_endian_ ? i : bytes - 1 - i);
    value = value << 8 | static_cast<uint8_t>(file_[place]);
  }
  return value;
}

std::string Structure::encode(uint64_t value, uint32_t bytes) const {
  std::string text;
  for (uint32_t i = 0; i < bytes; ++i) text += static_cast<char>(value >> 8 * i);
  if (big_endian_) std::reverse(text.begin(), text.end());
  return text;
}

Entry Structure::read_entry(Extent place) const {
  Entry entry;
  entry.place = place;
  entry.tag = static_cast<uint16_t>(load(place.offset, 2));
  entry.type = static_cast<uint16_t>(load(place.offset + 2, 2));
  const uint64_t count = load(place.offset + 4, offset_bytes_);
  const uint32_t item_bytes = type_bytes(entry.type);
  if (item_bytes == 0) return entry;
  uint64_t offset = place.end() - offset_bytes_;
  if (count > offset_bytes_ / item_bytes) offset = load(offset, offset_bytes_);
  if (contains(offset, count, item_bytes)) {
    entry.value = {offset, count * item_bytes};
  } else if ((offset | count) >> 56 == 0) {
    entry.cut_off_end = offset + count * item_bytes;
  }
  return entry;
}

bool Structure::add_directory(uint64_t link, uint64_t offset, bool is_page) {
  const uint64_t entry_bytes = 4 + 2 * offset_bytes_;
  const uint64_t count = load(offset, entry_count_bytes());
  const uint64_t first = offset + entry_count_bytes();
  const bool within_header = offset < 2 * offset_bytes_;
  if (within_header || !seen_.insert(offset).second) return false;
  if (count == 0 || !contains(first, count, entry_bytes) || count * entry_bytes > budget_) {
    if ((offset | count) >> 56 == 0)
      broken_tables_.push_back({offset, entry_count_bytes() + count * entry_bytes});
    return false;
  }
  budget_ -= count * entry_bytes;
  Directory& directory = directories_.emplace_back();
  directory.table = {offset, entry_count_bytes() + count * entry_bytes + offset_bytes_};
  directory.link = link;
  directory.is_page = is_page;
  for (uint64_t i = 0; i < count; ++i) {
    directory.entries.push_back(read_entry({first + i * entry_bytes, entry_bytes}));
  }
  return true;
}

bool Structure::add_chain(uint64_t link, uint64_t offset, bool is_page) {
  while (add_directory(link, offset, is_page)) {
    link = directories_.back().table.end() - offset_bytes_;
    offset = load(link, offset_bytes_);
    if (offset == 0) return true;
  }
  return false;
}

void Structure::add_children(size_t parent) {
  for (const uint32_t tag : {kSubDirectoriesTag, kExifTag, kGpsTag, kInteroperabilityTag}) {
    const Entry* found = directories_[parent].find(tag);
    if (found == nullptr || found->value.bytes > budget_) continue;
    const Entry entry = *found;
    budget_ -= entry.value.bytes;
    uint64_t link = entry.value.offset;
    for (const uint64_t offset : wholes(directories_[parent], tag)) {
      if (tag == kSubDirectoriesTag) {
        add_chain(link, offset, false);
      } else {
        add_directory(link, offset, false);
      }
      link += type_bytes(entry.type);
    }
  }
}

std::string_view Structure::bytes(const Directory& directory, uint32_t tag) const {
  const Entry* entry = directory.find(tag);
  if (entry == nullptr) return {};
  return file_.substr(static_cast<size_t>(entry->value.offset),
                      static_cast<size_t>(entry->value.bytes));
}

std::vector<uint64_t> Structure::wholes(const Directory& directory, uint32_t tag) const {
  std::vector<uint64_t> values;
  const Entry* entry = directory.find(tag);
  if (entry == nullptr) return values;
  const auto [size, kind] = field_type(entry->type);
  if (kind != Kind::whole && kind != Kind::integer) return values;
  for (uint64_t at = entry->value.offset; at < entry->value.end(); at += size) {
    values.push_back(load(at, size));
  }
  return values;
}

uint64_t Structure::whole(const Directory& directory, uint32_t tag, uint64_t absent) const {
  const std::vector<uint64_t> values = wholes(directory, tag);
  return values.empty() ? absent : values[0];
}

double Structure::load_real(uint64_t offset, uint16_t type) const {
  const auto [size, kind] = field_type(type);
  const uint64_t word = load(offset, size);
  if (kind == Kind::whole) return static_cast<double>(word);
  if (kind == Kind::integer) return as_signed(word, size);
  if (kind == Kind::real) return size == 4 ? as_real<float>(word) : as_real<double>(word);
  const auto half = [&, is_signed = kind == Kind::signed_ratio](uint64_t at) {
    return is_signed ? as_signed(load(at, 4), 4) : static_cast<double>(load(at, 4));
  };
  return half(offset + 4) == 0 ? 0 : half(offset) / half(offset + 4);
}

std::vector<double> Structure::reals(const Directory& directory, uint32_t tag) const {
  std::vector<double> values;
  const Entry* entry = directory.find(tag);
  if (entry == nullptr || field_type(entry->type).kind == Kind::other) return values;
  for (uint64_t at = entry->value.offset; at < entry->value.end(); at += type_bytes(entry->type)) {
    values.push_back(load_real(at, entry->type));
  }
  return values;
}

}  // namespace sureband::cli::tiff
