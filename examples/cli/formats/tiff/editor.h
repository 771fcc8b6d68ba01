// Changes blocks and tags in a copy of a TIFF file. All else stays at its offset, so that tags
// which point into the file stay true even if we do not know them.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_EDITOR_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_EDITOR_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/io/seekable_output.h"

namespace sureband::cli::tiff {

struct TagValue {
  uint16_t type;
  std::string bytes;  // In the file's byte order.
};

// No value removes a tag.
using TagChanges = std::map<uint32_t, std::optional<TagValue>>;

class Editor {
 public:
  Editor(const Structure& original, SeekableOutput& output);

  // Whether these bytes serve one purpose alone, and so may be written over.
  [[nodiscard]] bool is_unshared(Extent extent) const;
  // The same for bytes that no directory lists.
  [[nodiscard]] bool is_unused(Extent extent) const { return uses_of(extent) == 0; }
  // Whether the directory can move to the end of the file, as it must in order to grow.
  [[nodiscard]] bool can_add_tags(const Directory& directory) const;
  // A block with the filler after it, by which a camera starts the next on a sector of its card.
  [[nodiscard]] Extent with_padding(Extent block) const;

  // Puts new blocks in the room of the old ones while they fit, and the others at the end of the
  // file. The room that is left over is cleared. Returns the blocks' offsets.
  std::vector<uint64_t> replace_blocks(const std::vector<Extent>& old_blocks,
                                       const std::vector<std::string>& blocks);

  // In the type that the tag has or `least_type`, or a wider one if they need that.
  [[nodiscard]] TagValue wholes(const Directory& directory, uint32_t tag,
                                const std::vector<uint64_t>& values,
                                uint16_t least_type = kShortType) const;
  // Once for a directory, and for pages in their order.
  void change_tags(const Directory& directory, const TagChanges& changes);

  void finish() { output_.finish(size_); }

 private:
  void count_uses();
  [[nodiscard]] size_t uses_of(Extent extent) const;
  [[nodiscard]] bool can_relink(const Directory& directory) const;
  uint64_t append(std::string_view bytes, bool on_word);
  std::string new_entry(uint32_t tag, const TagValue& value, const Entry* old);

  const Structure& original_;
  SeekableOutput& output_;
  uint64_t size_;
  uint64_t tables_end_ = 0;              // If that is past the end of the file.
  uint64_t size_limit_ = UINT64_MAX;     // At this size what is cut off would seem whole.
  std::vector<uint64_t> starts_, ends_;  // Of all that the file is known to use, each sorted.
  std::map<uint64_t, uint64_t> moved_links_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_EDITOR_H_
