// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Runs the networks that are built at run time.

#include "rank/network/instructions.hpp"
#include "rank/network/network.hpp"
#include "simd/transpose.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Beyond this many ranks, merging the last two lists is cheaper than seeking each rank in them.
constexpr int maxSoughtRanks = 2;
//! The frames should stay in the first cache.
constexpr size_t maxFrameBytes = 20 << 10;

//! The sample of one rank among two sorted lists: the least of the maxima of all ways to take that many and one more.
template <typename T> class RankOfTwoLists
{
public:
    RankOfTwoLists(const NetworkProgram::Stage& stage, int rankInWindow)
    {
        const int rank = rankInWindow - stage.skipped;
        const int least = std::max(rank + 1 - stage.b.size, 1), most = std::min(stage.a.size, rank);
        pairs = std::max(most - least + 1, 0);
        a = stage.a.slot + least - 1;
        b = stage.b.slot + rank - least;
        // Where all that many can come from one list; or else a pair, once more.
        const int onlyA = stage.a.slot + rank, onlyB = stage.b.slot + rank;
        const bool fitsA = rank < stage.a.size, fitsB = rank < stage.b.size;
        hasLoneSample = fitsA || fitsB;
        lone[0] = fitsA ? onlyA : onlyB;
        lone[1] = fitsB ? onlyB : onlyA;
    }

    XFILTER_INLINE Vec<T> operator()(const Wire<T>* frame) const
    {
        const Wire<T>*rising = frame + a, *falling = frame + b;
        Wire<T> result = hasLoneSample ? lower<T>(frame[lone[0]], frame[lone[1]]) : higher<T>(*rising, *falling);
        for (int i = int(!hasLoneSample); i < pairs; i++)
            result = lower<T>(result, higher<T>(rising[i], falling[-i]));
        return fromWire<T>(result);
    }

private:
    int a, b, pairs, lone[2];
    bool hasLoneSample;
};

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

template <typename T> class Interpreter
{
    static constexpr int lanes = Vec<T>::lanes;

public:
    Interpreter(const NetworkTask<T>& work, const Window& window, const NetworkRanks& wanted)
        : task(work), ranks(wanted), isMerged(ranks.upper.data && ranks.highest - ranks.lowest >= maxSoughtRanks),
          program(networkProgramFor(window, ranks.lowest, ranks.highest, isMerged)), slots(program->slots | 1),
          vectors(int(std::clamp<size_t>(maxFrameBytes / (slots * sizeof(Wire<T>)), 2, 16))),
          storage(size_t(slots) * vectors * lanes), offsets(program->cells.size())
    {
        for (size_t i = 0; i < program->cells.size(); i++)
            offsets[i] =
                program->cells[i].y * (task.src.step / ptrdiff_t(sizeof(T))) + program->cells[i].x * task.channels;
    }

    void run() const
    {
        const int rows = int(program->stages.size());
        Wire<T>* first = reinterpret_cast<Wire<T>*>(storage.data());
        for (int top = 0; top < task.size.height; top += rows)
            for (int x = 0, count = 0; x < task.size.width; x += count * lanes)
            {
                x = std::min(x, task.size.width - lanes);
                count = std::min(vectors, (task.size.width - x) / lanes);
                const Frames<T> frames{first, first + count * slots, slots, task.src[top] + x, offsets, count * lanes};
                const NetworkProgram::Instruction* step = program->instructions.data();
                for (int y = 0; y < std::min(rows, task.size.height - top); y++)
                {
                    const NetworkProgram::Stage& stage = program->stages[y];
                    for (const auto* end = program->instructions.data() + stage.end; step != end; step++)
                        Instructions<T>::run(*step, frames);
                    finish(stage, frames, x, top + y);
                }
            }
    }

private:
    XFILTER_NOINLINE void finish(const NetworkProgram::Stage& stage, const Frames<T>& frames, int x, int y) const
    {
        const auto storeEach = [first = frames.first, end = frames.end, step = slots, ahead = frames.ahead,
                                dst = task.dst[y] + x](auto result) XFILTER_INLINE_LAMBDA {
            int i = 0;
            for (const Wire<T>* frame = first; frame < end; frame += step, i += lanes)
            {
                prefetch(dst + i + ahead);
                store(dst + i, result(frame, i));
            }
        };
        const int lowest = ranks.lowest, highest = ranks.highest;
        const uchar *upper = ranks.upper.data ? ranks.upper[y] + x : nullptr,
                    *lower = ranks.lower.data ? ranks.lower[y] + x : nullptr;
        const auto storePicks = [&](auto pick) XFILTER_INLINE_LAMBDA {
            storeEach([=](const Wire<T>* frame, int i) XFILTER_INLINE_LAMBDA {
                const Vec<T> high = pick(frame, loadRanks<T>(upper + i));
                return lower ? midpoint(pick(frame, loadRanks<T>(lower + i)), high) : high;
            });
        };
        if (isMerged)
            return storePicks([=, list = stage.a.slot - stage.skipped](const Wire<T>* frame, Vec<T> wanted)
                                  XFILTER_INLINE_LAMBDA {
                                      Vec<T> result = fromWire<T>(frame[list + lowest]), rank = broadcast(T(lowest));
                                      for (int i = lowest + 1; i <= highest; i++)
                                      {
                                          rank = rank + broadcast(T(1));
                                          result = select(wanted == rank, fromWire<T>(frame[list + i]), result);
                                      }
                                      return result;
                                  });

        const RankOfTwoLists<T> low(stage, lowest), high(stage, highest);
        if (lowest == highest)
            storeEach([=](const Wire<T>* frame, int) XFILTER_INLINE_LAMBDA { return low(frame); });
        else if (!upper)
            storeEach([=](const Wire<T>* frame, int)
                          XFILTER_INLINE_LAMBDA { return midpoint(low(frame), high(frame)); });
        else
            storePicks([=](const Wire<T>* frame, Vec<T> wanted) XFILTER_INLINE_LAMBDA {
                return select(wanted == broadcast(T(lowest)), low(frame), high(frame));
            });
    }

    const NetworkTask<T>& task;
    const NetworkRanks& ranks;
    const bool isMerged;
    const std::shared_ptr<const NetworkProgram> program;
    const ptrdiff_t slots;
    const int vectors;
    const Buffer<T> storage;
    const Buffer<ptrdiff_t> offsets;
};

