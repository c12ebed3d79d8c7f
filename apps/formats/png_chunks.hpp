// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_PNG_CHUNKS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_PNG_CHUNKS_HPP

// PNG's ancillary chunks. They are handed on as they are, since libpng drops or rewrites those that it disagrees with.

#include "page.hpp"

namespace xfilter_app {

struct PngChunk
{
    std::string name, data;
};

//! Fills in the metadata. `changesType` says that the samples are no longer those that the chunks speak of.
void readChunks(const std::vector<PngChunk>& chunks, bool changesType, PageInfo& info);
std::vector<PngChunk> chunksFor(const PageInfo& info);

} // namespace xfilter_app

#endif
