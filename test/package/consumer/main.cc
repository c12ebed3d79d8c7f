// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Also built with -ffast-math, so it compares bits, not floats.

#include <cmath>
#include <iostream>

#include <opencv2/xfilter.hpp>

namespace {

bool holds(bool condition, const char* what)
{
    std::cout << (condition ? "ok: " : "WRONG: ") << what << '\n';
    return condition;
}

//! The bits of the middle pixel after a median, where all others have the bits `rest`.
int medianAround(int middle, int rest, int side)
{
    cv::Mat_<int> bits(40, 100, rest);
    bits(20, 50) = middle;
    cv::Mat image(bits.size(), CV_32F, bits.data);
    cv::xfilter::medianBlur(image, image, side);
    return bits(20, 50);
}

} // namespace

int main(int argc, char**)
{
    const int half = 0x3f000000, thousand = 0x447a0000, nan = 0x7fc00000;
    std::cout << cv::xfilter::getInstructionSet() << '\n';
    // This gives the linker the program's own std::isnan to choose.
    bool isRight = !std::isnan(float(argc)) && !std::isnan(double(argc));
    isRight &= holds(medianAround(thousand, half, 7) == half, "a spike is gone");
    isRight &= holds(medianAround(1, 3, 3) == 3, "denormals stay");

    cv::Mat_<int> row = cv::Mat_<int>({1, 3}, {nan, half, nan}), result(1, 3);
    cv::Mat floats(1, 3, CV_32F, result.data);
    cv::xfilter::medianBlur(cv::Mat(1, 3, CV_32F, row.data), floats, 3);
    isRight &= holds(result(1) == half, "NaN is skipped");

    cv::Mat rounded;
    cv::xfilter::boxFilter(cv::Mat(9, 40, CV_32F, cv::Scalar(2.9)), rounded, CV_8U, cv::Size(3, 3));
    isRight &= holds(rounded.at<uchar>(4, 20) == 3, "2.9 rounds to 3");
    return isRight ? 0 : 1;
}
