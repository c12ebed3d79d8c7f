// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Evens out lighting: an opening by a wide disc passes under the bright objects and follows the background, and the
// top-hat takes that away. On noisy images a low percentile, such as the 10th, follows the background better.
// usage: example_xfilter_subtract_background IN OUT [RADIUS=50] [PERCENTILE]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/xfilter.hpp>

int main(int argc, char** argv)
try
{
    if (argc < 3 || argc > 5)
    {
        std::cerr << "usage: " << argv[0] << " IN OUT [RADIUS=50] [PERCENTILE]\n";
        return 2;
    }
    const cv::Mat image = cv::imread(argv[1], cv::IMREAD_ANYDEPTH | cv::IMREAD_ANYCOLOR);
    if (image.empty())
    {
        std::cerr << "cannot read " << argv[1] << " as an image\n";
        return 1;
    }
    const double radius = argc > 3 ? std::stod(argv[3]) : 50;

    //! [background]
    cv::xfilter::FilterWindow disc = cv::xfilter::FilterWindow::fromFootprint(cv::xfilter::getDisc(radius));
    disc.borderTypes = {cv::BORDER_REFLECT};
    cv::Mat evened;
    cv::xfilter::morphologyFilter(image, evened, cv::MORPH_TOPHAT, disc);
    //! [background]
    if (argc > 4)
    {
        cv::Mat background;
        cv::xfilter::orderFilter(image, background, std::stod(argv[4]), disc);
        evened = image - background;
    }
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
