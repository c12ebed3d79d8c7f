// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/parallel.hpp"

#include <opencv2/core/utility.hpp>

#include "core/interruption.hpp"
#include "ieee.hpp"

namespace cv::xfilter {

int threadsFor(double nanoseconds)
{
    constexpr double nanosecondsPerThread = 100e3; // waking one takes some tens of microseconds
    return nanoseconds < 2 * nanosecondsPerThread
               ? 1
               : int(std::min<double>(getNumThreads(), nanoseconds / nanosecondsPerThread));
}

void forEachPart(int64 count, double nanoseconds, const std::function<void(int64, int64)>& work)
{
    // Many parts even the threads out, but each should be worth starting.
    constexpr double nanosecondsPerPart = 50e3;
    const int threads = count > 1 ? threadsFor(nanoseconds) : 1;
    if (threads <= 1)
        return work(0, count);
    const int parts = int(std::min({double(count), 64. * threads, nanoseconds / nanosecondsPerPart}));
    const auto workOnParts = [&, interruption = InterruptionScope::current()](const Range& range) {
        const ieee::KeptDenormals denormals;
        const InterruptionScope scope(interruption);
        work(count * range.start / parts, count * range.end / parts);
    };
    parallel_for_(Range(0, parts), workOnParts);
}

} // namespace cv::xfilter
