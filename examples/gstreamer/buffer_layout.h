// What a buffer's metas and size say about where its picture lies.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_BUFFER_LAYOUT_H_
#define SUREBAND_EXAMPLES_GSTREAMER_BUFFER_LAYOUT_H_

#include "stream_format.h"

namespace sureband::gst {

struct Region {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t width = 0;
  uint32_t height = 0;
};

struct BufferLayout {
  // The visible part, grown to whole Bayer tiles and chroma samples.
  Region region;
  // Of the whole frame, for Bayer only; GStreamer finds the planes of the other formats.
  size_t offset = 0;
  int stride = 0;
};

// Refuses a buffer whose layout is in doubt. `given_stride` serves Bayer that has no video meta,
// and is 0 if it is not known.
Status find_layout(const StreamFormat& stream, GstBuffer* buffer, guint given_stride,
                   BufferLayout& layout);

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_BUFFER_LAYOUT_H_
