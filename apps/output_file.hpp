// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_OUTPUT_FILE_HPP
#define OPENCV_XFILTER_APPS_OUTPUT_FILE_HPP

#include <opencv2/core/utility.hpp>

#include "formats/format.hpp"
#include "options.hpp"
#include "sidecars.hpp"

namespace xfilter_app {

//! OUT, and what there is to say about it.
class OutputFile
{
public:
    explicit OutputFile(const Options& options);

    //! Refuses a format that cannot hold so many.
    void setPages(int pages);

    bool holdsFloats() const;
    //! Whether it has floats, and no other way to mark their holes.
    bool marksHolesByNan() const;
    //! Whether the writer takes such a page in bands. FITS holds each channel as a plane.
    bool takesRows(const PageInfo& info) const
    {
        return &format == &tiffFormat || (&format == &fitsFormat && info.channels == 1);
    }

    //! See SidecarChanges.
    void planSidecars(const Sidecars* input, const PageInfo& first);

    //! `plan` must be complete, and the side-cars planned. `closeInputs` comes before OUT is replaced, since it may be
    //! one of them.
    void write(const std::function<void(ImageWriter&)>& writePages, const std::function<void()>& closeInputs);

    //! Counts the time of `filter` for --time.
    void timed(double pixelCount, const std::function<void()>& filter);

    OutputPlan plan;
    const Format& format;
    Losses losses;
    std::set<std::string> notes; //!< clauses

private:
    std::optional<std::string> replacedInput() const;
    //! Adds the writer's, and refuses to replace an input with a file that lacks what it has.
    void takeLosses(const ImageWriter& writer);
    void warn() const;

    const Options& options;
    std::optional<SidecarChanges> sidecars;
    cv::TickMeter meter;
    double pixels = 0;
};

} // namespace xfilter_app

#endif
