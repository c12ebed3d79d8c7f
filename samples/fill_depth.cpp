// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Fills the holes of a depth map, which are 0 or NaN, and leaves every measured pixel as it is.
// usage: example_xfilter_fill_depth IN OUT [RADIUS=15]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 4)
    {
        std::cerr << "usage: " << argv[0] << " IN OUT [RADIUS=15]\n";
        return 2;
    }
    const cv::Mat depth = cv::imread(argv[1], cv::IMREAD_ANYDEPTH);
    if (depth.empty())
        throw std::runtime_error(std::string("cannot read ") + argv[1] + " as an image");
    const double radius = argc > 3 ? std::stod(argv[3]) : 15;

    //! [fill]
    const cv::Mat measured = ~(depth == 0); // NaN is missing without a mask
    cv::Mat filled;
    cv::xfilter::removeOutliers(depth, filled, cv::Size(), INFINITY, cv::xfilter::OUTLIERS_BOTH,
                                cv::xfilter::BORDER_SHRINK, 0, measured, cv::xfilter::getDisc(radius));
    //! [fill]
    if (!cv::imwrite(argv[2], filled))
        throw std::runtime_error(std::string("cannot write ") + argv[2]);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
