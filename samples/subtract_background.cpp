// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Evens out lighting: a low percentile over a wide disc passes under the bright objects and follows the background.
// usage: example_xfilter_subtract_background IN OUT [RADIUS=50] [PERCENTILE=10]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 5)
    {
        std::cerr << "usage: " << argv[0] << " IN OUT [RADIUS=50] [PERCENTILE=10]\n";
        return 2;
    }
    const cv::Mat image = cv::imread(argv[1], cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR);
    if (image.empty())
    {
        std::cerr << "cannot read " << argv[1] << " as an image\n";
        return 1;
    }
    const double radius = argc > 3 ? std::stod(argv[3]) : 50, percentile = argc > 4 ? std::stod(argv[4]) : 10;

    //! [background]
    cv::Mat background;
    cv::xfilter::percentileFilter(image, background, cv::Size(), percentile, cv::BORDER_REFLECT, 0, cv::noArray(),
                                  cv::xfilter::getDisc(radius));
    const cv::Mat evened = image - background;
    //! [background]
    if (cv::imwrite(argv[2], evened))
        return 0;
    std::cerr << "cannot write " << argv[2] << '\n';
    return 1;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
