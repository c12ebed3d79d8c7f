// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_MASK_FILE_HPP
#define OPENCV_XFILTER_APPS_MASK_FILE_HPP

#include "formats/format.hpp"

namespace xfilter_app {

//! An image file as masks or a footprint: 0 where a page is black, whatever its alpha.
class MaskFile
{
public:
    //! `hdu` may name the images of a FITS file. An inverted mask is 0 where a page is not black.
    explicit MaskFile(const std::string& path, const std::string& hdu = {}, bool isInverted = false);

    int pages() const { return reader->pages(); }
    cv::Size sizeOf(int index) const;

    //! The caller may not change it.
    cv::Mat read(int index, cv::Range rows = cv::Range::all());

    int bands() const;

    bool keepsBands = false; //!< each is a mask of its own; set it before the first read

private:
    cv::Mat bandsOf(const cv::Mat& pixels) const;
    cv::Mat maskOf(const cv::Mat& pixels) const;

    const std::string name;
    const bool inverts;
    const std::unique_ptr<ImageReader> reader;

    // Of the page that was read last.
    int current = -1, blockRows = 0;
    PageInfo info;
    cv::Range heldRows;
    cv::Mat held;
};

} // namespace xfilter_app

#endif
