// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_DRIVER_HPP
#define OPENCV_XFILTER_DRIVER_DRIVER_HPP

// The driver stands between a call and a family's kernel. It takes care of aliasing, of types that the kernel does not
// know, of blocks and threads, and of the rules for missing samples.

#include <functional>
#include <optional>

#include "block/blocks.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

//! What a kernel has done about missing samples.
enum class Missing
{
    leftOut, //!< no more than that, so the driver looks for empty windows, and for NaN that is to spread
    settled  //!< it has seen to those, or has met no missing sample
};

//! The report of a kernel whose empty windows have given NaN.
Missing afterNanInEmptyWindows(const WindowCall& call);

//! What a family supplies.
struct WindowOp
{
    //! For a kernel that cuts its own work, and settles missing samples.
    template <typename Filter> static WindowOp uncut(Filter filter, int windowsReached = 1)
    {
        const auto kernel = [filter](const WindowCall& call) {
            filter(call);
            return Missing::settled;
        };
        return {kernel, {}, {}, false, windowsReached};
    }

    //! For a filter whose steps are ops themselves.
    template <typename Filter> static WindowOp ofSteps(Filter filter, int windowsReached = 1)
    {
        WindowOp op = uncut(filter, windowsReached);
        op.hasOwnRules = true;
        return op;
    }

    //! Fills the outputs of its call, which overlap no input.
    std::function<Missing(const WindowCall&)> kernel;
    //! With this, the kernel gets one block of one channel at a time.
    std::optional<BlockPlan> plan = {};
    //! With this, the kernel's source and its one output have that type.
    std::optional<SampleType> workingType = {};
    //! In an integer output, an empty window gives 0 and not the source's sample.
    bool isZeroIfEmpty = false;
    //! A result depends only on samples within so many times its window's reach; or with 0, on any.
    int windowsReached = 1;
    //! The kernel follows all of MissingRules. Otherwise the driver sees to KEEP_MISSING and the least count.
    bool hasOwnRules = false;
};

//! For results that are no samples: the type from which they are rounded only once.
SampleType finerType(SampleType source, SampleType output);
//! Makes that the op's working type.
WindowOp inFinerType(WindowOp op, const WindowCall& call, SampleType output);

void runWindowOp(const WindowCall& call, const WindowOp& op);

XFILTER_DECLARE_DISPATCHED(
    //! Overwrites the results of those windows of a block that have too few samples, or a NaN that is to spread.
    void applyMissingRules(const WindowCall& block, bool isZeroIfEmpty);
    //! Copies the missing samples to the outputs.
    void restoreMissingSamples(const WindowCall& call))

} // namespace cv::xfilter

#endif
