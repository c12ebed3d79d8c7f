// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The classic rank algorithms and the two approximations, also in the settings of their papers.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

CV_ENUM(RankMethod, xf::METHOD_AUTO, xf::METHOD_SORT, xf::METHOD_HUANG, xf::METHOD_CONSTANT_TIME,
        xf::METHOD_GLOBAL_SORT, xf::METHOD_HEAP)

auto smallSides() { return Values(3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 21, 31); }

using MedianMethods = FilterTest<RankMethod>;
PERF_TEST_P_(MedianMethods, medianFilter)
{
    measure([&] { xf::medianFilter(src, dst, ksize, BORDER_REPLICATE, lastParameter()); });
}
INSTANTIATE_TEST_CASE_P(Bytes, MedianMethods,
                        Combine(Values(Size(256, 256)), Values(CV_8UC1), Values(PHOTO), smallSides(),
                                RankMethod::all()));
INSTANTIATE_TEST_CASE_P(Words, MedianMethods,
                        Combine(Values(Size(256, 256)), Values(CV_16UC1), Values(TWELVE_BITS, PHOTO), Values(31),
                                Values(xf::METHOD_AUTO, xf::METHOD_HUANG, xf::METHOD_CONSTANT_TIME)));
INSTANTIATE_TEST_CASE_P(Floats, MedianMethods,
                        Combine(Values(perf::szVGA), Values(CV_32FC1), Values(PHOTO), Values(11, 21, 31, 41, 51),
                                Values(xf::METHOD_AUTO, xf::METHOD_GLOBAL_SORT, xf::METHOD_HEAP)));
INSTANTIATE_TEST_CASE_P(SortedFloats, MedianMethods,
                        Combine(Values(perf::szVGA), Values(CV_32FC1), Values(PHOTO), Values(31),
                                Values(xf::METHOD_SORT)));

using MedianSeparable = FilterTest<>;
PERF_TEST_P_(MedianSeparable, separableMedianFilter)
{
    measure([&] { xf::separableMedianFilter(src, dst, ksize); });
}
INSTANTIATE_TEST_CASE_P(Bytes, MedianSeparable,
                        Combine(Values(Size(256, 256)), Values(CV_8UC1), Values(PHOTO), smallSides()));

// The last parameter is the number of bits.
using MedianQuantized = FilterTest<int>;
PERF_TEST_P_(MedianQuantized, quantizedMedianFilter)
{
    // The range of the data in Cho 2014.
    cv::normalize(src, src, -1.517192, 9.153144, NORM_MINMAX);
    measure([&] { xf::quantizedMedianFilter(src, dst, ksize, lastParameter()); });
    Mat exact;
    xf::medianBlur(src, exact, side);
    recordError(dst, exact);
}
INSTANTIATE_TEST_CASE_P(Floats, MedianQuantized,
                        Combine(Values(perf::szVGA), Values(CV_32FC1), Values(PHOTO), Values(31),
                                Values(8, 10, 12, 14, 16)));

} // namespace
} // namespace opencv_test
