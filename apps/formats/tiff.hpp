// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_TIFF_HPP
#define OPENCV_XFILTER_APPS_FORMATS_TIFF_HPP

#include "format.hpp"

namespace xfilter_app {

std::unique_ptr<ImageWriter> createTiff(ReplacementFile& file, const OutputPlan& plan);

//! What --compression takes, with TIFF's numbers.
const std::vector<std::pair<std::string, int>>& tiffCompressions();

} // namespace xfilter_app

#endif
