// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

// The last parameter is the guide's type.
class Guided : public FilterTest<perf::MatType>
{
protected:
    Mat makeGuide() const { return makePicture(picture, src.size(), lastParameter()); }
};

PERF_TEST_P_(Guided, guidedFilter)
{
    const Mat guide = makeGuide();
    measure([&] { xf::guidedFilter(guide, src, dst, side / 2, 100); });
}
PERF_TEST_P_(Guided, jointBilateralFilter)
{
    const Mat guide = makeGuide();
    measure([&] { xf::jointBilateralFilter(guide, src, dst, side, 25, side / 3.); });
}
PERF_TEST_P_(Guided, weightedMedianFilter)
{
    const Mat guide = makeGuide();
    measure([&] { xf::weightedMedianFilter(guide, src, dst, side / 2); });
}
INSTANTIATE_TEST_CASE_P(Main, Guided,
                        Combine(Values(perf::sz720p), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(5, 17),
                                Values(CV_8UC1, CV_8UC3)));

} // namespace
} // namespace opencv_test
