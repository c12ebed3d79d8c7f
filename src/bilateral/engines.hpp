// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BILATERAL_ENGINES_HPP
#define OPENCV_XFILTER_BILATERAL_ENGINES_HPP

#include "bilateral/bilateral.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A tile as planes of float, one below the other for the channels. A missing sample is NaN.
struct BilateralPlanes
{
    //! The input around output (x, y).
    const float* centre(int channel, int x, int y) const
    {
        return input[channel * inputHeight + reach.y + y] + reach.x + x;
    }
    float* result(int channel, int y) const { return output[channel * size.height + y]; }
    ptrdiff_t stride() const { return input.step / ptrdiff_t(sizeof(float)); }

    View<float> input, output; //!< rows go on, with zeros, to whole blocks
    Size size;                 //!< of the output
    int inputHeight;
    Point reach;
    int channels;
};

//! Outputs are computed in blocks of this many.
constexpr int bilateralBlock = 32;

// Both leave garbage where the centre is not finite.

//! May rescale the input. `isBounded` says that all samples are finite, and not astronomical beside sigmaColor.
void bilateralExactly(const BilateralPlanes& planes, const BilateralJob& job, int depth, bool isBounded);
//! One channel, with finite samples in low..high. Returns false if that range makes the exact filter cheaper.
bool bilateralByGrid(const BilateralPlanes& planes, const BilateralJob& job, float low, float high);

} // namespace cv::xfilter::XFILTER_ISA

#endif
