// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes the 3-D median of the pages of a TIFF stack.
// usage: example_xfilter_filter_volume IN.tif OUT.tif [SIDE=3]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 4)
    {
        std::cerr << "usage: " << argv[0] << " IN.tif OUT.tif [SIDE=3]\n";
        return 2;
    }
    std::vector<cv::Mat> pages;
    if (!cv::imreadmulti(argv[1], pages, cv::IMREAD_UNCHANGED))
        throw std::runtime_error(std::string("cannot read ") + argv[1] + " as a stack");
    const int side = argc > 3 ? std::stoi(argv[3]) : 3, rows = pages[0].rows;

    //! [volume]
    cv::Mat pile;
    cv::vconcat(pages, pile);
    cv::Mat volume = pile.reshape(0, {int(pages.size()), rows, pile.cols}); // the same samples, with three axes
    cv::xfilter::medianFilterND(volume, volume, {side, side, side});
    //! [volume]
    for (int z = 0; z < int(pages.size()); z++)
        pages[z] = pile.rowRange(z * rows, (z + 1) * rows);
    if (!cv::imwrite(argv[2], pages))
        throw std::runtime_error(std::string("cannot write ") + argv[2]);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
