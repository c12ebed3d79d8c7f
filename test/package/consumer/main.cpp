// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <iostream>

#include <opencv2/xfilter.hpp>

int main()
{
    cv::Mat image(40, 100, CV_32F, cv::Scalar(0.5));
    image.at<float>(20, 50) = 1000;
    cv::xfilter::medianBlur(image, image, 7);
    const bool isClean = image.at<float>(20, 50) == 0.5f;
    std::cout << "The spike is " << (isClean ? "gone" : "STILL THERE") << " (" << cv::xfilter::getInstructionSet()
              << ")\n";
    return isClean ? 0 : 1;
}
