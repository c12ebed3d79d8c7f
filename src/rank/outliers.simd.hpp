// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/rank.hpp"

#include <limits>

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! In a loop that the compiler can vectorise. `present` may be null.
template <typename T, typename IsOutlier>
void restoreRow(const T* __restrict samples, const uchar* __restrict present, T* __restrict medians, int length,
                IsOutlier isOutlier)
{
    for (int x = 0; !present && x < length; x++)
    {
        const T sample = samples[x], median = medians[x];
        medians[x] = isOutlier(sample, median) ? median : sample;
    }
    for (int x = 0; present && x < length; x++)
    {
        const T sample = samples[x], median = medians[x];
        medians[x] = (int(isOutlier(sample, median)) | int(present[x] == 0)) != 0 ? median : sample;
    }
}

template <typename T, typename IsOutlier> void restoreTile(const Tile& tile, IsOutlier isOutlier)
{
    const int length = tile.size.width * tile.channels;
    const Point anchor = tile.window.anchor;
    const Buffer<uchar> spare(tile.isMasked() ? tile.inputSize.width : 0), spread(tile.isMasked() ? length : 0);
    for (int y = 0; y < tile.size.height; y++)
    {
        if (!tile.window.isOutputRow(y, tile.size.height))
            continue;
        const uchar* present = tile.isMasked() ? tile.presenceRow(y + anchor.y, spare) + anchor.x : nullptr;
        for (int i = 0; present && tile.channels > 1 && i < length; i++)
            spread[i] = present[i / tile.channels];
        restoreRow<T>(tile.centres<T>()[y], present && tile.channels > 1 ? spread.data() : present, tile.output<T>()[y],
                      length, isOutlier);
    }
}

template <typename T> void restoreIntegers(const Tile& tile, const Outliers& outliers)
{
    using Distance = std::make_unsigned_t<T>;
    const auto whole = [](double threshold) {
        constexpr Distance most = std::numeric_limits<Distance>::max();
        return threshold >= double(most) ? most : Distance(threshold);
    };
    restoreTile<T>(tile, [above = whole(outliers.above), below = whole(outliers.below)](T sample, T median) {
        const Distance high = Distance(std::max(sample, median));
        return (int(Distance(high - Distance(median)) > above) | int(Distance(high - Distance(sample)) > below)) != 0;
    });
}

//! Whether a - b > threshold, were nothing rounded. Knuth's two-sum yields what the difference lost.
bool exceeds(double a, double b, double threshold)
{
    const double difference = a - b, part = difference - a, lost = (a - (difference - part)) - (b + part);
    return difference > threshold || (difference == threshold && lost > 0);
}

//! A rounded difference decides, unless it equals a rounded threshold. Those few get a second look.
template <typename T> void restoreFloats(const Tile& tile, const Outliers& outliers)
{
    const auto limitFor = [](double threshold) {
        // Above 0, so that a sample that equals its median is no tie.
        return std::max(threshold > std::numeric_limits<T>::max() ? std::numeric_limits<T>::infinity() : T(threshold),
                        std::numeric_limits<T>::denorm_min());
    };
    const T high = limitFor(outliers.above), low = -limitFor(outliers.below);
    int ties = 0;
    restoreTile<T>(tile, [=, &ties](T sample, T median) {
        const T difference = sample - median;
        ties |= int(difference == high) | int(difference == low);
        return (int(difference >= high) | int(difference <= low) | int(ieee::isnan(sample))) != 0;
    });
    if (ties != 0)
        restoreTile<T>(tile, [=](T sample, T median) {
            return ieee::isnan(sample) || exceeds(sample, median, outliers.above) ||
                   exceeds(median, sample, outliers.below);
        });
}

void restoreHalves(const Tile& tile, const Outliers& outliers)
{
    restoreTile<Half>(tile, [=](Half sample, Half median) {
        const double difference = double(float(sample)) - float(median);
        return ieee::isnan(float(sample)) || difference > outliers.above || -difference > outliers.below;
    });
}

} // namespace

void restoreInliers(const Tile& tile, const Outliers& outliers)
{
    if (const WideInteger integers = tile.call.src.type.wide; integers != WideInteger::none)
        return (integers == WideInteger::unsigned32 ? restoreIntegers<unsigned>
                : integers == WideInteger::signed64 ? restoreIntegers<int64>
                                                    : restoreIntegers<uint64>)(tile, outliers);
    switch (tile.depth)
    {
    case CV_8U: return restoreIntegers<uchar>(tile, outliers);
    case CV_8S: return restoreIntegers<schar>(tile, outliers);
    case CV_16U: return restoreIntegers<ushort>(tile, outliers);
    case CV_16S: return restoreIntegers<short>(tile, outliers);
    case CV_32S: return restoreIntegers<int>(tile, outliers);
    case CV_16F: return restoreHalves(tile, outliers);
    case CV_32F: return restoreFloats<float>(tile, outliers);
    default: return restoreFloats<double>(tile, outliers);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
