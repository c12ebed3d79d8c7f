// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

CV_ENUM(Element, MORPH_RECT, MORPH_ELLIPSE)
CV_ENUM(Operation, MORPH_ERODE, MORPH_OPEN, MORPH_TOPHAT)

xf::FilterWindow windowOf(const Mat& element)
{
    xf::FilterWindow window = xf::FilterWindow::fromFootprint(element);
    window.borderTypes = {xf::BORDER_SHRINK};
    return window;
}

using Grey = FilterTest<Element, Operation, Library>;
PERF_TEST_P_(Grey, morphologyFilter)
{
    const Mat element = getStructuringElement(get<4>(GetParam()), ksize);
    const int op = get<5>(GetParam());
    compare(
        "cv::morphologyEx", [&] { cv::morphologyEx(src, dst, op, element); },
        [&] { xf::morphologyFilter(src, dst, op, windowOf(element)); });
}
INSTANTIATE_TEST_CASE_P(Windows, Grey,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(3, 31),
                                Element::all(), Operation::all(), Library::all()));

using Morphology = FilterTest<Element, Library>;
PERF_TEST_P_(Morphology, erode)
{
    const Mat element = getStructuringElement(get<4>(GetParam()), ksize);
    compare(
        "cv::erode", [&] { cv::erode(src, dst, element); }, [&] { xf::erode(src, dst, element); });
}
PERF_TEST_P_(Morphology, dilate)
{
    const Mat element = getStructuringElement(get<4>(GetParam()), ksize);
    compare(
        "cv::dilate", [&] { cv::dilate(src, dst, element); }, [&] { xf::dilate(src, dst, element); });
}
PERF_TEST_P_(Morphology, morphologyEx)
{
    const Mat element = getStructuringElement(get<4>(GetParam()), ksize);
    compare(
        "cv::morphologyEx", [&] { cv::morphologyEx(src, dst, MORPH_OPEN, element); },
        [&] { xf::morphologyEx(src, dst, MORPH_OPEN, element); });
}
INSTANTIATE_TEST_CASE_P(Main, Morphology,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(3, 5, 31),
                                Element::all(), Library::all()));

using Binary = FilterTest<Element, Library>;
PERF_TEST_P_(Binary, binaryMorphologyFilter)
{
    const Mat element = getStructuringElement(get<4>(GetParam()), ksize);
    src = src > mean(src)[0];
    compare(
        "cv::morphologyEx", [&] { cv::morphologyEx(src, dst, MORPH_OPEN, element); },
        [&] { xf::binaryMorphologyFilter(src, dst, MORPH_OPEN, windowOf(element)); });
}
INSTANTIATE_TEST_CASE_P(Windows, Binary,
                        Combine(Values(benchmarkSize), Values(CV_8UC1), Values(PHOTO), Values(3, 15, 51),
                                Element::all(), Library::all()));

} // namespace
} // namespace opencv_test
