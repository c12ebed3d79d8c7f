// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/interruption.hpp"

#include <stdexcept>
#include <utility>

namespace cv::xfilter {
namespace {

//! Asking may mean waiting for Python's lock.
constexpr std::chrono::milliseconds askingInterval(100);

thread_local Interruption* currentInterruption = nullptr;

} // namespace

InterruptionScope::InterruptionScope(Interruption* interruption)
    : outer(std::exchange(currentInterruption, interruption))
{}

InterruptionScope::~InterruptionScope() { currentInterruption = outer; }

Interruption* InterruptionScope::current() { return currentInterruption; }

void stopIfInterrupted()
{
    Interruption* const call = currentInterruption;
    if (!call)
        return;
    if (!call->hasHappened && std::this_thread::get_id() == call->caller &&
        std::chrono::steady_clock::now() - call->lastAsked > askingInterval)
    {
        call->hasHappened = call->isWanted();
        call->lastAsked = std::chrono::steady_clock::now();
    }
    if (call->hasHappened)
        throw std::runtime_error("the filter was interrupted");
}

} // namespace cv::xfilter
