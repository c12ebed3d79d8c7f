// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_FITS_CONVENTIONS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_FITS_CONVENTIONS_HPP

// What astronomers' keywords say of the HDU that a source stands at.

#include "../stack_axes.hpp"
#include "source.hpp"

namespace xfilter_app {

//! Whether its samples are flags or labels, which no filter should touch unasked.
bool holdsFlags(const FitsSource& source);

//! The axes beyond the second. With `isOneOfSeveral`, the file as a whole is likely a frame.
std::vector<StackAxis> planeAxes(const FitsSource& source, const std::vector<int64_t>& lengths, bool isOneOfSeveral);

//! Which part of the detector it shows; empty if it does not say.
std::string chipOf(const FitsSource& source);

//! By the linear part of its world coordinates.
Place placeOnSky(const FitsSource& source);

} // namespace xfilter_app

#endif
