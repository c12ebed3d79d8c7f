// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_INPUT_FILE_HPP
#define OPENCV_XFILTER_APPS_INPUT_FILE_HPP

#include "conversion.hpp"
#include "output_file.hpp"
#include "sidecars.hpp"

namespace xfilter_app {

//! A page as the filter takes it.
struct InputPage
{
    std::shared_ptr<const Conversion> conversion;
    Page page;
    cv::Mat mask; //!< the user's
};

//! A file whose pages are on their way to OUT. Its errors name it.
class InputFile
{
public:
    InputFile(const std::string& path, const Options& options, const OutputFile& output);

    Conversion conversionFor(int index) const;
    //! For a page that stands for the one at `index`.
    Conversion conversionOf(PageInfo stored, int index) const;
    void read(int index, InputPage& input) const;
    //! How many rows of a page are stored together, or 0 if it can only be read whole.
    int rowsOfBlock(int index, const Conversion& conversion) const;
    //! A page that can only be read whole needs cv::Range::all().
    void readRows(int index, const Conversion& conversion, cv::Range rows, Page& page) const;
    //! Before OUT is replaced, since this may be it.
    void close();

    //! Along the axis that the options name, or else the default one; `axis` is then set to it.
    std::vector<Line> lines(char& axis) const;

    const std::string path;
    const std::string source; //!< where its bytes are
    const Format& format;
    Sidecars sidecars;
    std::unique_ptr<ImageReader> reader;

private:
    const Options& options;
    const OutputFile& output;
};

} // namespace xfilter_app

#endif
