// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Turns a photograph of an unevenly lit page into black and white. Without IN it draws such a page.
// usage: example_xfilter_binarize_page [IN] OUT

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

#include "scene.hpp"

int main(int argc, char** argv)
try
{
    if (argc < 2 || argc > 3)
    {
        std::cerr << "usage: " << argv[0] << " [IN] OUT\n";
        return 2;
    }
    const std::string out = argv[argc - 1];
    if (argc == 2 && cv::haveImageReader(out))
        throw std::runtime_error(out + " exists; to filter it, name an OUT after it");
    const cv::Mat page = argc == 3 ? cv::imread(argv[1], cv::IMREAD_GRAYSCALE) : xfilter_samples::drawPage({1280, 720});
    if (page.empty())
        throw std::runtime_error(std::string("cannot read ") + argv[1] + " as an image");

    //! [sauvola]
    cv::Mat binary;
    cv::xfilter::niBlackThreshold(page, binary, 255, cv::THRESH_BINARY, 31, 0.3, cv::xfilter::BINARIZATION_SAUVOLA);
    //! [sauvola]

    if (!cv::imwrite(out, binary))
        throw std::runtime_error("cannot write " + out);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
