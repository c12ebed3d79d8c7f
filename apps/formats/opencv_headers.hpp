// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_OPENCV_HEADERS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_OPENCV_HEADERS_HPP

// What OpenCV's codecs get wrong, or forget, in the headers of PFM, Radiance HDR and BMP files.

#include <string>

namespace xfilter_app {

//! PageInfo::own of those files.
struct OwnHeader
{
    std::string pfmScale;      //!< without its sign, unless it is 1
    std::string radianceLines; //!< such as the exposure and the primaries
};

//! Returns what the header says beyond the layout. It sets a PFM's scale to 1, since OpenCV would divide by it.
OwnHeader takeHeader(std::string& file);

//! Puts that into a file that OpenCV has encoded, if it is of the same format, and takes it out of `header`.
void restoreHeader(std::string& file, OwnHeader& header);

//! Readers take the fourth byte of a BMP's pixels for padding, unless the header has a mask for it.
void declareBmpAlpha(std::string& file);

} // namespace xfilter_app

#endif
