// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Adds impulse noise to a picture, removes it with a median, and times that beside cv::medianBlur.
// usage: example_xfilter_denoise OUT.png [IMAGE]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/xfilter.hpp>

#include "scene.hpp"

template <typename Filter> static double bestMilliseconds(Filter filter)
{
    double best = DBL_MAX;
    for (int run = 0; run < 3; run++)
    {
        cv::TickMeter meter;
        meter.start();
        filter();
        meter.stop();
        best = std::min(best, meter.getTimeMilli());
    }
    return best;
}

int main(int argc, char** argv)
try
{
    if (argc < 2 || argc > 3)
    {
        std::cerr << "usage: " << argv[0] << " OUT.png [IMAGE]\n";
        return 2;
    }
    const cv::Mat clean = argc > 2 ? cv::imread(argv[2]) : xfilter_samples::drawScene({1280, 960});
    if (clean.empty())
    {
        std::cerr << "cannot read " << argv[2] << " as an image\n";
        return 1;
    }

    const int ksize = 7;
    const cv::Mat noisy = xfilter_samples::withImpulseNoise(clean, 0.4);
    //! [median]
    cv::Mat ours;
    cv::xfilter::medianBlur(noisy, ours, ksize);
    //! [median]
    cv::Mat theirs, sheet;
    const double ourTime = bestMilliseconds([&] { cv::xfilter::medianBlur(noisy, ours, ksize); });
    const double theirTime = bestMilliseconds([&] { cv::medianBlur(noisy, theirs, ksize); });
    const bool isSame = cv::norm(ours, theirs, cv::NORM_INF) == 0;
    std::cout << cv::format("%dx%d median of %dx%d colour pixels, %s, %d threads\n", ksize, ksize, clean.cols,
                            clean.rows, cv::xfilter::getInstructionSet().c_str(), cv::getNumThreads())
              << cv::format("  cv::medianBlur          %8.2f ms\n", theirTime)
              << cv::format("  cv::xfilter::medianBlur %8.2f ms, %.0f times as fast, %s pixels\n", ourTime,
                            theirTime / ourTime, isSame ? "the same" : "DIFFERENT");

    cv::hconcat(noisy, ours, sheet);
    if (!cv::imwrite(argv[1], sheet))
    {
        std::cerr << "cannot write " << argv[1] << '\n';
        return 1;
    }
    std::cout << "Before and after: " << argv[1] << '\n';
    return isSame ? 0 : 1;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
