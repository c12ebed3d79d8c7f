// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/interruptible.hpp"

#include "core/interruption.hpp"

namespace cv::xfilter {

bool runInterruptibly(const std::function<void()>& filter, const std::function<bool()>& wantsToStop)
{
    Interruption interruption{wantsToStop};
    const InterruptionScope scope(&interruption);
    try
    {
        filter();
    }
    catch (...) // a pool of threads may have changed the exception's type
    {
        if (!interruption.hasHappened)
            throw;
    }
    return !interruption.hasHappened;
}

} // namespace cv::xfilter
