// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a task through a program, block by block.

#include "rank/network/interpreter.hpp"
#include "rank/network/limits.hpp"
#include "simd/transpose.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Bytes in lanes as wide as T's.
template <typename T> XFILTER_INLINE Vec<T> loadRanks(const uchar* ranks)
{
    if constexpr (std::is_same_v<T, double>)
    {
        double lanes[Vec<double>::lanes];
        std::copy_n(ranks, Vec<double>::lanes, lanes);
        return load(lanes);
    }
    else
        return loadAs<T>(ranks);
}

//! Stores a row of results, from sample x on.
template <typename T>
XFILTER_INLINE void storeRanks(const Wire<T>* band, ptrdiff_t count, const NetworkRanks& ranks, T* dst, int x, int y)
{
    constexpr int lanes = Vec<T>::lanes;
    const auto storeEach = [count, to = dst + x](auto result) XFILTER_INLINE_LAMBDA {
        for (ptrdiff_t i = 0; i < count; i++)
        {
            prefetch(to + (i + count) * lanes);
            store(to + i * lanes, result(i));
        }
    };
    const int lowest = ranks.lowest, highest = ranks.highest;
    if (ranks.visit)
        return (*ranks.visit)(band, count * lanes, x, y);
    for (int k = 0; k < ranks.further.count; k++)
        for (ptrdiff_t i = 0; i < count; i++)
            store(dst + x + (k + 1) * ranks.further.distance + i * lanes,
                  fromWire<T>(band[i + (ranks.further.ranks[k] - lowest) * count]));
    if (lowest == highest || ranks.further.count > 0)
        return storeEach([=](ptrdiff_t i) XFILTER_INLINE_LAMBDA { return fromWire<T>(band[i]); });
    if (!ranks.upper.data)
        return storeEach([=](ptrdiff_t i) XFILTER_INLINE_LAMBDA {
            return midpoint(fromWire<T>(band[i]), fromWire<T>(band[i + count]));
        });

    const auto pick = [=](ptrdiff_t i, const uchar* row) XFILTER_INLINE_LAMBDA {
        const Vec<T> wanted = loadRanks<T>(row + i * lanes);
        Vec<T> result = fromWire<T>(band[i]), rank = broadcast(T(lowest));
        for (int above = 1; above <= highest - lowest; above++)
        {
            rank = rank + broadcast(T(1));
            result = select(wanted == rank, fromWire<T>(band[i + above * count]), result);
        }
        return result;
    };
    storeEach([=, upper = ranks.upper[y] + x, lower = ranks.lower.data ? ranks.lower[y] + x : nullptr](ptrdiff_t i)
                  XFILTER_INLINE_LAMBDA { return lower ? midpoint(pick(i, lower), pick(i, upper)) : pick(i, upper); });
}

template <typename T> void runInBlocks(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    constexpr int lanes = Vec<T>::lanes;
    const int planes = window.planesIn(task.size.height);
    const ptrdiff_t rowStep = task.src.step / ptrdiff_t(sizeof(T));
    int rows = window.rowsIn(task.size.height), width = task.size.width;
    ProgramGoal goal = goalFor(window, task.size, ranks.lowest, ranks.highest);
    // Where a volume's short rows would leave many lanes idle, a plane is taken as one long row.
    if (!window.isFlat() && !ranks.upper.data && task.src.step == task.dst.step &&
        (width < lanes || 4 * rowStep < 3 * roundUp(width, lanes)))
    {
        width = std::max(int((rows - 1) * rowStep) + width, lanes);
        rows = goal.rows = 1;
    }
    const Interpreter<T> interpreter(window, goal);
    interpreter.setSteps(rowStep, task.channels);
    for (int z = 0; z < planes; z += goal.planes)
        for (int y = 0; y < rows; y += goal.rows)
        {
            // A volume's blocks cannot stop early, so the last ones move back.
            const int top =
                window.isFlat() ? y : std::min(z, planes - goal.planes) * window.pitch + std::min(y, rows - goal.rows);
            for (int x = 0, count = 0; x < width; x += count * lanes)
            {
                x = std::min(x, width - lanes);
                count = std::min(interpreter.vectors, (width - x) / lanes);
                interpreter.run(task.src[top] + x, count, task.size.height - top,
                                [&](const NetworkProgram::Stage& stage, const Frame<T>& frame) XFILTER_INLINE_LAMBDA {
                                    storeRanks<T>(frame.slot(stage.slot), frame.vectors, ranks,
                                                  task.dst[top + stage.row], x, top + stage.row);
                                });
            }
        }
}

//! A row shares nothing with its neighbours, but the outputs down a column share nearly all. So segments of rows are
//! laid side by side as columns, and a lone signal is cut into as many segments.
template <typename T> void runTransposed(const NetworkTask<T>& task, int side, const NetworkRanks& ranks)
{
    constexpr int columns = std::max(256 / int(sizeof(T)), 64);
    const int channels = task.channels, pixels = task.size.width / channels, lines = task.size.height * channels;
    const int pieces = std::max((columns - 1) / lines + 1, (pixels - 1) / std::max(512, 4 * side) + 1),
              length = (pixels - 1) / pieces + 1;
    const Window column(Size(1, side));
    const Plane<T> input(columns, length + side - 1), output(columns, length * (1 + ranks.further.count));
    NetworkRanks transposed = ranks;
    transposed.further.distance = output[length] - output[0];
    for (int first = 0; first < lines * pieces; first += columns)
    {
        const int count = std::min(columns, lines * pieces - first), width = roundUp(count, Vec<T>::lanes);
        const T* from[columns];
        T* to[columns];
        for (int i = 0; i < width; i++)
        {
            const int segment = first + std::min(i, count - 1), line = segment % lines;
            const ptrdiff_t start =
                ptrdiff_t(std::min(segment / lines * length, pixels - length)) * channels + line % channels;
            from[i] = task.src[line / channels] + start;
            to[i] = task.dst[line / channels] + start;
        }
        transposeToColumns<T>(from, channels, input, {width, length + side - 1});
        runInBlocks<T>({input, output, {width, length}, 1}, column, transposed);
        for (int result = 0; result <= ranks.further.count; result++)
        {
            for (int i = 0; result > 0 && i < width; i++)
                to[i] += ranks.further.distance;
            transposeFromColumns<T>(output.from(0, result * length), {width, length}, to, channels);
        }
    }
}

} // namespace

template <typename T> void runProgram(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    if (isTransposedForNetwork(window) && !ranks.upper.data && !ranks.visit)
        runTransposed(task, window.size.width, ranks);
    else
        runInBlocks(task, window, ranks);
}

template void runProgram(const NetworkTask<uchar>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<ushort>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<int>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<float>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<double>&, const Window&, const NetworkRanks&);

} // namespace cv::xfilter::XFILTER_ISA
