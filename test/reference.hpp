// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TEST_REFERENCE_HPP
#define OPENCV_XFILTER_TEST_REFERENCE_HPP

// Brute-force filters in double, written from the documentation, and random calls to compare on.

#include "test_precomp.hpp"

namespace opencv_test {

constexpr int allDepths[] = {CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F, CV_64F};

//! An image and the options that all general filters share.
struct Call
{
    Mat src;
    Size ksize;
    int border = BORDER_REPLICATE, flags = 0;
    Mat mask = Mat(), footprint = Mat();
    Point anchor = Point(-1, -1);
    Scalar borderValue = Scalar();

    int cells() const { return footprint.empty() ? ksize.area() : countNonZero(footprint); }
    bool isInteger() const { return src.depth() <= CV_32S; }
};

std::ostream& operator<<(std::ostream& stream, const Call& call);

//! What randomCall may vary, besides depth, channels, size, window, border and ROI.
struct Variety
{
    int maxSide = 9;
    bool hasOptions = true; //!< mask, missing-sample flags, anchor and border value
    bool hasFootprints = true;
    int depth = -1;
    Size maxSize = Size(150, 40);
};

//! Noise, ramps, few values or extremes; with `withSpecials`, floats may get NaN and infinities.
Mat randomImage(RNG& rng, Size size, int type, bool withSpecials = true);
Call randomCall(RNG& rng, const Variety& variety);

//! A sample that is there, and its cell's offset from the anchor.
struct Sample
{
    double value;
    Point offset;
};

//! Applies `reduce` to each window's samples, after the rules for borders, masks and NaN.
Mat reference(const Call& call, const std::function<double(std::vector<Sample>&)>& reduce);
//! `rankOf` gives the wanted rank among n samples.
Mat referenceRank(const Call& call, const std::function<int(int)>& rankOf);
Mat referenceMedian(const Call& call);
Mat referenceMean(const Call& call, bool rounds, bool normalizes = true);
//! What a mean may err by, times the largest magnitude in its window.
double toleranceFor(int depth);
testing::AssertionResult isMean(const Call& call, const Mat& actual);
//! The largest finite magnitude in each window.
Mat referenceMagnitude(const Call& call);

Mat toDouble(const Mat& image);
//! NaN equals NaN. Each sample may differ by `tolerance`, times its entry in `scale` if that is given.
testing::AssertionResult matches(const Mat& expected, const Mat& actual, double tolerance = 0,
                                 const Mat& scale = Mat());
//! Runs the filter with 1 and 3 threads, expects the same bits, and returns them.
Mat withAnyThreads(const std::function<void(Mat&)>& filter);

} // namespace opencv_test

#endif
