// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_FITS_SOURCE_HPP
#define OPENCV_XFILTER_APPS_FORMATS_FITS_SOURCE_HPP

// A FITS file that is being read, and what its reader hands to the writer.

#include <fstream>

#include <fitsio.h>

#include "../page.hpp"

namespace xfilter_app {

constexpr size_t fitsCardBytes = 80, fitsBlockBytes = 2880;

//! A file, gzipped or not, all of whose HDUs are whole. They count from 1, as in CFITSIO.
class FitsSource
{
public:
    struct Hdu
    {
        uint64_t start, dataStart, end;
        bool hasAxes;
        bool isDistortionTable; //!< an image that belongs to the coordinates of others
    };

    explicit FitsSource(const std::string& path);

    //! Of the file as it is once it is unzipped. Safe beside a use of CFITSIO.
    std::string bytes(uint64_t offset, size_t length) const;
    //! Those before END.
    std::vector<std::string> cards(int hdu) const;

    // These three concern the HDU that CFITSIO stands at.
    fitsfile* get() const { return file.get(); }
    std::optional<std::string> keyword(const std::string& name) const;
    double number(const std::string& name, double fallback) const;

    std::vector<Hdu> hdus;

private:
    void adopt(fitsfile* opened);
    void openInMemory(std::string bytes);
    void listHdus();
    //! Of the HDU that CFITSIO stands at, without padding.
    double dataBytes() const;

    uint64_t size;
    std::string loaded; //!< if the file had to be unzipped or padded
    mutable std::ifstream stream;
    void* memory = nullptr; //!< CFITSIO keeps the addresses of these two
    size_t memoryBytes = 0;
    std::shared_ptr<fitsfile> file;
};

[[noreturn]] void failFits(int status);

//! Calls a function of CFITSIO, whose last argument is the status.
template <typename Function, typename... Arguments> void callFits(Function function, Arguments... arguments)
{
    if (int status = 0; function(arguments..., &status), status != 0)
        failFits(status);
}

//! PageInfo::own of a plane.
struct OwnFits
{
    std::shared_ptr<const FitsSource> source;
    int hdu;
    std::vector<int64_t> lengths; //!< of the image's axes
    bool isCompressed;
    int64_t plane = 0;
    bool isAlone = false; //!< it becomes an HDU of its own, in a file without the others
};

//! FITS has unsigned bytes and signed words. The others are stored with their highest bit flipped, and a BZERO.
inline uint64_t flippedBit(const PageInfo& info)
{
    return !info.isFloat() && info.isSigned() == (info.sampleBytes() == 1) ? uint64_t(1) << (8 * info.sampleBytes() - 1)
                                                                           : 0;
}

inline void flipIfNeeded(const PageInfo& info, const cv::Mat& pixels)
{
    if (const uint64_t bit = flippedBit(info))
        changeBits(pixels, -1, [bit](uint64_t bits) { return bits ^ bit; });
}

} // namespace xfilter_app

#endif
