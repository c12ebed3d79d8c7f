// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SAMPLES_SCENE_HPP
#define OPENCV_XFILTER_SAMPLES_SCENE_HPP

// A drawn picture with what matters to a filter in a photograph: gradients, edges, fine lines, texture and grain.

#include <opencv2/imgproc.hpp>

namespace xfilter_samples {

//! Clouds: noise at many scales, whose strength grows with the scale as in natural images.
inline cv::Mat drawClouds(cv::Size size, cv::RNG& rng)
{
    cv::Mat clouds = cv::Mat::zeros(size, CV_32F), layer;
    for (int scale = 2; scale <= 128; scale *= 2)
    {
        cv::Mat coarse(size.height / scale + 2, size.width / scale + 2, CV_32F);
        rng.fill(coarse, cv::RNG::NORMAL, 0, std::sqrt(scale));
        cv::resize(coarse, layer, coarse.size() * scale, 0, 0, cv::INTER_CUBIC);
        clouds += layer(cv::Rect(cv::Point(), size));
    }
    return clouds;
}

//! Returns a CV_8UC3 landscape.
inline cv::Mat drawScene(cv::Size size)
{
    cv::RNG rng(7);
    cv::Mat scene(size, CV_8UC3);
    const auto at = [size](double x, double y) { return cv::Point(cvRound(x * size.width), cvRound(y * size.height)); };
    for (int y = 0; y < size.height; y++)
        scene.row(y) = cv::Scalar(215, 150, 90) + cv::Scalar(25, 110, 210) * (double(y) / size.height);
    cv::circle(scene, at(0.82, 0.2), size.height / 10, cv::Scalar(150, 235, 250), cv::FILLED, cv::LINE_AA);
    for (int ridge = 0; ridge < 3; ridge++)
    {
        std::vector<cv::Point> outline{at(1, 1), at(0, 1)};
        for (int i = 0; i <= 12; i++)
            outline.push_back(at(i / 12., 0.4 + 0.17 * ridge + rng.uniform(-0.1, 0.1) / (ridge + 1)));
        cv::fillPoly(scene, std::vector<std::vector<cv::Point>>{outline},
                     cv::Scalar(130 - 40 * ridge, 105 + 15 * ridge, 95 - 15 * ridge), cv::LINE_AA);
    }
    cv::rectangle(scene, at(0.14, 0.6), at(0.36, 0.86), cv::Scalar(205, 220, 230), cv::FILLED);
    cv::fillConvexPoly(scene, std::vector<cv::Point>{at(0.11, 0.6), at(0.25, 0.44), at(0.39, 0.6)},
                       cv::Scalar(45, 55, 165), cv::LINE_AA);
    for (const double x : {0.17, 0.28})
        cv::rectangle(scene, at(x, 0.66), at(x + 0.05, 0.75), cv::Scalar(70, 45, 30), cv::FILLED);
    for (int post = 0; post < 20; post++)
        cv::line(scene, at(0.42 + 0.028 * post, 0.8), at(0.42 + 0.028 * post, 0.92), cv::Scalar::all(235),
                 1 + post / 5);
    cv::putText(scene, "xfilter", at(0.05, 0.2), cv::FONT_HERSHEY_DUPLEX, size.height / 220., cv::Scalar(60, 30, 20),
                1 + size.height / 120, cv::LINE_AA);

    cv::Mat texture(size, CV_32F);
    rng.fill(texture, cv::RNG::NORMAL, 0, 2);
    cv::cvtColor(texture + drawClouds(size, rng), texture, cv::COLOR_GRAY2BGR);
    cv::add(scene, texture, scene, cv::noArray(), CV_8U);
    return scene;
}

//! Returns CV_8UC1 lines of text under uneven light.
inline cv::Mat drawPage(cv::Size size)
{
    cv::Mat page(size, CV_32F, cv::Scalar(1)), ink(size, CV_8U, cv::Scalar(0)), grain(size, CV_32F), bytes;
    for (int y = 36; y < size.height; y += 36)
        for (int x = 12; x < size.width; x += 640)
            cv::putText(ink, "Each window finds its own level of light.", {x, y}, cv::FONT_HERSHEY_SIMPLEX, 0.9,
                        cv::Scalar(255), 2);
    page.setTo(0.3, ink);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            page.at<float>(y, x) *= float(150 + 80 * std::cos(x / 500.) * std::cos(y / 700.));
    cv::RNG(2).fill(grain, cv::RNG::NORMAL, 0, 4);
    cv::add(page, grain, bytes, cv::noArray(), CV_8U);
    return bytes;
}

//! Returns CV_16UC1 stars on a noisy glow.
inline cv::Mat drawSky(cv::Size size)
{
    cv::RNG rng(3);
    cv::Mat sky(size, CV_16U);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            sky.at<ushort>(y, x) = cv::saturate_cast<ushort>(1500 + 0.07 * x + 0.12 * y + rng.gaussian(25));
    for (int star = 0; star < size.area() / 800; star++)
    {
        const cv::Point place{rng.uniform(0, size.width), rng.uniform(0, size.height)};
        cv::circle(sky, place, 1 + star % 3, cv::Scalar(rng.uniform(3000, 60000)), cv::FILLED);
    }
    return sky;
}

//! The value of white: the largest integer, or 1 for floats.
inline double whiteOf(int depth) { return depth == CV_8U ? 255 : depth == CV_16U ? 65535 : 1; }

//! Turns this share of the pixels black or white.
inline cv::Mat withImpulseNoise(const cv::Mat& image, double share)
{
    cv::Mat dice(image.size(), CV_32F), noisy = image.clone();
    cv::RNG(1).fill(dice, cv::RNG::UNIFORM, 0, 1);
    noisy.setTo(cv::Scalar::all(0), dice < share / 2);
    noisy.setTo(cv::Scalar::all(whiteOf(image.depth())), dice > 1 - share / 2);
    return noisy;
}

} // namespace xfilter_samples

#endif
