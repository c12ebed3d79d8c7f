// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "messages.hpp"

#include <iostream>

#include "system/system.hpp"

namespace xfilter_app {

void say(const std::string& message)
{
    std::string line = "xfilter: ";
    for (const unsigned char byte : message)
    {
        // UTF-8 has control characters too, from U+0080 to U+009F.
        const bool endsControl = byte >= 0x80 && byte < 0xa0 && line.back() == '\xc2';
        if (endsControl)
            line.pop_back();
        line += byte < ' ' || byte == 0x7f || endsControl ? ' ' : char(byte);
    }
    std::cerr << line + '\n';
}

constexpr int progressWidth = 50;

Progress::Progress(int pageCount, bool hasSteps) : pages(pageCount), isShown(hasSteps && errorsGoToTerminal()) {}

Progress::~Progress() { std::cerr << (isShown ? '\r' + std::string(progressWidth, ' ') + '\r' : ""); }

void Progress::show(int page, double share)
{
    if (!isShown)
        return;
    const double done = (page + share) / pages, seconds = std::chrono::duration<double>(Clock::now() - start).count();
    std::string line = cv::format("Page %d/%d (%d%%)", page + 1, pages, int(100 * done));
    if (done > 0)
    {
        const int left = int(std::min(std::ceil(seconds * (1 - done) / done), 1e8));
        line += cv::format(", %d:%02d left", left / 60, left % 60);
    }
    if (line != shown)
        std::cerr << cv::format("\r%-*s", progressWidth, line.c_str());
    shown = line;
}

} // namespace xfilter_app
