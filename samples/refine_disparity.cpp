// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Refines a noisy disparity map with holes along the edges of its colour picture, and prints the error before and
// after. It spoils a true map itself, so that the error is known. Without the two files it draws a scene. usage:
// example_xfilter_refine_disparity [PICTURE DISPARITY]

#include <iostream>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/xfilter.hpp>

namespace {

//! Slanted cards of different colours, the nearer ones in front.
void drawCards(cv::Mat& picture, cv::Mat& disparity)
{
    cv::RNG rng(5);
    picture = cv::Mat(480, 640, CV_8UC3, cv::Scalar(200, 170, 140));
    disparity = cv::Mat(picture.size(), CV_32F, cv::Scalar(10));
    for (int card = 1; card <= 14; card++)
    {
        const cv::Rect place =
            cv::Rect{rng.uniform(0, 560), rng.uniform(0, 400), rng.uniform(30, 180), rng.uniform(30, 180)} &
            cv::Rect({}, picture.size());
        picture(place) = cv::Scalar{rng.uniform(0., 255.), rng.uniform(0., 255.), rng.uniform(0., 255.)};
        for (int x = 0; x < place.width; x++)
            disparity(place).col(x) = 10 + 3.5 * card + 0.01 * x;
    }
}

//! As a stereo matcher does: grain, false matches, and holes, which are NaN.
cv::Mat spoilt(const cv::Mat& truth)
{
    cv::RNG rng(6);
    cv::Mat noisy(truth.size(), CV_32F), dice(truth.size(), CV_32F), wrong(truth.size(), CV_32F);
    rng.fill(noisy, cv::RNG::NORMAL, 0, 1);
    rng.fill(dice, cv::RNG::UNIFORM, 0, 1);
    rng.fill(wrong, cv::RNG::UNIFORM, 0, 60);
    noisy += truth;
    wrong.copyTo(noisy, dice < 0.03);
    cv::Mat holes = dice > 0.995;
    cv::xfilter::dilate(holes, holes, cv::xfilter::getDisc(3));
    noisy.setTo(NAN, holes);
    return noisy;
}

void report(const char* name, const cv::Mat& disparity, const cv::Mat& truth)
{
    const cv::Mat errors = cv::abs(disparity - truth), known = cv::abs(truth) < FLT_MAX, measured = errors < FLT_MAX;
    const double holes = 1 - double(cv::countNonZero(measured)) / cv::countNonZero(known);
    std::cout << cv::format("%-7s mean error %.3f, holes %.1f%%\n", name, cv::mean(errors, measured)[0], 100 * holes);
}

} // namespace

int main(int argc, char** argv)
try
{
    cv::Mat picture, truth;
    if (argc == 1)
        drawCards(picture, truth);
    else if (argc == 3)
    {
        picture = cv::imread(argv[1]);
        truth = cv::imread(argv[2], cv::IMREAD_ANYDEPTH);
        if (picture.empty() || truth.empty())
            throw std::runtime_error(std::string("cannot read ") + argv[picture.empty() ? 1 : 2] + " as an image");
        truth.convertTo(truth, CV_32F);
    }
    else
    {
        std::cerr << "usage: " << argv[0] << " [PICTURE DISPARITY]\n";
        return 2;
    }
    const cv::Mat disparity = spoilt(truth);
    report("before:", disparity, truth);

    //! [refine]
    cv::Mat refined;
    cv::xfilter::weightedMedianFilter(picture, disparity, refined, 5, 20);  // fills holes, and drops false matches
    cv::xfilter::jointBilateralFilter(picture, refined, refined, 9, 20, 3); // smooths what grain is left
    //! [refine]

    report("after:", refined, truth);
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
