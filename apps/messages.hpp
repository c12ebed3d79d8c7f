// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_MESSAGES_HPP
#define OPENCV_XFILTER_APPS_MESSAGES_HPP

// What the command says on standard error.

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
    explicit Progress(int pageCount);
    ~Progress();

    void show(int page) const;

private:
    const int pages;
    const bool isShown;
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
