// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_SLABS_HPP
#define OPENCV_XFILTER_APPS_SLABS_HPP

#include <map>

#include "input_file.hpp"

namespace xfilter_app {

//! Filters across pages, a slab of them at a time. The pages beside a slab are read again for the next.
class Slabs
{
public:
    //! Refuses pages that do not fit together. `read` yields any page with its mask.
    Slabs(const Options& options, const InputFile& input, OutputFile& output,
          std::function<void(int, InputPage&)> read);

    //! Takes the pages in order.
    Page resultFor(int index);

private:
    void filterFrom(const Line& line, int first);

    const Options& options;
    const InputFile& input;
    OutputFile& output;
    const std::function<void(int, InputPage&)> read;
    std::vector<Line> lines;
    std::vector<std::pair<const Line*, int>> places; //!< of each page
    std::map<int, Page> results;
};

} // namespace xfilter_app

#endif
