// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_ZIGZAG_HPP
#define OPENCV_XFILTER_RANK_COMMON_ZIGZAG_HPP

#include "core/interruption.hpp"
#include "core/window.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Moves a window over all outputs one step at a time, to and fro along the axis with the shorter edge.
class Zigzag
{
public:
    //! `stride` is the distance between the input's rows, in samples.
    Zigzag(const Window& window, ptrdiff_t stride) : rowStride(stride), rowRuns(window.allRowRuns())
    {
        Mat_<uchar> cells = Mat_<uchar>::zeros(window.size);
        for (const Run& run : rowRuns)
        {
            const ptrdiff_t start = run.y * stride + run.x;
            rightwards.push_back({start, start + run.length});
            std::fill_n(&cells(run.y, run.x), run.length, uchar(1));
        }
        for (int x = 0; x < cells.cols; x++)
            for (int y = 0; y < cells.rows; y++)
            {
                if (cells(y, x) && (y == 0 || !cells(y - 1, x)))
                    downwards.push_back({y * stride + x, 0});
                if (cells(y, x))
                    downwards.back().entering = (y + 1) * stride + x;
            }
    }

    //! Keeps `set` up to date through add(sample) and replace(leaving, entering), and calls emit(x, y) at each output.
    template <typename T, typename Set, typename Emit>
    XFILTER_INLINE void walk(const T* input, Size outputs, Set& set, Emit emit) const
    {
        for (const Run& run : rowRuns)
            for (int x = run.x; x < run.x + run.length; x++)
                set.add(input[run.y * rowStride + x]);

        const bool alongRows = rightwards.size() <= downwards.size();
        const std::vector<Change>&along = alongRows ? rightwards : downwards,
              &across = alongRows ? downwards : rightwards;
        const ptrdiff_t alongStride = alongRows ? 1 : rowStride, acrossStride = alongRows ? rowStride : 1;
        const int length = alongRows ? outputs.width : outputs.height,
                  lines = alongRows ? outputs.height : outputs.width;
        const T* corner = input;
        for (int line = 0; line < lines; line++)
        {
            stopIfInterrupted();
            const bool forwards = line % 2 == 0;
            for (int i = 0; i < length; i++)
            {
                if (i > 0 && forwards)
                {
                    for (const Change& change : along)
                        set.replace(corner[change.leaving], corner[change.entering]);
                    corner += alongStride;
                }
                else if (i > 0)
                {
                    corner -= alongStride;
                    for (const Change& change : along)
                        set.replace(corner[change.entering], corner[change.leaving]);
                }
                else if (line > 0)
                {
                    for (const Change& change : across)
                        set.replace(corner[change.leaving], corner[change.entering]);
                    corner += acrossStride;
                }
                const int place = forwards ? i : length - 1 - i;
                emit(alongRows ? place : line, alongRows ? line : place);
            }
        }
    }

private:
    //! Offsets from the window's corner before a step forwards.
    struct Change
    {
        ptrdiff_t leaving, entering;
    };

    const ptrdiff_t rowStride;
    const std::vector<Run> rowRuns;
    std::vector<Change> rightwards, downwards;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
