// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_FORMATS_STACK_AXES_HPP
#define OPENCV_XFILTER_APPS_FORMATS_STACK_AXES_HPP

// Which of a file's pages lie one behind the other.

#include <functional>

#include "page.hpp"

namespace xfilter_app {

struct StackAxis
{
    char name; //!< 'z', 't', or any other for what must not be mixed
    int64_t length;
};

//! Consecutive pages that form one array.
struct Series
{
    int firstPage;
    std::vector<StackAxis> axes; //!< the fastest first
    std::string kind = {};       //!< lone pages of one kind, if they have any, are frames of one thing
};

//! Pages that differ only in their place along one axis.
using Line = std::vector<int>;

//! 'z' if any series is longer than 1 along that, and otherwise 't'.
char defaultAxis(const std::vector<Series>& series);

//! Each page is in one line, and the lines come in the order of their first pages.
std::vector<Line> linesAlong(const std::vector<Series>& series, char axis, bool joinsLonePages);

// Whose description a TIFF's is.
bool describesImageJ(const std::string& description);
bool describesOme(const std::string& description);
//! tifffile describes an array in JSON.
bool isShaped(const std::string& description);
constexpr std::string_view shapeKey = "\"shape\": [";

//! From the descriptions of a TIFF of ImageJ, OME or tifffile. Any other is one run along Z.
std::vector<Series> seriesOfTiff(const std::function<std::string(int page)>& descriptionOf, int pages,
                                 int samplesPerPixel);

//! ImageJ's description without that axis.
std::string collapsedImageJ(const std::string& description, char axis, int pages);

} // namespace xfilter_app

#endif