//! A row shares nothing with its neighbours, but the outputs down a column share nearly all. So stretches of rows are
//! laid side by side as columns, and a lone signal is cut into as many stretches.
template <typename T> void runTransposed(const NetworkTask<T>& task, int side, const NetworkRanks& ranks)
{
    constexpr int columns = std::max(256 / int(sizeof(T)), 64);
    const int channels = task.channels, pixels = task.size.width / channels, lines = task.size.height * channels;
    const int pieces = std::max((columns - 1) / lines + 1, (pixels - 1) / std::max(512, 4 * side) + 1),
              length = (pixels - 1) / pieces + 1;
    const Window column(Size(1, side));
    const Plane<T> input(columns, length + side - 1), output(columns, length);
    for (int first = 0; first < lines * pieces; first += columns)
    {
        const int count = std::min(columns, lines * pieces - first), width = roundUp(count, Vec<T>::lanes);
        const T* from[columns];
        T* to[columns];
        for (int i = 0; i < width; i++)
        {
            const int stretch = first + std::min(i, count - 1), line = stretch % lines;
            const ptrdiff_t start =
                ptrdiff_t(std::min(stretch / lines * length, pixels - length)) * channels + line % channels;
            from[i] = task.src[line / channels] + start;
            to[i] = task.dst[line / channels] + start;
        }
        transposeToColumns<T>(from, channels, input, {width, length + side - 1});
        Interpreter<T>({input, output, {width, length}, 1}, column, ranks).run();
        transposeFromColumns<T>(output, {width, length}, to, channels);
    }
}

} // namespace

template <typename T> void runProgram(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    if (isTransposedForNetwork(window) && !ranks.upper.data)
        runTransposed(task, window.size.width, ranks);
    else
        Interpreter<T>(task, window, ranks).run();
}

template void runProgram(const NetworkTask<uchar>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<ushort>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<int>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<float>&, const Window&, const NetworkRanks&);
template void runProgram(const NetworkTask<double>&, const Window&, const NetworkRanks&);

} // namespace cv::xfilter::XFILTER_ISA
