// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_BANDS_HPP
#define OPENCV_XFILTER_APPS_BANDS_HPP

// Streaming: a large page is read, filtered and written in bands of rows.

#include <deque>

#include "input_file.hpp"

namespace xfilter_app {

//! Larger pages are streamed, if they can be.
constexpr double maxWholePageBytes = 32 << 20;

bool mayStream(const Options& options, const PageInfo& info);
int rowsOfBand(const Options& options, const PageInfo& info, int halo);

//! Some rows of a page, or all, and the halo that their windows read.
struct Band : InputPage
{
    int index = 0, top = 0; //!< the page, and the place in it of the first row to filter
    cv::Range rows;         //!< those to filter, among those that are held
    //! Those to filter. The others lie where a sparse page has nothing, and without any no pixels are held.
    std::vector<cv::Range> columns;
};

//! Yields the bands of all pages in order.
class BandReader
{
public:
    using ReadMask = std::function<cv::Mat(int index, cv::Range rows)>;

    BandReader(const Options& options, const InputFile& input, const OutputFile& output, ReadMask readMask);

    //! Returns false after the last.
    bool next(Band& band);

private:
    //! Rows as the file stores them together, which several bands may share.
    struct Blocks
    {
        cv::Range rows;
        Page page;
    };

    void startPage();
    void findStoredAreas();
    std::vector<cv::Range> columnsToFilter(cv::Range rows) const;
    const Blocks& blocksAt(cv::Range rows);
    void gather(cv::Range rows, Band& band);

    const Options& options;
    const InputFile& input;
    const OutputFile& output;
    const ReadMask readMask;
    const cv::Size halo;

    int index = -1, top = 0, height = 0, blockRows = 0, bandRows = 0;
    std::shared_ptr<const Conversion> conversion;
    std::deque<Blocks> held;
    //! For a sparse page: the columns of each band whose windows hold a stored sample.
    std::optional<std::vector<std::vector<cv::Range>>> reached;
};

//! `result` gets the rows to filter, unless there are no columns to.
void filterBand(const Options& options, const Band& band, Page& result);
void writeEmptyRows(ImageWriter& writer, const PageInfo& info, int rows);

} // namespace xfilter_app

#endif
