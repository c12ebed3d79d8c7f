// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_PAGE_FILTER_HPP
#define OPENCV_XFILTER_APPS_PAGE_FILTER_HPP

#include "formats/page.hpp"
#include "options.hpp"

namespace xfilter_app {

//! Filters a page by what its samples mean: its holes, alpha, scale and order. It may change the source's pixels.
//! `mask` is the user's, and may be empty. For a window across pages, so many `planes` lie one below the other.
//! Only `rows` of the result are of use.
void filterPage(const Options& options, const PageInfo& info, const Page& source, const cv::Mat& mask, Page& result,
                int planes = 0, cv::Range rows = cv::Range::all());

} // namespace xfilter_app

#endif
