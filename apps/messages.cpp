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

Progress::Progress(int pageCount) : pages(pageCount), isShown(pages > 1 && errorsGoToTerminal()) {}

Progress::~Progress() { std::cerr << (isShown ? '\r' + std::string(40, ' ') + '\r' : ""); }

void Progress::show(int page) const
{
    if (isShown)
        std::cerr << cv::format("\rPage %d/%d (%d%%)", page + 1, pages, int(100LL * page / pages));
}

} // namespace xfilter_app
