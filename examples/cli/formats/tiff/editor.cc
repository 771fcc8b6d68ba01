#include "examples/cli/formats/tiff/editor.h"

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "examples/cli/error.h"

namespace sureband::cli::tiff {
namespace {

// Joins the extents that touch.
std::vector<Extent> merged(std::vector<Extent> extents) {
  std::sort(extents.begin(), extents.end(),
            [](const Extent& a, const Extent& b) { return a.offset < b.offset; });
  std::vector<Extent> runs;
  for (const Extent& extent : extents) {
    if (runs.empty() || runs.back().end() < extent.offset) runs.push_back({extent.offset, 0});
    runs.back().bytes = std::max(runs.back().end(), extent.end()) - runs.back().offset;
  }
  return runs;
}

}  // namespace

Editor::Editor(const Structure& original, SeekableOutput& output)
    : original_(original), output_(output), size_(original.file().size()) {
  count_uses();
  output_.write_at(0, original.file());
}

void Editor::count_uses() {
  for (const Extent& extent : original_.used_extents()) {
    starts_.push_back(extent.offset);
    ends_.push_back(extent.end());
  }
  for (const Directory& directory : original_.directories()) {
    if (const uint64_t end = directory.table.end(); end > size_) {
      tables_end_ = std::max(tables_end_, end);
      // What is left of the link would lead somewhere once it was whole.
      const auto link = static_cast<size_t>(end - original_.offset_bytes());
      if (original_.file().find_first_not_of('\0', link) != std::string_view::npos)
        size_limit_ = std::min(size_limit_, end);
    }
    for (const Entry& entry : directory.entries) {
      if (entry.cut_off_end != 0) size_limit_ = std::min(size_limit_, entry.cut_off_end);
    }
  }
  for (const Extent& table : original_.broken_tables()) {
    if (table.end() > size_) size_limit_ = std::min(size_limit_, table.end());
  }
  std::sort(starts_.begin(), starts_.end());
  std::sort(ends_.begin(), ends_.end());
}

// Bytes that are not all in the file count as shared.
size_t Editor::uses_of(Extent extent) const {
  const uint64_t size = original_.file().size();
  if (extent.offset > size || extent.bytes > size - extent.offset) return SIZE_MAX;
  const auto begun = std::lower_bound(starts_.begin(), starts_.end(), extent.end());
  const auto ended = std::upper_bound(ends_.begin(), ends_.end(), extent.offset);
  return static_cast<size_t>((begun - starts_.begin()) - (ended - ends_.begin()));
}

bool Editor::is_unshared(Extent extent) const {
  const bool listed = std::binary_search(starts_.begin(), starts_.end(), extent.offset);
  return uses_of(extent) <= (listed ? 1 : 0);
}

// The link's one use is the header or the directory that holds it.
bool Editor::can_relink(const Directory& directory) const {
  return uses_of({directory.link, original_.offset_bytes()}) <= 1;
}

bool Editor::can_add_tags(const Directory& directory) const {
  return directory.is_page && is_unshared(directory.table) && can_relink(directory) &&
         size_limit_ == UINT64_MAX;
}

Extent Editor::with_padding(Extent block) const {
  constexpr uint64_t kLargestSector = 4096;
  const auto next = std::lower_bound(starts_.begin(), starts_.end(), block.end());
  const uint64_t end = next == starts_.end() ? original_.file().size() : *next;
  const Extent padded{block.offset, end - block.offset};
  return end - block.end() < kLargestSector && is_unshared(padded) ? padded : block;
}

uint64_t Editor::append(std::string_view bytes, bool on_word) {
  // A file may end without the zero that ends its last directory.
  size_ = std::max(size_, tables_end_);
  const uint64_t offset = size_ + (on_word ? size_ % 2 : 0);
  size_ = offset + bytes.size();
  if (size_ >= size_limit_) throw Error("bad TIFF: a tag or a directory is cut off");
  if (!original_.is_big_tiff() && size_ > std::numeric_limits<uint32_t>::max()) {
    throw Error("the result is past the 4 GiB of a classic TIFF; save the input as BigTIFF");
  }
  output_.write_at(offset, bytes);
  return offset;
}

std::vector<uint64_t> Editor::replace_blocks(const std::vector<Extent>& old_blocks,
                                             const std::vector<std::string>& blocks) {
  std::vector<Extent> reusable;
  std::copy_if(old_blocks.begin(), old_blocks.end(), std::back_inserter(reusable),
               [&](const Extent& extent) { return is_unshared(extent); });
  const std::vector<Extent> runs = merged(reusable);
  std::vector<Extent> rooms = runs;
  if (!rooms.empty() && rooms.back().end() == size_) {
    size_ = rooms.back().offset;  // The file can shrink.
    output_.clear(rooms.back().offset, std::exchange(rooms.back().bytes, 0));
  }
  std::vector<uint64_t> offsets;
  for (size_t i = 0; i < blocks.size(); ++i) {
    const auto after = std::partition_point(runs.begin(), runs.end(), [&](const Extent& run) {
      return run.offset <= old_blocks[i].offset;
    });
    Extent* room = after == runs.begin() ? nullptr : rooms.data() + (after - runs.begin() - 1);
    if (room == nullptr || room->bytes < blocks[i].size()) {
      offsets.push_back(append(blocks[i], false));
      continue;
    }
    offsets.push_back(room->offset);
    output_.write_at(room->offset, blocks[i]);
    *room = {room->offset + blocks[i].size(), room->bytes - blocks[i].size()};
  }
  for (const Extent& room : rooms) output_.clear(room.offset, room.bytes);
  return offsets;
}

TagValue Editor::wholes(const Directory& directory, uint32_t tag,
                        const std::vector<uint64_t>& values, uint16_t least_type) const {
  const Entry* old = directory.find(tag);
  const uint64_t greatest = *std::max_element(values.begin(), values.end());
  TagValue value{least_type, {}};
  if (greatest >> 16 != 0 || (old != nullptr && old->type == kLongType)) value.type = kLongType;
  if (greatest >> 32 != 0 || (old != nullptr && old->type == kLong8Type)) value.type = kLong8Type;
  for (const uint64_t number : values)
    value.bytes += original_.encode(number, type_bytes(value.type));
  return value;
}

std::string Editor::new_entry(uint32_t tag, const TagValue& value, const Entry* old) {
  const uint32_t word = original_.offset_bytes();
  std::string field = value.bytes;
  if (field.size() > word) {
    const bool fits = old != nullptr && field.size() <= old->value.bytes && is_unshared(old->value);
    if (fits) output_.write_at(old->value.offset, field);
    field = original_.encode(fits ? old->value.offset : append(field, true), word);
  }
  field.resize(word);
  return original_.encode(tag, 2) + original_.encode(value.type, 2) +
         original_.encode(value.bytes.size() / type_bytes(value.type), word) + field;
}

void Editor::change_tags(const Directory& directory, const TagChanges& changes) {
  if (changes.empty()) return;
  const uint32_t word = original_.offset_bytes();
  const Extent& place = directory.table;
  if (!is_unshared({place.offset,
                    std::min<uint64_t>(place.end(), original_.file().size()) - place.offset})) {
    throw Error("bad TIFF: a directory overlaps other data");
  }
  std::multimap<uint32_t, std::string> entries;
  for (const Entry& entry : directory.entries) {
    if (changes.count(entry.tag) != 0) continue;
    entries.emplace(entry.tag, original_.file().substr(static_cast<size_t>(entry.place.offset),
                                                       static_cast<size_t>(entry.place.bytes)));
  }
  for (const auto& [tag, value] : changes) {
    if (value) entries.emplace(tag, new_entry(tag, *value, directory.find(tag)));
  }
  std::string table = original_.encode(entries.size(), original_.entry_count_bytes());
  for (const auto& entry : entries) table += entry.second;
  const uint64_t next_link = place.end() - word;
  table += original_.encode(original_.load(next_link, word), word);

  uint64_t offset = place.offset;
  output_.clear(offset, place.bytes);
  if (table.size() <= place.bytes) {
    output_.write_at(offset, table);
  } else {
    if (!directory.is_page) throw Error("bad TIFF: a SubIFD does not give the size of its blocks");
    if (!can_relink(directory)) throw Error("bad TIFF: a link to a directory overlaps other data");
    offset = append(table, true);
    const auto moved = moved_links_.find(directory.link);
    output_.write_at(moved == moved_links_.end() ? directory.link : moved->second,
                     original_.encode(offset, word));
  }
  moved_links_[next_link] = offset + table.size() - word;
}

}  // namespace sureband::cli::tiff
