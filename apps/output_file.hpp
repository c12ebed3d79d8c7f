// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_OUTPUT_FILE_HPP
#define OPENCV_XFILTER_APPS_OUTPUT_FILE_HPP

#include <opencv2/core/utility.hpp>

#include "formats/format.hpp"
#include "options.hpp"

namespace xfilter_app {

//! OUT, and what there is to say about it.
class OutputFile
{
public:
    explicit OutputFile(const Options& options);

    //! Refuses a format that cannot hold so many.
    void setPages(int pages);

    //! `plan` must be complete. `closeInputs` comes before OUT is replaced, since it may be one of them.
    void write(const std::function<void(ImageWriter&)>& writePages, const std::function<void()>& closeInputs);

    //! Counts the time of `filter` for --time.
    void timed(double pixelCount, const std::function<void()>& filter);

    OutputPlan plan;
    const Format& format;
    Losses losses;
    std::string notes;

private:
    const Options& options;
    cv::TickMeter meter;
    double pixels = 0;
};

} // namespace xfilter_app

#endif
