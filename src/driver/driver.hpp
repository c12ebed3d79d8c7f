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

//! What a kernel has done about missing samples, beyond leaving them out of its windows. The driver does the rest.
enum class Missing
{
    none,        //!< it has met none
    leftOut,     //!< no more
    emptyAreNan, //!< a window without samples has given NaN
    handled,     //!< it has followed all rules but MissingRules::minCount
    final        //!< it has rules of its own
};

//! What a family supplies.
struct WindowOp
{
    //! For a kernel that cuts its own work, and handles missing samples.
    template <typename Filter> static WindowOp uncut(Filter filter, int windowsReached = 1)
    {
        const auto kernel = [filter](const WindowCall& call) {
            filter(call);
            return Missing::handled;
        };
        return {kernel, {}, {}, false, windowsReached};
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
};

//! For results that are no samples: the type from which they are rounded only once.
SampleType finerType(SampleType source, SampleType output);
//! Makes that the op's working type.
WindowOp inFinerType(WindowOp op, const WindowCall& call, SampleType output);

void runWindowOp(const WindowCall& call, const WindowOp& op);

//! Overwrites those results of a block of one channel that the rules decide.
XFILTER_DECLARE_DISPATCHED(void applyMissingRules(const WindowCall& block, bool isZeroIfEmpty))

} // namespace cv::xfilter

#endif
