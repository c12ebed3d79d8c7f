// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_FORMAT_HPP
#define OPENCV_XFILTER_APPS_FORMATS_FORMAT_HPP

// Image files as sequences of pages. A reader or writer throws std::runtime_error with the cause alone, in one line.

#include <functional>
#include <memory>
#include <stdexcept>

#include "../system/replacement_file.hpp"
#include "../system/system.hpp"
#include "stack_axes.hpp"

namespace xfilter_app {

struct Format;

struct ReadOptions
{
    const Format* target = nullptr; //!< only pages for the file's own format come in forms that no other holds
    bool averages = false;          //!< the filter makes new levels
    std::string nodata;             //!< overrides the file's
    std::vector<std::string> hdus;  //!< FITS: the names or numbers of those to filter
    bool isOneOfSeveral = false;    //!< files that are stacked along no given axis
    std::map<int, std::string> bandNodata = {}; //!< a side-car's, for the blocks that the first page leaves out
};

class ImageReader
{
public:
    virtual ~ImageReader() = default;
    virtual int pages() const { return 1; }
    //! Safe beside a call of read().
    virtual PageInfo describe(int index) const = 0;
    //! It may reuse the memory that `page` has. A file of one page is read only once.
    virtual void read(int index, Page& page) = 0;

    //! How many rows of a page are stored together, or 0 if it can only be read whole.
    virtual int rowsOfBlock(int /*index*/) const { return 0; }
    //! For a page with blocks. Rows that begin and end with blocks are the quickest.
    virtual void readRows(int /*index*/, cv::Range /*rows*/, Page& /*page*/)
    {
        throw std::logic_error("this format is read by pages");
    }
    //! The blocks that a sparse page has.
    virtual std::vector<cv::Rect> storedAreas(int /*index*/) const { return {}; }

    //! How the pages are arranged. It may refuse metadata that contradicts them.
    virtual std::vector<Series> series() const { return {{0, {{'z', pages()}}}}; }

    //! For a page that stands for all those along an axis, in a file of `results` such pages.
    virtual PageInfo describeCollapsed(int index, char /*axis*/, int /*results*/) const { return describe(index); }

    std::set<std::string> notes; //!< for the warning, as clauses
};

//! What is going to be written.
struct OutputPlan
{
    std::string input, output, extension; //!< the last in lower case, with its dot
    int pages = 1;
    std::function<PageInfo(int)> describe;
    std::string compression; //!< TIFF's; empty for the default
    int quality = 0;         //!< 1 to 100, or 0 for the default
    int threads = 1;
};

class ImageWriter
{
public:
    virtual ~ImageWriter() = default;
    //! It may change the page's pixels. If the format takes rows, a page may come in bands, from the top.
    virtual void write(const PageInfo& info, const Page& page) = 0;
    //! Leaves out the next rows of a sparse page, if it can.
    virtual bool skip(const PageInfo& /*info*/, int /*rows*/) { return false; }
    virtual void finish() {}

    Losses losses; //!< those that only the writer can tell
};

//! What a format holds when the pages come from another.
enum Holds
{
    holdsPages = 1,
    holdsBands = 2, //!< channels that are neither colour nor alpha
    holdsProfile = 4,
    holdsExif = 8, //!< and XMP
    holdsResolution = 16,
    holdsCmyk = 32,
    holdsPalette = 64,
    holdsLevels = 128, //!< a largest sample below the depth's
    holdsScale = 256,
    holdsNodata = 512,
    holdsMask = 1024,
    holdsPremultiplied = 2048
};

struct Format
{
    bool (*recognises)(std::string_view firstBytes);
    std::vector<std::string> extensions;
    int holds;
    std::unique_ptr<ImageReader> (*open)(const std::string& path, const ReadOptions& options);
    //! Refuses what it cannot hold, before any page comes.
    std::unique_ptr<ImageWriter> (*create)(ReplacementFile& file, const OutputPlan& plan);
};

extern const Format tiffFormat, pngFormat, jpegFormat, fitsFormat, exrFormat, netpbmFormat, openCvFormat;

//! Those rows, and the rest of the blocks that hold them.
inline cv::Range wholeBlocks(cv::Range rows, int blockRows, int height)
{
    const int last = (rows.end - 1) / blockRows * blockRows;
    return {rows.start / blockRows * blockRows, last + std::min(blockRows, height - last)};
}

//! Goes by the file's content.
const Format& formatOfFile(const std::string& path);
const Format& formatOfExtension(const std::string& extension);

// For the readers and writers.

template <typename Reader> std::unique_ptr<ImageReader> openWith(const std::string& path, const ReadOptions& options)
{
    return std::make_unique<Reader>(path, options);
}

template <typename Writer> std::unique_ptr<ImageWriter> createWith(ReplacementFile& file, const OutputPlan& plan)
{
    return std::make_unique<Writer>(file, plan);
}

//! At most `limit` bytes.
std::string readFile(const std::string& path, uintmax_t limit = UINTMAX_MAX);
//! `detail` may be a library's words. If they say that it lacks a feature, the file is not called damaged.
[[noreturn]] void failDamaged(const std::string& detail = {});
[[noreturn]] void failCannotHold(const OutputPlan& plan, const std::string& what);
//! Sets the size, unless a Mat could not have it. Call it once the samples are described.
void setSize(PageInfo& info, uint64_t width, uint64_t height);
//! Refuses a part of a page if a few such would not fit in memory.
void checkMemory(const PageInfo& info, cv::Size part);
//! Both of those, for a page that is read whole.
void setCheckedSize(PageInfo& info, uint64_t width, uint64_t height);
//! For a format that has no use for --quality.
void refuseQuality(const OutputPlan& plan);

} // namespace xfilter_app

#endif
