// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_ITERATIONS_HPP
#define OPENCV_XFILTER_MORPHOLOGY_ITERATIONS_HPP

// What repeated steps on whole arrays share.

#include "driver/staging.hpp"
#include "morphology/morphology.hpp"

namespace cv::xfilter {

//! Brent's search for a cycle among the states of an iteration.
class CycleWatch
{
public:
    //! Throws if the state is one that it has kept.
    void check(const uchar* state, size_t bytes)
    {
        if (!earlier.empty() && std::equal(earlier.begin(), earlier.end(), state))
            CV_Error(Error::StsNoConv,
                     "the iterations go round in a cycle, and would never end; give the element its anchor");
        if ((steps & (steps + 1)) == 0)
            earlier.assign(state, state + bytes);
        steps++;
    }

private:
    std::vector<uchar> earlier;
    uint64 steps = 0;
};

//! The call on only that part of its source which so many steps can read; a negative count reads all.
WindowCall withinReach(const WindowCall& call, int64 steps);

//! The same call, but for every pixel of its source. Its outputs are still to be set.
WindowCall onWholeSource(const WindowCall& call);

//! The part of an array of the source's extents that lies at the call's outputs.
Operand atOutputs(const WindowCall& call, Operand whole);

//! Makes each byte that is not 0 that value.
void setTrueBytes(const ScratchArray& bytes, uchar trueValue);

} // namespace cv::xfilter

#endif
