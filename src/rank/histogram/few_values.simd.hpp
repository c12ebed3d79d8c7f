// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Wide samples that take few values need no sort: their codes go through the byte engine.

#include "rank/common/task.hpp"
#include "simd/sample_range.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Each costs a comparison for every sample.
constexpr size_t maxListedValues = 16;

template <typename T, typename Encode, typename Decode>
void rankByCodes(const RankTask<T>& task, Encode encodeRow, Decode decode)
{
    const Size input = task.inputSize();
    const Plane<uchar> codes(input), results(task.size);
    for (int y = 0; y < input.height; y++)
        encodeRow(task.src[y], input.width, codes[y]);
    rankByHistogram({codes, results, task.size, task.window, task.ranks, task.highestRank, task.ranksVary});
    // The rows between a volume's planes hold no codes.
    for (int z = 0; z < task.planes(); z++)
        for (int top = z * task.window.pitch, y = top; y < top + task.rows(); y++)
            std::transform(results[y], results[y] + task.size.width, task.dst[y], decode);
}

//! The distinct samples in rising order, or none if there are too many. A photograph fails within its first row.
template <typename T> std::vector<T> listValues(View<const T> samples, Size size)
{
    std::vector<T> values;
    for (int y = 0; y < size.height; y++)
    {
        const T* row = samples[y];
        int known = 0;
        for (const T value : values)
            for (int x = 0; x < size.width; x++)
                known += row[x] == value;
        for (int x = 0; known < size.width && x < size.width; x++)
        {
            if (std::find(values.begin(), values.end(), row[x]) == values.end())
                values.push_back(row[x]);
            if (values.size() > maxListedValues)
                return {};
        }
    }
    std::sort(values.begin(), values.end());
    return values;
}

} // namespace

template <typename T> bool rankFewValues(const RankTask<T>& task, [[maybe_unused]] const SampleRange<T>& range)
{
    if constexpr (std::is_integral_v<T>)
        if (range.holdsAll && int64(range.high) - range.low <= UCHAR_MAX)
        {
            const T low = range.low;
            const auto encode = [low](const T* row, int width, uchar* codes) {
                std::transform(row, row + width, codes, [low](T sample) { return uchar(sample - low); });
            };
            rankByCodes(task, encode, [low](uchar code) { return T(low + code); });
            return true;
        }
    const std::vector<T> values = listValues(task.src, task.inputSize());
    if (values.empty())
        return false;
    const auto encode = [&](const T* __restrict row, int width, uchar* __restrict codes) {
        std::fill_n(codes, width, uchar(0));
        for (const T value : values)
            for (int x = 0; x < width; x++)
                codes[x] += value < row[x];
    };
    rankByCodes(task, encode, [table = values.data()](uchar code) { return table[code]; });
    return true;
}

template bool rankFewValues(const RankTask<ushort>&, const SampleRange<ushort>&);
template bool rankFewValues(const RankTask<int>&, const SampleRange<int>&);
template bool rankFewValues(const RankTask<float>&, const SampleRange<float>&);
template bool rankFewValues(const RankTask<double>&, const SampleRange<double>&);

} // namespace cv::xfilter::XFILTER_ISA
