// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "page.hpp"

#include <cfloat>
#include <charconv>
#include <cmath>
#include <cstring>

#include <opencv2/xfilter/common.hpp>

#include "bytes.hpp"

namespace xfilter_app {
namespace {

namespace xf = cv::xfilter;

template <typename T> uint64_t bitsOf(T value)
{
    std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t> bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

std::optional<uint64_t> floatBits(double value, int depth)
{
    if (depth == CV_64F)
        return bitsOf(value);
    // FLT_MAX, a common nodata, is often printed rounded up.
    if (std::isfinite(value) && std::abs(value) > (depth == CV_16F ? 65504 : FLT_MAX * (1 + 1e-6)))
        return std::nullopt;
    const float narrow = float(std::isfinite(value) ? std::clamp<double>(value, -FLT_MAX, FLT_MAX) : value);
    if (depth == CV_32F)
        return bitsOf(narrow);
    cv::Mat half;
    cv::Mat_<float>(1, 1, narrow).convertTo(half, CV_16F);
    return *half.ptr<uint16_t>();
}

} // namespace

void Place::setGrid(const cv::Matx22d& steps, const cv::Vec2d& pixel, const cv::Vec2d& coordinates)
{
    const cv::Vec2d corner = coordinates - steps * pixel;
    if (std::isnormal(cv::determinant(steps)) && std::isfinite(corner[0] + corner[1]))
        grid = cv::Matx23d(steps(0, 0), steps(0, 1), corner[0], steps(1, 0), steps(1, 1), corner[1]);
}

bool PageInfo::isSigned() const
{
    return depth != CV_8U && depth != CV_16U && (sampleFlags & xf::SAMPLES_UNSIGNED) == 0;
}

uint64_t PageInfo::largestSample() const
{
    return maxLevel > 0 ? maxLevel : ~uint64_t(0) >> (64 - 8 * sampleBytes() + int(isSigned()));
}

std::string PageInfo::textOfInteger(uint64_t bits) const
{
    const int unused = 64 - 8 * sampleBytes();
    return isSigned() ? std::to_string(int64_t(bits << unused) >> unused) : std::to_string(bits);
}

void PageInfo::setIntegers(int bytesPerSample, bool areSigned)
{
    depth = bytesPerSample == 1   ? (areSigned ? CV_8S : CV_8U)
            : bytesPerSample == 2 ? (areSigned ? CV_16S : CV_16U)
            : bytesPerSample == 4 ? CV_32S
                                  : CV_64F;
    sampleFlags =
        (bytesPerSample == 8 ? xf::SAMPLES_INT64 : 0) | (bytesPerSample >= 4 && !areSigned ? xf::SAMPLES_UNSIGNED : 0);
}

std::string PageInfo::describeSamples() const
{
    return cv::format("%d-bit%s data with %d channel%s%s", 8 * sampleBytes(),
                      isFloat()    ? " float"
                      : isSigned() ? " signed"
                                   : "",
                      channels, channels > 1 ? "s" : "", alpha >= 0 ? ", one of them alpha" : "");
}

std::optional<double> parseNumber(std::string text)
{
    std::replace(text.begin(), text.end(), ',', '.');
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    const std::string rest = cv::toUpperCase(end);
    if (std::abs(value) == 1 && startsWith(rest, "#"))
        return startsWith(rest, "#INF") ? value * HUGE_VAL : NAN;
    if (end == text.c_str() || rest.find_first_not_of(" \t\r\n") != std::string::npos)
        return std::nullopt;
    return value;
}

std::optional<uint64_t> parseSample(const std::string& text, const PageInfo& info)
{
    const std::optional<double> number = parseNumber(text);
    if (!number)
        return std::nullopt;
    const double value = *number;
    if (info.isFloat())
        return floatBits(value, info.depth);

    // The digits come first, since a double cannot name every 64-bit integer.
    uint64_t magnitude = 0;
    const char* const end = &text[text.find_last_not_of(" \t\r\n") + 1];
    const auto digits = std::from_chars(&text[text.find_first_not_of(" \t\r\n+-")], end, magnitude);
    if (digits.ec != std::errc() || digits.ptr != end)
    {
        if (!(std::abs(value) < 0x1p64) || value != std::floor(value))
            return std::nullopt;
        magnitude = uint64_t(std::abs(value));
    }
    if (magnitude > (value >= 0 ? info.largestSample() : info.isSigned() ? info.largestSample() + 1 : 0))
        return std::nullopt;
    return (value < 0 ? -magnitude : magnitude) & ~uint64_t(0) >> (64 - 8 * info.sampleBytes());
}

double floatOf(uint64_t bits, int depth)
{
    if (depth == CV_16F)
    {
        const int exponent = int(bits >> 10 & 31), fraction = int(bits & 1023);
        const double magnitude = exponent == 31
                                     ? (fraction != 0 ? NAN : HUGE_VAL)
                                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
        return bits & 0x8000 ? -magnitude : magnitude;
    }
    const uint32_t narrowBits = uint32_t(bits);
    float narrow = 0;
    double wide = 0;
    std::memcpy(&narrow, &narrowBits, sizeof narrow);
    std::memcpy(&wide, &bits, sizeof wide);
    return depth == CV_32F ? narrow : wide;
}

cv::Mat movable(const cv::Mat& pixels)
{
    return pixels.depth() == CV_16F ? cv::Mat(pixels.size(), CV_16UC(pixels.channels()), pixels.data, pixels.step)
                                    : pixels;
}

void copyChannel(const cv::Mat& from, int fromChannel, const cv::Mat& to, int toChannel)
{
    cv::mixChannels(movable(from), movable(to), {fromChannel, toChannel});
}

cv::Mat channelOf(const cv::Mat& pixels, int channel)
{
    if (pixels.channels() == 1)
        return pixels;
    cv::Mat plane(pixels.size(), pixels.depth());
    copyChannel(pixels, channel, plane, 0);
    return plane;
}

cv::Mat withRedAndBlueSwapped(const cv::Mat& pixels)
{
    if (pixels.channels() < 3)
        return pixels;
    cv::Mat swapped = pixels.clone();
    copyChannel(pixels, 0, swapped, 2);
    copyChannel(pixels, 2, swapped, 0);
    return swapped;
}

void reverseLevels(const cv::Mat& pixels, const PageInfo& info)
{
    const uint64_t top = info.isSigned() ? ~uint64_t(0) : info.largestSample();
    const uint64_t sign = uint64_t(1) << (8 * info.sampleBytes() - 1);
    changeBits(pixels, 0, [=, isFloat = info.isFloat()](uint64_t bits) { return isFloat ? bits ^ sign : top - bits; });
}

uint64_t PageInfo::filler() const { return parseSample(nodata, *this).value_or(0); }

cv::Mat asFloats(const cv::Mat& pixels, const PageInfo& info, int depth)
{
    cv::Mat values;
    if (info.sampleFlags == 0)
    {
        pixels.convertTo(values, depth);
        return values;
    }
    values.create(pixels.size(), CV_64FC(pixels.channels()));
    auto* value = values.ptr<double>();
    changeBits(pixels, -1, [&, isSigned = info.isSigned()](uint64_t bits) {
        *value++ = isSigned ? double(int64_t(bits)) : double(bits);
        return bits;
    });
    values.convertTo(values, depth);
    return values;
}

void fillWithBits(const cv::Mat& pixels, uint64_t bits)
{
    changeBits(pixels.row(0), -1, [bits](uint64_t) { return bits; });
    for (int y = 1; y < pixels.rows; y++)
        std::memcpy(pixels.data + y * pixels.step, pixels.data, pixels.cols * pixels.elemSize());
}

bool holdsOnlyBits(const cv::Mat& pixels, uint64_t bits)
{
    const cv::Mat row(1, pixels.cols, pixels.type());
    fillWithBits(row, bits);
    for (int y = 0; y < pixels.rows; y++)
        if (std::memcmp(pixels.ptr(y), row.data, row.cols * row.elemSize()) != 0)
            return false;
    return true;
}

cv::Mat applyPalette(const cv::Mat& indices, const cv::Mat& palette)
{
    cv::Mat_<int> numbers;
    channelOf(indices, 0).convertTo(numbers, CV_32S);
    cv::Mat pixels(indices.size(), CV_8UC(indices.channels() + 2));
    for (int y = 0; y < pixels.rows; y++)
        for (int x = 0; x < pixels.cols; x++)
            std::memcpy(pixels.ptr(y, x), palette.ptr(std::clamp(numbers(y, x), 0, palette.rows - 1)), 3);
    for (int channel = 1; channel < indices.channels(); channel++)
        copyChannel(indices, channel, pixels, channel + 2);
    return pixels;
}

} // namespace xfilter_app
