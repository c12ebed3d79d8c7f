// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_FITS_FITS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_FITS_FITS_HPP

#include "../format.hpp"

namespace xfilter_app {

constexpr std::string_view fitsSignature = "SIMPLE  =", gzipSignature = "\x1f\x8b";

//! Each plane of each image is a page, of the samples as they are stored.
std::unique_ptr<ImageReader> openFits(const std::string& path, const ReadOptions& options);
std::unique_ptr<ImageWriter> createFits(ReplacementFile& file, const OutputPlan& plan);

} // namespace xfilter_app

#endif
