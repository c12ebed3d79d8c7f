// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_TIFF_MEANING_HPP
#define OPENCV_XFILTER_APPS_FORMATS_TIFF_MEANING_HPP

// What a TIFF directory's tags mean, with the conventions of ImageJ, OME, GDAL and tifffile.

#include "format.hpp"
#include "gdal_metadata.hpp"
#include "tiff_codec.hpp"

namespace xfilter_app {

//! PageInfo::own of a TIFF page.
struct OwnTiff
{
    TiffDirectory tags; //!< true of the pixels as they are handed on, but for how those are cut and compressed
    TiffFlavour flavour;
};

//! A page, and what turns its stored samples into it.
struct TiffMeaning
{
    //! `isMeasurement`: the file's samples are data, to be kept as they are, not a picture.
    TiffMeaning(TiffDirectory tags, TiffFlavour flavour, bool isMeasurement, const ReadOptions& options);

    void convert(cv::Mat& pixels) const;
    //! Whether that changes nothing, and larger samples stand for more.
    bool keepsSamples() const
    {
        return expandedPalette.empty() && !widensTo8Bits && !needsRendering && !info.isReversed &&
               info.colour != Colour::other;
    }

    const TiffLayout layout;
    PageInfo info;
    bool needsRendering = false;

private:
    void readColour(TiffDirectory& tags, bool isMeasurement, const ReadOptions& options);
    void readPalette(TiffDirectory& tags, bool isMeasurement, const Format* target);
    void becomeRgb(TiffDirectory& tags);

    cv::Mat expandedPalette;
    bool widensTo8Bits = false;
};

//! The description of ImageJ, OME or tifffile, whichever tag has it; or nothing.
std::string axesDescription(const TiffDirectory& tags);
void replaceAxesDescription(TiffDirectory& tags, const std::string& text);

bool isMeasurement(const TiffDirectory& first);
bool isImageJ(const TiffDirectory& first);
bool isOme(const TiffDirectory& first);
//! How many frames the first directory says that the file has, or 0. They may have no directories of their own.
uint64_t declaredFrames(const TiffDirectory& first);
//! Makes a page's tags fit a file that has lost that axis, and has so many pages.
void collapseDescription(PageInfo& info, char axis, int pages);

//! Makes a page's own tags fit samples that have become differences, perhaps in floats.
void describeDifference(const PageInfo& info, TiffDirectory& tags, Losses& losses);

//! Lab's a and b are signed, and L is not. This makes them all unsigned, and back.
void flipLabSigns(const TiffLayout& layout, const cv::Mat& pixels);

} // namespace xfilter_app

#endif
