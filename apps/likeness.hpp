// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_LIKENESS_HPP
#define OPENCV_XFILTER_APPS_LIKENESS_HPP

#include "formats/page.hpp"

namespace xfilter_app {

//! Refuses pages that cannot be parts of one array: those that differ in samples, scale or place.
class Likeness
{
public:
    Likeness(PageInfo first, bool ignoresPlace) : known(std::move(first)), comparesPlace(!ignoresPlace) {}

    //! `name` is the page's in messages.
    void check(const PageInfo& page, const std::string& name);

private:
    PageInfo known; //!< the first page, and what only later ones have stated
    const bool comparesPlace;
};

} // namespace xfilter_app

#endif
