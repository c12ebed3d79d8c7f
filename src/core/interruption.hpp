// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_INTERRUPTION_HPP
#define OPENCV_XFILTER_CORE_INTERRUPTION_HPP

// Lets a caller stop a long filter, as Python does on Ctrl-C.

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace cv::xfilter {

//! One call's question whether to stop. Only the calling thread asks it; the others see the answer.
struct Interruption
{
    const std::function<bool()>& isWanted;
    const std::thread::id caller = std::this_thread::get_id();
    std::chrono::steady_clock::time_point lastAsked = std::chrono::steady_clock::now();
    std::atomic<bool> hasHappened{false};
};

//! For its lifetime, this thread works for the call that has that interruption, or none if it is null.
class InterruptionScope
{
public:
    explicit InterruptionScope(Interruption* interruption);
    ~InterruptionScope();
    InterruptionScope(const InterruptionScope&) = delete;
    InterruptionScope& operator=(const InterruptionScope&) = delete;

    //! What a parallel loop hands on to its threads.
    static Interruption* current();

private:
    Interruption* const outer;
};

//! Throws if the call is to stop. It may read the clock, so call it every few microseconds at most.
void stopIfInterrupted();

} // namespace cv::xfilter

#endif
