// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "contact_sheet.hpp"

#include <functional>

#include <opencv2/xfilter.hpp>

#include "../samples/scene.hpp"

namespace xfilter_app {
namespace {

constexpr double impulseShare = 0.1, noiseSigma = 20, bilateralSigma = 2.5 * noiseSigma;
constexpr int cellWidth = 320, maxCellHeight = 320, labelHeight = 44, gap = 8;

//! 8-bit grey or colour. Deeper pictures are stretched over their finite range.
cv::Mat toDisplay(cv::Mat picture)
{
    if (picture.depth() == CV_16F)
        picture.convertTo(picture, CV_32F);
    cv::Mat visible(picture.size(), CV_MAKETYPE(picture.depth(), picture.channels() >= 3 ? 3 : 1)), values, bytes;
    cv::mixChannels(picture, visible,
                    visible.channels() == 3 ? std::vector<int>{0, 0, 1, 1, 2, 2} : std::vector<int>{0, 0});
    if (visible.depth() == CV_8U)
        return visible;
    visible.reshape(1).convertTo(values, CV_64F);
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (const double value : cv::Mat_<double>(values))
        if (std::isfinite(value))
        {
            low = std::min(low, value);
            high = std::max(high, value);
        }
    const double scale = high > low ? 255 / (high - low) : 0;
    values.convertTo(bytes, CV_8U, scale, high > low ? -low * scale : 0);
    return bytes.reshape(visible.channels());
}

cv::Mat withGaussianNoise(const cv::Mat& image)
{
    cv::Mat noise(image.size(), CV_32FC(image.channels())), noisy;
    cv::RNG(2).fill(noise, cv::RNG::NORMAL, 0, noiseSigma);
    cv::add(image, noise, noisy, cv::noArray(), CV_8U);
    return noisy;
}

//! Shows the middle of the image, pixel for pixel: scaling it down would itself remove the noise.
void drawCell(cv::Mat cell, const cv::Mat& image, const cv::Mat& clean, const std::string& title,
              double milliseconds = -1)
{
    const cv::Size shown(std::min(image.cols, cellWidth), std::min(image.rows, maxCellHeight));
    cv::Mat crop = image(cv::Rect(cv::Point((image.size() - shown) / 2), shown));
    if (crop.channels() == 1)
        cv::cvtColor(crop, crop, cv::COLOR_GRAY2BGR);
    crop.copyTo(cell(cv::Rect(cv::Point(0, labelHeight), shown)));

    std::string figures = cv::norm(image, clean, cv::NORM_INF) == 0
                              ? "PSNR infinite"
                              : cv::format("PSNR %.1f dB", cv::PSNR(image, clean));
    figures += milliseconds < 0 ? "" : cv::format(", %.3g ms", milliseconds);
    cv::putText(cell, title, {0, 17}, cv::FONT_HERSHEY_DUPLEX, 0.55, cv::Scalar::all(0), 1, cv::LINE_AA);
    cv::putText(cell, figures, {0, 37}, cv::FONT_HERSHEY_SIMPLEX, 0.5, cv::Scalar::all(50), 1, cv::LINE_AA);
}

} // namespace

cv::Mat drawContactSheet(const cv::Mat& picture, const std::vector<int>& sizes)
{
    namespace xf = cv::xfilter;
    const cv::Mat clean = toDisplay(picture);
    const std::pair<std::string, cv::Mat> versions[] = {
        {"Clean", clean},
        {cv::format("Salt and pepper, %.0f%%", 100 * impulseShare),
         xfilter_samples::withImpulseNoise(clean, impulseShare)},
        {cv::format("Gaussian noise, sigma %.0f", noiseSigma), withGaussianNoise(clean)}};
    const std::pair<const char*, std::function<void(const cv::Mat&, cv::Mat&, int)>> filters[] = {
        {"Box",
         [](const cv::Mat& src, cv::Mat& dst, int side) {
             xf::blur(src, dst, {side, side});
         }},
        {"Gaussian",
         [](const cv::Mat& src, cv::Mat& dst, int side) {
             xf::GaussianBlur(src, dst, {side, side}, 0);
         }},
        {"Median", [](const cv::Mat& src, cv::Mat& dst, int side) { xf::medianBlur(src, dst, side); }},
        {"Bilateral", [](const cv::Mat& src, cv::Mat& dst, int side) {
             xf::bilateralFilter(src, dst, side, bilateralSigma * src.channels(), side / 2.);
         }}};

    const cv::Size pitch(cellWidth + gap, std::min(clean.rows, maxCellHeight) + labelHeight + gap);
    cv::Mat sheet(int(std::size(versions) * sizes.size()) * pitch.height + gap,
                  int(std::size(filters) + 1) * pitch.width + gap, CV_8UC3, cv::Scalar::all(255));
    cv::Point corner(gap, gap);
    for (const auto& [version, noisy] : versions)
        for (const int side : sizes)
        {
            corner.x = gap;
            drawCell(sheet(cv::Rect(corner, pitch)), noisy, clean, version);
            for (const auto& [name, filter] : filters)
            {
                cv::Mat result;
                filter(noisy, result, side); // the timed run should not pay for new memory
                cv::TickMeter meter;
                meter.start();
                filter(noisy, result, side);
                meter.stop();
                corner.x += pitch.width;
                drawCell(sheet(cv::Rect(corner, pitch)), result, clean, cv::format("%s %dx%d", name, side, side),
                         meter.getTimeMilli());
            }
            corner.y += pitch.height;
        }
    return sheet;
}

} // namespace xfilter_app
