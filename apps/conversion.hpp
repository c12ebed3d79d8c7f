// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_CONVERSION_HPP
#define OPENCV_XFILTER_APPS_CONVERSION_HPP

#include "formats/format.hpp"

namespace xfilter_app {

//! Makes a page upright, and fit for OUT's format.
class Conversion
{
public:
    //! Refuses to lose bands. `plan` only names OUT's format in messages.
    Conversion(const PageInfo& stored, const Format& from, const Format& to, const OutputPlan& plan);

    //! For a filter whose results are differences of samples. They have no offset, and become floats if they have
    //! fractions or could overflow, and OUT holds floats.
    void takeDifferences(const std::string& name, bool hasFractions, bool holdsFloats);

    //! For a format that has no other way to mark the holes of floats.
    void markHolesByNan();

    void beforeFilter(Page& page) const;
    void afterFilter(Page& page) const;

    PageInfo filtered; //!< as the filter sees it
    PageInfo written;
    Losses losses;

private:
    void fitSamples(int holds, const OutputPlan& plan);
    void fitMetadata(int holds);

    const PageInfo source;
    std::optional<PageInfo> beforeFloats;
    bool writesNan = false;
};

//! Applies an EXIF or TIFF orientation, 1 to 8.
cv::Mat turnUpright(const cv::Mat& stored, int orientation);

} // namespace xfilter_app

#endif
