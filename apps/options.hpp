// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_OPTIONS_HPP
#define OPENCV_XFILTER_APPS_OPTIONS_HPP

#include <optional>
#include <string>
#include <vector>

#include <opencv2/xfilter/common.hpp>

namespace xfilter_app {

enum class Command
{
    median,
    percentile,
    rank,
    min,
    max,
    mean,
    deviation,
    mad,
    majority,
    hampel,
    open,
    close,
    topHat,
    blackHat,
    outliers,
    gaussian,
    bilateral,
    compare,
    stack
};

struct Options
{
    //! Whether the filter sums samples, and does not only choose among them.
    bool averages() const
    {
        return command == Command::mean || command == Command::gaussian || command == Command::bilateral;
    }

    bool isMorphology() const { return command >= Command::open && command <= Command::blackHat; }

    //! What the results are, if they are differences of samples; otherwise empty.
    std::string difference() const
    {
        return command == Command::deviation  ? "standard deviation"
               : command == Command::mad      ? "median absolute deviation"
               : command == Command::topHat   ? "top-hat"
               : command == Command::blackHat ? "black-hat"
                                              : "";
    }

    //! Whether a window that holds one of the file's holes gives a hole.
    bool spreadsHoles() const
    {
        return (flags & cv::xfilter::NAN_PROPAGATE) != 0 && command != Command::outliers && command != Command::hampel;
    }

    bool spansPages() const { return planes > 0 || sigmaZ >= 0 || footprint.dims > 2; }

    Command command = Command::median;
    std::vector<std::string> inputs; //!< one, but for `stack`
    std::string output, mask, maskHdu, footprintFile;
    int threads = 0;  //!< 0 for all
    int bandRows = 0; //!< 0 to stream only large pages
    bool reportsTime = false;

    std::string nodata, compression;
    std::vector<std::string> hdus;
    bool fills = false, isForced = false, invertsMask = false, ignoresPlace = false;
    int quality = 0; //!< 0 for the format's default

    cv::Size size;      //!< empty where it follows from the footprint or sigma
    int planes = 0;     //!< the third part of the size, if it has one
    double sigmaZ = -1; //!< likewise
    char axis = 0;      //!< 'z', 't', or 0 for the file's default
    cv::Mat footprint;
    int border = cv::BORDER_REPLICATE, flags = 0;
    double borderValue = 0;

    int bits = 0, rank = 0, outlierKinds = 3, minCount = 1, ddof = 0;
    bool isSeparable = false;
    double percentile = 50, sigmaColor = 0, sigmaSpace = 0, threshold = 0, nSigmas = 3, minThreshold = 0;
    cv::Size2d sigma;
    std::vector<int> comparedSizes{3, 5};
};

//! Returns nothing after printing the help or the version. Throws std::invalid_argument for a bad command line.
std::optional<Options> parseOptions(int argc, char** argv);

} // namespace xfilter_app

#endif
