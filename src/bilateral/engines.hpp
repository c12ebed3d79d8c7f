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
    const float* guideCentre(int channel, int x, int y) const
    {
        return guide[channel * inputHeight + reach.y + y] + reach.x + x;
    }
    bool isJoint() const { return guide.data != input.data; }
    float* result(int channel, int y) const { return output[channel * size.height + y]; }
    ptrdiff_t stride() const { return input.step / ptrdiff_t(sizeof(float)); }

    View<float> input, output; //!< rows go on, with zeros, to whole blocks
    Size size;                 //!< of the output
    int inputHeight;
    Point reach;
    int channels;
    //! The input itself, or more planes right below it. Where the input has a NaN, so has the guide.
    View<float> guide;
    int guideChannels;

    //! Of the output's size, and only where some sample is unusual. For each channel of the input, a value of the
    //! window from which differences are taken; then, for a joint filter, the centre's guide; and last the centre's
    //! weight,
    //! which is NaN if the pixel needs no result.
    View<float> origins = {};
    float* origin(int plane, int y) const { return origins[plane * size.height + y]; }
    int originPlanes() const { return channels + (isJoint() ? guideChannels : 0) + 1; }
    float* guideOrigin(int channel, int y) const { return origin((isJoint() ? channels : 0) + channel, y); }
};

//! Outputs are computed in blocks of this many.
constexpr int bilateralBlock = 32;

//! May rescale the input. Without `origins`, all samples must be finite, and not astronomical beside sigmaColor. With
//! them, a result is NaN if an origin is not finite, or if all weights are next to nothing.
void bilateralExactly(const BilateralPlanes& planes, const BilateralJob& job, int depth, int guideDepth);

//! Filters the pixels whose result is not finite, one by one.
void filterUnusualPixels(const BilateralPlanes& planes, const BilateralJob& job);

//! One channel, with finite samples in low..high; it leaves garbage at the others.
//! Returns false if that range makes the exact filter cheaper.
bool bilateralByGrid(const BilateralPlanes& planes, const BilateralJob& job, float low, float high);

} // namespace cv::xfilter::XFILTER_ISA

#endif
