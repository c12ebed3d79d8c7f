// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Replaces hot pixels and cosmic rays by their window's median. Every other pixel keeps its value.
// usage: example_xfilter_remove_spikes IN OUT [SIDE=5] [SIGMAS=5]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 5)
    {
        std::cerr << "usage: " << argv[0] << " IN OUT [SIDE=5] [SIGMAS=5]\n";
        return 2;
    }
    const cv::Mat image = cv::imread(argv[1], cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR);
    if (image.empty())
    {
        std::cerr << "cannot read " << argv[1] << " as an image\n";
        return 1;
    }
    const int side = argc > 3 ? std::stoi(argv[3]) : 5;
    const double nSigmas = argc > 4 ? std::stod(argv[4]) : 5;

    //! [hampel]
    cv::Mat clean, spikes;
    cv::xfilter::hampelFilter(image, clean, cv::xfilter::FilterWindow::rect({side, side}), nSigmas, 0, cv::noArray(),
                              spikes);
    //! [hampel]
    std::cout << cv::countNonZero(spikes.reshape(1)) << " samples were spikes\n";
    if (cv::imwrite(argv[2], clean))
        return 0;
    std::cerr << "cannot write " << argv[2] << '\n';
    return 1;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
