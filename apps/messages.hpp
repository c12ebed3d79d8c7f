// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_MESSAGES_HPP
#define OPENCV_XFILTER_APPS_MESSAGES_HPP

// What the command says on standard error.

#include <chrono>
#include <new>
#include <stdexcept>
#include <string>

#include <opencv2/core.hpp>

namespace xfilter_app {

//! Prints one line. Text from a file cannot break it, or steer the terminal.
void say(const std::string& message);

//! One line on a terminal, which is erased at the end.
class Progress
{
public:
    //! A job of one step is not shown.
    Progress(int pageCount, bool hasSteps);
    ~Progress();

    //! `share` is how much of that page is done.
    void show(int page, double share = 0);

private:
    using Clock = std::chrono::steady_clock;

    const int pages;
    const bool isShown;
    const Clock::time_point start = Clock::now();
    std::string shown;
};

//! Puts `context` before the cause of a failure.
template <typename Call> auto inContext(const std::string& context, Call call)
try
{
    return call();
}
catch (const std::runtime_error& error)
{
    throw std::runtime_error(context + ": " + error.what());
}
catch (const cv::Exception& error)
{
    throw std::runtime_error(context + ": " + error.err);
}
catch (const std::bad_alloc&)
{
    throw std::runtime_error(context + ": there is not enough memory");
}

template <typename Call> auto whileReading(const std::string& path, Call call)
{
    return inContext("cannot read " + path, call);
}
template <typename Call> auto whileWriting(const std::string& path, Call call)
{
    return inContext("cannot write " + path, call);
}

} // namespace xfilter_app

#endif
