// What other programs say about a file's layout in its image description.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DESCRIPTION_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DESCRIPTION_H_

#include <cstdint>
#include <string_view>
#include <vector>

namespace sureband::cli::tiff {

// Whether the text fixes the number of channels, as ImageJ's, tifffile's and OME's do.
bool describes_layout(std::string_view description);

// The pages in a stack that lists only its first, or 1 if the text does not say.
uint64_t pages_described(std::string_view description, uint64_t samples_in_page);

// A hyperstack interleaves its channels, slices and times. This gives each page the number of the
// first one that differs from it in time alone, or is empty if the text does not say. In a stack
// of one time the slices count as times, as ImageJ itself takes them.
std::vector<uint64_t> series_of_pages(std::string_view description, uint64_t page_count);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DESCRIPTION_H_
