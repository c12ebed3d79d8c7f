// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TEST_WINDOW_CALLS_HPP
#define OPENCV_XFILTER_TEST_WINDOW_CALLS_HPP

// Random calls of the functions that take a FilterWindow, and the comparison of their results.

#include "reference_nd.hpp"

namespace opencv_test {

//! Adds a border for each axis, a least count, the flags for missing samples and another depth to some calls.
inline ArrayCall withWindowOptions(RNG& rng, ArrayCall c)
{
    const auto oneIn = [&](int n) { return rng.uniform(0, n) == 0; };
    for (int axis = oneIn(3) ? 0 : c.src.dims; axis < c.src.dims; axis++)
        c.borders.push_back(oneIn(5) ? int(xf::BORDER_SHRINK) : rng.uniform(0, 5));
    c.minCount = oneIn(5) ? rng.uniform(1, product(c.ksize) + 2) : 1;
    c.ddepth = oneIn(3) ? allDepths[rng.uniform(0, 8)] : -1;
    c.flags = oneIn(6) ? xf::NAN_PROPAGATE : 0;
    c.flags |= oneIn(6) ? xf::KEEP_MISSING : 0;
    return c;
}

//! In turn: small arrays, any shape, and arrays of several blocks under small windows.
inline ArrayCall randomWindowCall(RNG& rng, int index)
{
    return withWindowOptions(rng, index % 2 == 0     ? randomArrayCall(rng, 6)
                                  : index % 32 == 31 ? callOfAnyShape(rng, 50000, 5)
                                                     : callOfAnyShape(rng, 1200, 40));
}

//! An image under a window that is too large for the networks.
inline ArrayCall callWithLargeWindow(RNG& rng, int depth, bool hasSpecials = true)
{
    ArrayCall c;
    c.ksize = rng.uniform(0, 4) == 0 ? Shape{1, rng.uniform(60, 300)} : Shape{rng.uniform(9, 25), rng.uniform(9, 25)};
    c.src = randomArray(rng, c.ksize[0] == 1 ? Shape{2, 400} : Shape{rng.uniform(5, 30), rng.uniform(20, 50)}, depth,
                        hasSpecials);
    c.border = rng.uniform(0, 5);
    c.mask = rng.uniform(0, 4) == 0 ? randomFlags(rng, {c.src.rows, c.src.cols}, 0.3) : Mat();
    c.footprint = rng.uniform(0, 4) == 0 ? randomFlags(rng, c.ksize, 0.2) : Mat();
    return withWindowOptions(rng, c);
}

inline int floatDepthFor(int depth) { return depth == CV_32S || depth == CV_64F ? CV_64F : CV_32F; }

//! Whether `actual` is `expected`, a row of doubles, in its own depth. Before the rounding it may err by `tolerance`
//! times `scale`, or times itself.
inline testing::AssertionResult isRounded(const Mat& expected, const Mat& actual, double tolerance = 0,
                                          const Mat& scale = Mat())
{
    const Mat found = toDouble(flattened(actual));
    const int depth = actual.depth();
    constexpr double lowest[] = {0, -128, 0, -32768, INT_MIN}, highest[] = {255, 127, 65535, 32767, INT_MAX};
    const auto rounded = [&](double value) {
        if (depth <= CV_32S)
            return std::isnan(value) ? 0 : std::clamp(std::nearbyint(value), lowest[depth], highest[depth]);
        Mat one(1, 1, CV_32F, Scalar(double(float(value))));
        if (depth == CV_16F)
            one.convertTo(one, depth);
        return depth == CV_64F ? value : toDouble(one).at<double>(0);
    };
    if (found.total() * found.channels() != expected.total() * expected.channels())
        return testing::AssertionFailure() << "the size is " << actual.size;
    for (size_t i = 0; i < expected.total() * expected.channels(); i++)
    {
        const double wanted = expected.ptr<double>()[i], got = found.ptr<double>()[i];
        const double size = std::abs(scale.empty() ? wanted : scale.ptr<double>()[i]),
                     slack = std::isfinite(size) ? tolerance * size : 0;
        if (std::isnan(rounded(wanted)) ? !std::isnan(got)
                                        : !(rounded(wanted - slack) <= got && got <= rounded(wanted + slack)))
            return testing::AssertionFailure() << format("sample %zu is %.17g, not %.17g", i, got, wanted);
    }
    return testing::AssertionSuccess();
}

} // namespace opencv_test

#endif
