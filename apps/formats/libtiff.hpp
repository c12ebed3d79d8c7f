// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_LIBTIFF_HPP
#define OPENCV_XFILTER_APPS_FORMATS_LIBTIFF_HPP

// libtiff's old names for integers clash with OpenCV's.
#define TIFF_DISABLE_DEPRECATED
#include <tiffio.h>

#endif
