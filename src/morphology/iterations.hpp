// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_ITERATIONS_HPP
#define OPENCV_XFILTER_MORPHOLOGY_ITERATIONS_HPP

// What repeated steps on whole arrays share.

#include "block/staging.hpp"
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

//! The call for those outputs that so many later steps read; with a negative count, for all. Its outputs are still to
//! be set.
WindowCall aroundOutputs(const WindowCall& call, int64 steps);

//! For any call; greyMorphologyOp() cuts it first.
void runGreyMorphology(const WindowCall& call, const GreyMorphology& job);

//! Makes each byte that is not 0 that value.
void setTrueBytes(const ScratchArray& bytes, uchar trueValue);

} // namespace cv::xfilter

#endif
